#pragma once

#include <span>
#include <vector>

namespace oa {

/// Finds where a power envelope steps up, by the ratio of a short-term average after each moment to a long-term average
/// before it (STA/LTA, as in seismology).
class StaLtaDetector {
 public:
  /// The ratio stops growing here, so that a loud sound and a soft one agree on the moment at which it peaks.
  static constexpr double largest_ratio = 20;

  struct Onset {
    int index = 0;
    double ratio = 0;
    double added_power = 0;
    double power_before = 0;
  };

  /// The spans that are averaged, and the longest envelope, in samples.
  StaLtaDetector(int before, int after, int longest_envelope);

  int before() const { return before_; }
  int after() const { return after_; }

  /// The onsets above the ratio that are the steepest within `after` samples on either side. They last until the next
  /// call.
  std::span<const Onset> find(std::span<const float> power, double background_power, double least_ratio);

 private:
  int before_;
  int after_;
  std::vector<double> sums_;
  std::vector<float> means_after_;
  std::vector<float> ratios_;
  std::vector<Onset> onsets_;
};

}  // namespace oa
