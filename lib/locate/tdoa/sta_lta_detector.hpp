// An STA/LTA onset detector, as in seismology (Allen, 1978). It finds where a power envelope steps up, by the ratio of
// a short-term average after each moment to a long-term average before it. The soft limit on the ratio is our own.
#pragma once

#include <span>
#include <vector>

namespace oa {

class StaLtaDetector {
 public:
  struct Onset {
    int index = 0;
    double ratio = 0;
    double added_power = 0;
    double power_before = 0;
  };

  /// `before` and `after` are the lengths of the long-term and short-term windows. All three lengths are in samples.
  StaLtaDetector(int before, int after, int max_envelope_length);

  int before() const { return before_; }
  int after() const { return after_; }

  /// Returns the points where the ratio exceeds `min_ratio` and is the highest within `after` samples on either side.
  /// `background_power` is the floor of the long-term average. The result is valid until the next call.
  std::span<const Onset> find(std::span<const float> power, double background_power, double min_ratio);

 private:
  /// The ratio saturates at this value, so that it peaks at the same moment for a loud sound and a soft one.
  static constexpr float max_ratio = 20;

  int before_;
  int after_;
  std::vector<double> sums_;
  /// Both means start at the first moment that has a whole long-term window before it.
  std::vector<float> means_before_;
  std::vector<float> means_after_;
  std::vector<float> ratios_;
  std::vector<Onset> onsets_;
};

}  // namespace oa
