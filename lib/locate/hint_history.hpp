#pragma once

#include <optional>
#include <vector>

#include <objectaudio/locate/model/hint.hpp>

namespace oa {

/// The hints that came with the recent audio. A sound is judged about half a second after it was made, when play and
/// the tracker have moved on.
class HintHistory {
 public:
  explicit HintHistory(double memory_s) : hints_(static_cast<size_t>(memory_s / step_s) + 2) {}

  /// The audio has reached `time_s`, which is not negative, with this hint.
  void add(double time_s, const std::optional<Hint>& hint) {
    for (const auto step = static_cast<size_t>(time_s / step_s); steps_ <= step; ++steps_) {
      hints_[steps_ % hints_.size()] = hint;
    }
    latest_ = hint;
  }

  /// The hint of that moment or, if it had none, the latest.
  std::optional<Hint> at(double time_s) const {
    const auto step = static_cast<size_t>(std::max(time_s, 0.0) / step_s);
    const bool held = step < steps_ && steps_ - step <= hints_.size();
    return held && hints_[step % hints_.size()] ? hints_[step % hints_.size()] : latest_;
  }

 private:
  /// As often as a camera gives a picture.
  static constexpr double step_s = 0.02;

  std::vector<std::optional<Hint>> hints_;
  size_t steps_ = 0;
  std::optional<Hint> latest_;
};

}  // namespace oa
