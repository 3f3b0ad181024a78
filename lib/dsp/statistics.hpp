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

/// By least squares.
class LineFit {
 public:
  void add(double x, double y) {
    ++count_;
    const double from_mean = x - mean_x_;
    mean_x_ += from_mean / count_;
    mean_y_ += (y - mean_y_) / count_;
    xx_ += from_mean * (x - mean_x_);
    xy_ += from_mean * (y - mean_y_);
  }
  int count() const { return count_; }
  double slope() const { return xx_ > 0 ? xy_ / xx_ : 0; }
  double at(double x) const { return mean_y_ + slope() * (x - mean_x_); }

 private:
  int count_ = 0;
  double mean_x_ = 0;
  double mean_y_ = 0;
  double xx_ = 0;
  double xy_ = 0;
};

/// The chance that a standard normal variable is below the value.
inline double normal_below(double value) { return 0.5 * std::erfc(-value / std::numbers::sqrt2); }

/// The probability that has these log odds.
inline double logistic(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

}  // namespace oa
