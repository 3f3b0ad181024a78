#pragma once

#include <algorithm>
#include <vector>

#include <objectaudio/detect/candidate.hpp>

namespace oa {

/// A moment at which one microphone may have heard the reference's sound.
struct Arrival {
  double time_s = 0;
  double deviation_s = 0;
  double amplitude = 0;  ///< As a share of the reference's.
  /// How many such arrivals this microphone gives by chance, for each second and each neper of amplitude.
  double clutter = 0;
  double polarity = 0;   ///< From 1 if its waveform is the reference's, to -1 if that is inverted.
  bool clear = false;    ///< It is beyond doubt that something arrived.
  bool claimed = false;  ///< It belongs to a sound that is known already.
};

/// All that one microphone has to say about a reference.
struct ChannelEvidence {
  static constexpr size_t max_arrivals = 32;

  /// The times that were searched; none if the microphone is not in use.
  double from_s = 0;
  double until_s = -1;
  double noise = 0;      ///< The standard deviation of an amplitude.
  double threshold = 0;  ///< The least amplitude that would have been listed.
  std::vector<Arrival> arrivals;

  bool covers(double time_s) const { return time_s >= from_s && time_s <= until_s; }
  /// The first clear arrival that no known sound has claimed, or null.
  const Arrival* clear_arrival() const {
    const auto found = std::ranges::find_if(arrivals, [](const Arrival& each) { return each.clear && !each.claimed; });
    return found == arrivals.end() ? nullptr : &*found;
  }
};

/// What the microphones heard of a sound that one of them, the reference, is known to have picked up.
struct Evidence {
  explicit Evidence(int microphones) : channels(microphones) {
    for (ChannelEvidence& heard : channels) {
      heard.arrivals.reserve(ChannelEvidence::max_arrivals);
    }
  }

  Candidate reference;
  double frequency_hz = 0;
  /// How far levels stray from what distance and aim predict, in nepers, and how often an arrival is lost altogether.
  double level_deviation = 0;
  double loss_chance = 0;
  std::vector<ChannelEvidence> channels;  ///< The reference's has just one arrival.

  const Arrival& reference_arrival() const { return channels[reference.channel].arrivals.front(); }
};

}  // namespace oa
