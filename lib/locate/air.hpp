#pragma once

#include <array>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// What is known of the air that sound travels through.
struct Air {
  double speed_m_s = 0;
  Vec3 wind_m_s;  ///< The way it blows; horizontal.
  /// Of the speed and the wind's x and y.
  std::array<std::array<double, 3>, 3> covariance{};

  /// Still air, as far as a thermometer on the ground can tell.
  static Air at_temperature(double temperature_c);

  double travel_s(Vec3 source_m, Vec3 microphone_m) const {
    const Vec3 path = microphone_m - source_m;
    const double distance_m = std::max(length(path), 1e-3);
    return distance_m / (speed_m_s + dot(wind_m_s, path) / distance_m);
  }

  /// Weather changes: the longer ago it was measured, the less is known.
  void age(double elapsed_s);
};

}  // namespace oa
