#pragma once

#include <algorithm>
#include <array>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// The air that sound travels through, taken as uniform over the ground, with straight rays.
struct Air {
  double speed_m_s = 0;
  Vec3 wind_m_s;  ///< The way that the wind blows; horizontal.
  /// The covariance of the speed of sound and the wind's x and y, as a 3 × 3 matrix.
  std::array<double, 9> covariance{};

  double travel_s(Vec3 source_m, Vec3 microphone_m) const {
    const Vec3 path = microphone_m - source_m;
    const double distance_m = std::max(length(path), 1e-3);
    return distance_m / (speed_m_s + dot(wind_m_s, path) / distance_m);
  }
};

}  // namespace oa
