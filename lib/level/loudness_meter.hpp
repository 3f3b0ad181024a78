// A loudness meter for any number of channels: integrated loudness as in ITU-R BS.1770, momentary and short-term
// loudness as in EBU Tech 3341, and loudness range as in EBU Tech 3342.
#pragma once

#include <optional>
#include <vector>

#include <objectaudio/level/loudness_histogram.hpp>
#include <objectaudio/level/weighted_power.hpp>
#include <objectaudio/space/layout.hpp>

namespace oa {

/// The target programme loudness and the highest true peak of EBU R 128.
inline constexpr double r128_loudness_lufs = -23;
inline constexpr double r128_true_peak_db = -1;
/// How far EBU R 128 lets a live programme's integrated loudness be from the target.
inline constexpr double live_tolerance_lu = 1;
/// BS.1770's relative gate: blocks this far under the programme's loudness do not count towards it.
inline constexpr double relative_gate_lu = -10;

/// The role of each channel of a layout, by BS.1770, Annex 3. LFEs and unconnected channels are `unused`. Loudspeakers
/// near ear height at azimuths of 60 to 120 degrees, left or right, are `side`.
std::vector<LoudnessRole> loudness_roles(const Layout& layout);

class LoudnessMeter {
 public:
  LoudnessMeter(const std::vector<LoudnessRole>& roles, int rate_hz);

  void process(AudioView audio);

  /// The loudness of the last 0.4 s and of the last 3 s, and the highest of each so far. Silence is -300 LUFS.
  double momentary_lufs() const;
  double short_term_lufs() const;
  double max_momentary_lufs() const;
  double max_short_term_lufs() const;
  /// The gated loudness of all the audio so far. Returns nothing for silence, or for less than 0.4 s of audio.
  std::optional<double> integrated_lufs() const;
  /// The loudness range (LRA) of all the audio so far. It is 0 for silence, or for less than 3 s of audio.
  double range_lu() const;

 private:
  void count_step();

  WeightedPower power_;
  LoudnessHistogram momentary_blocks_;
  LoudnessHistogram short_term_blocks_;
  double max_momentary_power_ = 0;
  double max_short_term_power_ = 0;
};

}  // namespace oa
