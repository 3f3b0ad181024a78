#pragma once

#include <span>
#include <vector>

namespace oa {

/// Finds where a power envelope steps up.
class StaLtaDetector {
 public:
  struct Onset {
    int index = 0;
    double ratio = 0;  ///< Of the mean after to the mean before; at most 20, so that loud and soft ones agree on when.
    double added_power = 0;
    double power_before = 0;
  };

  /// The spans that are compared, in samples.
  StaLtaDetector(int before, int after, int longest_envelope);

  int before() const { return before_; }
  int after() const { return after_; }

  /// Those above the ratio that are the steepest within the span after, on either side. They last until the next call.
  std::span<const Onset> find(std::span<const float> power, double background_power, double least_ratio);

 private:
  int before_;
  int after_;
  std::vector<double> sums_;
  std::vector<float> ratios_;
  std::vector<Onset> onsets_;
};

}  // namespace oa
