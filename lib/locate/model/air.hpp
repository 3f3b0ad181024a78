#pragma once

#include <algorithm>
#include <array>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// What is known of the air that sound travels through.
struct Air {
  double speed_m_s = 0;
  Vec3 wind_m_s;  ///< The way it blows; horizontal.
  /// Of the speed and the wind's x and y.
  std::array<double, 9> covariance{};

  /// Still air, as far as a thermometer on the ground can tell.
  static Air at_temperature(double temperature_c);

  double travel_s(Vec3 source_m, Vec3 microphone_m) const {
    const Vec3 path = microphone_m - source_m;
    const double distance_m = std::max(length(path), 1e-3);
    return distance_m / (speed_m_s + dot(wind_m_s, path) / distance_m);
  }
};

/// Learns the air from the sounds that cross it. Errors in the survey are the same for every sound and can pass for
/// wind, so any number of sounds count only as a few independent ones; more of them just steady the result.
class AirLearner {
 public:
  explicit AirLearner(const Air& first) : first_(first) {}

  /// Takes what one fit added to the air that it started from, and returns the air as it is now known.
  Air learn(const Air& before, const Air& fitted);

  /// For when the timings turn out more or less exact than was thought.
  void reweigh(double factor);

 private:
  Air first_;
  int sounds_ = 0;
  /// The mean over recent sounds of an information matrix, with its vector as a fourth column.
  std::array<double, 12> evidence_{};
};

}  // namespace oa
