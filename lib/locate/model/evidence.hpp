#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include <objectaudio/detect/candidate.hpp>
#include <objectaudio/locate/model/scatter.hpp>

/// What the delay estimators find, and the solver weighs.
namespace oa {

/// The power of a sound in each band of `BandEnvelopes`.
using BandPowers = std::array<float, 8>;

/// One cue's measurement of a time of arrival.
struct CueTime {
  double time_s = 0;
  double deviation_s = 0;  ///< The standard deviation that this arrival's own noise and shape account for.
  /// The width of the feature that was timed, such as a correlation's peak. What the air and the channels do to a sound
  /// moves that feature by a share of its width.
  double width_s = 0;

  double variance_s2(double scatter) const { return deviation_s * deviation_s + scatter * scatter * width_s * width_s; }
};

/// A moment at which one microphone may have heard the reference channel's sound.
struct Arrival {
  double time_s = 0;       ///< From all its cues together.
  double deviation_s = 0;  ///< The standard deviation of that time.
  double amplitude = 0;    ///< As a share of the sound's amplitude in the reference channel.
  /// How many arrivals this convincing the microphone gives by chance, for each second and each neper of amplitude.
  double clutter = 0;
  double polarity = 0;   ///< From 1 if its waveform is the reference channel's, to -1 if that is inverted.
  bool clear = false;    ///< It is beyond doubt that something like the sound arrived.
  bool claimed = false;  ///< It belongs to a sound that is known already.
  /// The share of its power that the reference channel's waveform accounts for, if it is loud enough to tell.
  std::optional<double> coherence;
  /// From 1 if its spectrum and decay are those of the reference channel's sound, down towards 0.
  double likeness = 1;
  PerCue<std::optional<CueTime>> cues;

  std::optional<CueTime>& cue(Cue which) { return cues[static_cast<size_t>(which)]; }
  const std::optional<CueTime>& cue(Cue which) const { return cues[static_cast<size_t>(which)]; }
  /// Sets the time from the cues, each weighted by the inverse of its variance on this rig today.
  void fuse_cues(const Scatter& scatter);
};

/// All that one microphone has to say about the reference channel's sound.
struct ChannelEvidence {
  static constexpr size_t max_arrivals = 32;

  /// The times that were searched; none if the microphone was not asked.
  double from_s = 0;
  double until_s = -1;
  double noise = 0;      ///< The standard deviation of an amplitude.
  double threshold = 0;  ///< The least amplitude that would have been listed.
  std::vector<Arrival> arrivals;

  bool covers(double time_s) const { return time_s >= from_s && time_s <= until_s; }
  /// The first clear arrival that no known sound has claimed, or null.
  const Arrival* clear_arrival() const;
  /// Keeps the strongest arrivals if there are too many.
  void add(const Arrival& arrival);
};

/// What the microphones heard of a sound that one of them, the reference channel, is known to have picked up.
struct Evidence {
  explicit Evidence(int microphones);

  Candidate reference;
  double frequency_hz = 0;  ///< Where the sound stands out most.
  /// What a transient adds to each band of the reference channel, and each band's share of how far it stands out.
  BandPowers band_powers{};
  BandPowers band_shares{};
  /// The standard deviation of levels round what distance and aim predict, in nepers.
  double level_deviation = 0;
  double loss_chance = 0;  ///< How often an arrival is lost altogether, however loud it should be.
  /// How often each microphone has a loud sound like this one all to itself. Unlike the rest, it outlasts `reset`.
  double local_sounds_per_s = 0;
  std::vector<ChannelEvidence> channels;  ///< The reference channel has just one arrival.
  std::vector<int> searched;              ///< The other channels that were searched.

  const Arrival& reference_arrival() const { return channels[reference.channel].arrivals.front(); }
  /// Empties it, for another sound.
  void reset(const Candidate& its_reference);
};

}  // namespace oa
