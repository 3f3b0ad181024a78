#pragma once

#include <array>
#include <optional>
#include <span>

#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/locate/model/hint.hpp>

/// Multilateration: where and when a sound was made, from its times of arrival at three or more microphones.
namespace oa {

struct TimeOfArrival {
  int channel = 0;
  double time_s = 0;
  double deviation_s = 0;  ///< The standard deviation of the measurement alone.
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
  /// The sum of the squared residuals, each over its variance, and the degrees of freedom that the unknowns leave it.
  double chi_squared = 0;
  double redundancy = 0;

  double arrival_s(const ArrayModel& array, int channel) const {
    return time_s + air.travel_s(place_m, array.place(channel)) + array.delay_s(channel);
  }
  /// What the estimate's own uncertainty adds to a predicted arrival.
  double arrival_variance_s2(const ArrayModel& array, int channel) const;
  /// The horizontal radius that holds the true place 95 times in 100.
  double error_m() const;
  /// Moves the place towards a hint, by as much as its own uncertainty allows.
  void lean_towards(const Hint& hint);
};

/// What is known of a source before its arrivals are.
struct SourcePrior {
  double height_m = 0;
  double height_deviation_m = 0;
  std::optional<Hint> known_place;
};

/// Where `multilaterate` starts from.
enum class FirstGuess : uint8_t {
  rough,  ///< A place that suits some of the arrivals exactly, and so says nothing of which are outliers.
  close,  ///< An earlier fit to the same arrivals.
};

/// Improves `fit` by Gauss-Newton steps, with the robust weights of `TimingError`.
void multilaterate(const ArrayModel& array, std::span<const TimeOfArrival> arrivals, const SourcePrior& prior,
                   FirstGuess guess, SourceEstimate& fit);

/// The places at a given z from which a sound reaches three microphones at these times, in closed form and for still
/// air. Returns how many there are.
int solve_three(const ArrayModel& array, const std::array<TimeOfArrival, 3>& arrivals, double height_m,
                std::array<Vec3, 2>& places);

}  // namespace oa
