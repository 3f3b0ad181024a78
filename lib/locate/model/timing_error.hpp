#pragma once

#include <algorithm>
#include <cmath>

#include <objectaudio/dsp/units.hpp>

namespace oa {

/// The degrees of freedom of the Student's t distribution that residuals follow. Four is the usual choice for robust
/// regression: nearly as efficient as least squares on Gaussian errors, and a wild value pulls little.
inline constexpr double student_freedom = 4;

/// The density of Student's t with `student_freedom`, scaled by `deviation`.
inline double student_density(double residual, double deviation) {
  const double base = 1 + square(residual / deviation) / student_freedom;
  return 0.375 / (deviation * square(base) * std::sqrt(base));
}

/// How a measured time of arrival differs from the time of flight along a straight line.
///
/// It is a mixture. On a direct path the error follows Student's t. Where that path is blocked (non-line-of-sight),
/// the sound takes a detour and can only be late, by an amount that follows a Lomax distribution.
struct TimingError {
  double deviation_s = 0;
  double detour_chance = 0;
  double detour_s = 1;  ///< The median lateness of a detour.

  double direct_density(double residual_s) const {
    return (1 - detour_chance) * student_density(residual_s, deviation_s);
  }
  double detour_density(double residual_s) const {
    const double scale_s = detour_s + deviation_s;
    const double fade_in = std::clamp(0.5 * residual_s / deviation_s, 0.0, 1.0);
    return detour_chance * fade_in * scale_s / square(scale_s + std::max(residual_s, 0.0));
  }
  double density(double residual_s) const { return direct_density(residual_s) + detour_density(residual_s); }

  /// The probability that an arrival with this residual came by the direct path.
  double direct_share(double residual_s) const { return direct_density(residual_s) / density(residual_s); }

  /// The weight of a residual in iteratively reweighted least squares, from 1 for a perfect fit down to 0.
  double weight(double residual_s) const {
    return direct_share(residual_s) * student_freedom / (student_freedom + square(residual_s / deviation_s));
  }
};

}  // namespace oa
