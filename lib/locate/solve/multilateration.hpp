#pragma once

#include <array>
#include <span>

#include <objectaudio/locate/model/array_model.hpp>

namespace oa {

/// A time of arrival at one microphone.
struct TimeOfArrival {
  int channel = 0;
  double time_s = 0;
  double deviation_s = 0;
};

/// Where and when a sound was made, fitted together with the air that it crossed.
struct SourceEstimate {
  /// x, y, z, the time as a distance, the speed of sound, and the wind's x and y.
  static constexpr size_t unknowns = 7;

  Vec3 place_m;
  double time_s = 0;
  Air air;
  std::array<double, unknowns * unknowns> covariance{};
  /// The log of the prior density over the posterior's, at the fit. It is what the freedom to choose a place costs.
  double log_occam_factor = 0;
  /// The squared residuals over what was expected of them, and how many are left once the unknowns are paid for.
  double chi_squared = 0;
  double redundancy = 0;

  double arrival_s(const ArrayModel& array, int channel) const {
    return time_s + air.travel_s(place_m, array.place(channel));
  }
  double arrival_variance_s2(const ArrayModel& array, int channel) const;
  /// The horizontal radius that holds the true place 95 times in 100.
  double error_m() const;
  /// Moves the place towards a hint, by as much as its own uncertainty allows.
  void lean_towards(const Hint& hint);
};

struct Height {
  double expected_m = 0;
  double deviation_m = 0;
};

/// Improves `fit` from the place that it has. Residuals follow Student's t, so a wrong timing pulls little.
void multilaterate(const ArrayModel& array, std::span<const TimeOfArrival> timings, const Height& height,
                   SourceEstimate& fit);

/// The density that the fit assumes for a residual.
double residual_density(double residual, double deviation);

/// The places at a given height from which a sound reaches three microphones at these times. Returns how many.
int solve_three(const ArrayModel& array, const std::array<TimeOfArrival, 3>& timings, double height_m,
                std::array<Vec3, 2>& places);

}  // namespace oa
