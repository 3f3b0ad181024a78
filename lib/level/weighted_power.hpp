// The K-weighted power of ITU-R BS.1770, summed over any number of channels, for each 20 ms of the last 3 s.
#pragma once

#include <array>
#include <vector>

#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/level/k_weighting.hpp>

namespace oa {

/// A channel's weight in BS.1770: `unused` is left out, `plain` counts at 0 dB, and `side` at +1.5 dB.
enum class LoudnessRole : uint8_t { unused, plain, side };

/// The windows of momentary and of short-term loudness, from EBU Tech 3341.
inline constexpr double momentary_window_s = 0.4;
inline constexpr double short_term_window_s = 3;
/// BS.1770's absolute gate: quieter audio counts as silence.
inline constexpr double absolute_gate_lufs = -70;

/// Powers are scaled so that their level in decibels is a loudness in LUFS.
class WeightedPower {
 public:
  static constexpr int step_ms = 20;
  static constexpr double step_s = step_ms / 1000.0;

  WeightedPower(const std::vector<LoudnessRole>& roles, int rate_hz);

  /// Measures the audio, and calls `on_step()` at the end of each step.
  template <class OnStep>
  void process(AudioView audio, OnStep on_step) {
    for (int done = 0; done < audio.samples;) {
      const int64_t steps_before = steps_;
      done += add_within_step(audio.slice(done, audio.samples - done));
      if (steps_ != steps_before) {
        on_step();
      }
    }
  }
  void process(AudioView audio) {
    process(audio, [] {});
  }

  /// The number of steps that have ended.
  int64_t steps() const { return steps_; }
  /// The mean power over the latest steps, for a window of up to 3 s. Time before the start counts as silence.
  double over(double window_s) const;
  /// Like `over`, but the window is shortened so that it does not reach back before the start.
  double since_start_over(double window_s) const;

 private:
  /// A channel that has no partner is paired with itself, at a weight of 0.
  struct ChannelPair {
    std::array<int, 2> channels;
    KWeighting::Pair weights;
    KWeighting filter;
  };
  static constexpr int kept_steps = 150;

  /// Measures the audio up to the end of the present step, and returns how many samples that was.
  int add_within_step(AudioView audio);

  std::vector<ChannelPair> pairs_;
  int rate_hz_;
  int64_t position_ = 0;
  int64_t steps_ = 0;
  std::array<double, kept_steps> powers_{};  ///< A ring, in which step n is at n modulo its size.
};

}  // namespace oa
