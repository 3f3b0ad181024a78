#pragma once

#include <array>
#include <cmath>
#include <numeric>

#include <objectaudio/locate/model/timing_error.hpp>

namespace oa {

/// Learns a standard deviation from residuals that have other errors in them too, and outliers. It is a Bayes filter on
/// a logarithmic grid, which needs few residuals, cannot diverge, and follows a change.
class ScaleEstimator {
 public:
  /// Before any residual the value is `typical`, and may be `uncertainty` times that or as much less.
  ScaleEstimator(double typical, double uncertainty) {
    for (size_t point = 0; point < points; ++point) {
      const double deviations = reach * (2.0 * static_cast<double>(point) / (points - 1) - 1);
      log_scales_[point] = std::log(typical) + deviations * std::log(uncertainty);
      variances_[point] = std::exp(2 * log_scales_[point]);
      prior_[point] = std::exp(-square(deviations) / 2);
    }
    normalise(prior_);
    chances_ = prior_;
  }

  /// The residual's variance is `other_variance`, plus the square of `factor` times the value.
  void add(double residual, double other_variance, double factor = 1) {
    // A wrong arrival is as likely under any value, and so says nothing.
    const double outlier_density =
        outlier_chance / (std::abs(residual) + std::sqrt(other_variance + square(factor) * variances_.back()));
    for (size_t point = 0; point < points; ++point) {
      const double deviation = std::sqrt(other_variance + square(factor) * variances_[point]);
      chances_[point] = std::lerp(chances_[point], prior_[point], change_chance) *
                        (student_density(residual, student_scale * deviation) + outlier_density);
    }
    normalise(chances_);
  }

  double value() const {
    return std::exp(std::inner_product(chances_.begin(), chances_.end(), log_scales_.begin(), 0.0));
  }

 private:
  static constexpr size_t points = 25;
  /// The grid reaches this many of the prior's standard deviations each way.
  static constexpr double reach = 3;
  /// The chance that the value changes between two residuals: about once in a minute of play.
  static constexpr double change_chance = 0.001;
  static constexpr double outlier_chance = 0.02;
  /// The scale of the Student's t that fits a normal distribution best, over its standard deviation.
  static constexpr double student_scale = 0.85;

  using Grid = std::array<double, points>;

  static void normalise(Grid& chances) {
    const double sum = std::reduce(chances.begin(), chances.end());
    for (double& chance : chances) {
      chance = sum > 0 ? chance / sum : 1.0 / points;
    }
  }

  Grid log_scales_{};
  Grid variances_{};
  Grid prior_{};
  Grid chances_{};
};

}  // namespace oa
