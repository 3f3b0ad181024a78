#pragma once

#include <span>
#include <vector>

namespace oa {

/// Picks a first arrival by Akaike's information criterion (Maeda's picker, from seismology): the likeliest split of a
/// power envelope into a quiet part and a loud one.
class AicPicker {
 public:
  struct Pick {
    double index = 0;      ///< Of the first loud sample.
    double deviation = 0;  ///< The standard deviation of that index, by the likelihood of the other splits.
  };

  explicit AicPicker(int longest_envelope) : costs_(longest_envelope) {}

  /// Changes under `least_power` do not count. `values_per_sample` is how much of an independent value a sample is.
  Pick pick(std::span<const float> power, double least_power, double values_per_sample);

 private:
  std::vector<float> costs_;
};

}  // namespace oa
