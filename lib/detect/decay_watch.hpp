#pragma once

#include <algorithm>

#include <objectaudio/detect/sound_type.hpp>

namespace oa {

/// Says when a sound has ended, from its level in equal steps: when it has stayed for a while near the background,
/// or so far under its mean that what is left is reverberation.
class DecayWatch {
 public:
  static constexpr double longest_s = 10;

  DecayWatch() = default;
  /// A stadium's reverberation may be only a few dB under a held sound. That sound has dips of its own, though, such as
  /// a whistle's trill, so it is smoothed and given longer to come back.
  DecayWatch(SoundType type, double background_power, double step_s)
      : background_power_(background_power),
        step_s_(step_s),
        smoothing_(is_sustained(type) ? std::min(step_s / 0.035, 1.0) : 1),
        patience_s_(is_sustained(type) ? 0.12 : 0.03),
        reverberation_share_(is_sustained(type) ? 0.35 : 0.015) {}

  /// Says whether it has ended.
  bool add(double power) {
    elapsed_s_ += step_s_;
    energy_ += power * step_s_;
    level_ += smoothing_ * (power - level_);
    if (const double threshold = std::max(2 * background_power_, reverberation_share_ * mean_power_);
        std::min(level_, power) > threshold) {
      duration_s_ = elapsed_s_;
      mean_power_ = energy_ / elapsed_s_;
    }
    return elapsed_s_ - duration_s_ >= patience_s_ || elapsed_s_ >= longest_s;
  }

  /// So far.
  double duration_s() const { return std::max(duration_s_, step_s_); }

 private:
  double background_power_ = 0;
  double step_s_ = 0;
  double smoothing_ = 1;
  double patience_s_ = 0;
  double reverberation_share_ = 0;
  double level_ = 0;
  double energy_ = 0;
  double mean_power_ = 0;
  double elapsed_s_ = 0;
  double duration_s_ = 0;
};

}  // namespace oa
