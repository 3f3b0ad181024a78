#pragma once

#include <cstdint>

namespace oa {

/// SplitMix64. The standard library's distributions differ from one implementation to the next, and a seed should give
/// the same result everywhere.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint64_t bits() {
    uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EB;
    return mixed ^ (mixed >> 31U);
  }

  double between(double lowest, double highest) {
    return lowest + (highest - lowest) * static_cast<double>(bits() >> 11U) * 0x1p-53;
  }

  /// With variance 1, and near enough to Gaussian for noise: the sum of four uniform values.
  double normal() {
    const uint64_t four = bits();
    const uint64_t sum = (four & 0xFFFFU) + ((four >> 16U) & 0xFFFFU) + ((four >> 32U) & 0xFFFFU) + (four >> 48U);
    return (static_cast<double>(sum) - 131070) / 37837.2;
  }

 private:
  uint64_t state_;
};

}  // namespace oa
