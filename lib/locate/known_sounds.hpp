#pragma once

#include <vector>

#include <objectaudio/locate/solve/hypothesis_search.hpp>
#include <objectaudio/locate/tdoa/band_envelopes.hpp>

namespace oa {

/// The sounds of the last few seconds that have been accounted for, on the pitch or off it. Their arrivals at other
/// microphones are not news, and nor are their echoes.
///
/// A sound speaks only for its own family: kicks and impacts, whistles, or shouts. So whatever is found of one family
/// can never cost another its events.
class KnownSounds {
 public:
  /// How a sound came to be known.
  struct Source {
    Vec3 place_m;
    double time_s = 0;
    double error_m = 0;
    bool fitted = false;  ///< Whether several microphones gave its place.
    /// The log odds by which it won.
    double lead = 0;
  };

  KnownSounds(const ArrayModel& array, const BandEnvelopes& envelopes);

  /// The oldest sound makes room. `picks` has an entry for each channel.
  void add(const Evidence& evidence, const Source& source, std::span<const Arrival* const> picks);

  /// If the candidate is one of them arriving, the lead that a new hypothesis must have to overturn that. It is
  /// infinite unless the detector believes the candidate, and the known sound won only narrowly.
  std::optional<double> lead_to_beat(const Candidate& candidate) const;
  /// Whether the candidate comes soon after a stronger one, and so could be an echo of it.
  bool overshadows(const Candidate& candidate) const;
  /// The same, whatever their frequencies: the echo of a whistle may show another of its tones.
  bool is_in_wake(const Candidate& candidate) const;
  /// How likely the reference channel's sound is an echo of one, from 0 to 1. For a transient that goes by its level:
  /// an echo cannot be louder than its source would be, heard over the distance that sound has travelled since.
  double echo_chance(const Evidence& evidence) const;
  /// Whether one was made so near this place and time that it is the same.
  bool has(SoundType type, Vec3 place_m, double time_s) const;
  /// Marks the arrivals at a channel that are theirs.
  void claim(Evidence& evidence, int channel) const;
  /// The places of those that the candidate may repeat. They last until the next call.
  std::span<const RecentSource> recent_sources(const Candidate& candidate);

 private:
  struct Sound {
    SoundType type = SoundType::kick;
    double frequency_hz = 0;
    double strength_db = 0;
    Source source;
    double slack_s = 0;        ///< Of the arrivals that follow from the place alone.
    BandPowers band_powers{};  ///< Of a transient, at 1 m.
    std::vector<double> arrivals_s;
    std::vector<float> gains;         ///< The power that is expected at each microphone, over that at 1 m.
    std::vector<float> heard_powers;  ///< As shares of the reference channel's; 0 where the arrival is only foreseen.

    /// Whether one could be mistaken for the other.
    bool resembles(SoundType other_type, double other_frequency_hz) const;
  };

  BandPowers power_before(int channel, int64_t index) const;
  /// Sets a transient's band powers from all the microphones that heard it.
  void measure_source(Sound& sound);
  /// Whether a candidate that coincides with the sound's arrival is far louder than that, and so another sound.
  bool is_louder(const Candidate& candidate, const Sound& sound) const;
  /// A faint sound can be fitted to the arrivals of a loud one that follows it. The loud one then gets another hearing.
  static bool may_be_overturned(const Sound& sound, const Candidate& candidate);
  /// How long a sound's echoes are loud enough to raise candidates.
  double echoes_s() const;
  bool is_ringing(const Sound& sound, const Candidate& candidate) const;

  const ArrayModel& array_;
  const BandEnvelopes& envelopes_;
  std::vector<Sound> sounds_;  ///< A ring for each family, one after another.
  std::array<size_t, 3> added_{};
  std::vector<RecentSource> recent_;
  std::vector<BandPowers> measured_;
};

}  // namespace oa
