#pragma once

/// Says when a sound has ended, from its power in equal steps: when it has stayed for a while within 3 dB of the
/// background, or so far under its own mean that what is left is reverberation.

#include <algorithm>

#include <objectaudio/detect/sound_type.hpp>

namespace oa {

/// How a kind of sound ends. Chosen on recorded kicks and whistles in a simulated stadium.
struct DecayTuning {
  double smoothing_s = 0;          ///< The time constant of the level.
  double patience_s = 0;           ///< How long the level may stay low and still come back.
  double reverberation_share = 0;  ///< Under this share of the sound's mean power, only reverberation is left.
};
inline constexpr DecayTuning transient_decay{.smoothing_s = 0, .patience_s = 0.03, .reverberation_share = 0.015};
/// A stadium's reverberation may be only a few dB under a held sound. That sound has dips of its own, though, such as
/// a whistle's trill, so it is smoothed and given longer to come back.
inline constexpr DecayTuning sustained_decay{.smoothing_s = 0.035, .patience_s = 0.12, .reverberation_share = 0.35};

class DecayWatch {
 public:
  static constexpr double longest_s = 10;

  DecayWatch() = default;
  DecayWatch(SoundType type, double background_power, double step_s)
      : tuning_(is_sustained(type) ? sustained_decay : transient_decay),
        background_power_(background_power),
        step_s_(step_s),
        smoothing_(step_s < tuning_.smoothing_s ? step_s / tuning_.smoothing_s : 1) {}

  /// Says whether it has ended.
  bool add(double power) {
    elapsed_s_ += step_s_;
    energy_ += power * step_s_;
    level_ += smoothing_ * (power - level_);
    if (const double threshold = std::max(2 * background_power_, tuning_.reverberation_share * mean_power_);
        std::min(level_, power) > threshold) {
      duration_s_ = elapsed_s_;
      mean_power_ = energy_ / elapsed_s_;
    }
    return elapsed_s_ - duration_s_ >= tuning_.patience_s || elapsed_s_ >= longest_s;
  }

  /// So far.
  double duration_s() const { return std::max(duration_s_, step_s_); }

 private:
  DecayTuning tuning_;
  double background_power_ = 0;
  double step_s_ = 0;
  double smoothing_ = 1;
  double level_ = 0;
  double energy_ = 0;
  double mean_power_ = 0;
  double elapsed_s_ = 0;
  double duration_s_ = 0;
};

}  // namespace oa
