#pragma once

#include <algorithm>

#include <objectaudio/detect/sound_type.hpp>

namespace oa {

/// Says when a sound has ended, from its level in equal steps: when it has stayed for a while near the background,
/// or so far under its peak that what is left is reverberation.
class DecayWatch {
 public:
  static constexpr double longest_s = 10;

  DecayWatch() = default;
  /// A sustained sound outlasts longer dips, such as a whistle's trill, and leaves more reverberation.
  DecayWatch(SoundType type, double background_power, double step_s)
      : background_power_(background_power),
        step_s_(step_s),
        patience_s_(is_sustained(type) ? 0.07 : 0.03),
        reverberation_share_(is_sustained(type) ? 0.04 : 0.005) {}

  /// Says whether it has ended.
  bool add(double power) {
    elapsed_s_ += step_s_;
    peak_power_ = std::max(peak_power_, power);
    if (power > std::max(2.5 * background_power_, reverberation_share_ * peak_power_)) {
      duration_s_ = elapsed_s_;
    }
    return elapsed_s_ - duration_s_ >= patience_s_ || elapsed_s_ >= longest_s;
  }

  /// So far.
  double duration_s() const { return std::max(duration_s_, step_s_); }

 private:
  double background_power_ = 0;
  double step_s_ = 0;
  double patience_s_ = 0;
  double reverberation_share_ = 0;
  double peak_power_ = 0;
  double elapsed_s_ = 0;
  double duration_s_ = 0;
};

}  // namespace oa
