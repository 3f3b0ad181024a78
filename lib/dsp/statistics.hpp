#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include <objectaudio/dsp/units.hpp>

namespace oa {

/// Of a range that is not empty. It is left in another order.
template <class Range>
auto median_of(Range&& values) {
  const auto middle = std::begin(values) + std::size(values) / 2;
  std::nth_element(std::begin(values), middle, std::end(values));
  return *middle;
}

inline float sum_of(std::span<const float> values) { return std::reduce(values.begin(), values.end()); }

inline float mean_of(std::span<const float> values) {
  return values.empty() ? 0 : sum_of(values) / static_cast<float>(values.size());
}

inline int index_of_largest(std::span<const float> values) {
  return static_cast<int>(std::max_element(values.begin(), values.end()) - values.begin());
}

/// Where the parabola through three equally spaced values peaks, in steps from the middle one.
inline double parabola_peak(double before, double middle, double after) {
  const double curvature = before - 2 * middle + after;
  return curvature < 0 ? std::clamp(0.5 * (before - after) / curvature, -0.5, 0.5) : 0;
}

inline double normal_density(double value, double deviation) {
  return std::exp(-0.5 * square(value / deviation)) / (deviation * std::sqrt(2 * pi));
}

/// The chance that a standard normal variable is below the value.
inline double normal_below(double value) { return 0.5 * std::erfc(-value / std::numbers::sqrt2); }

/// The probability that has these log odds.
inline double logistic(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

}  // namespace oa
