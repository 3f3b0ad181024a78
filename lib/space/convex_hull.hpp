#pragma once

#include <span>
#include <vector>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

struct HullFace {
  std::vector<int> corners;  ///< Anticlockwise, seen from outside.
  Vec3 normal;
  double offset = 0;  ///< Of its plane from the origin, along the normal.
};

/// By Qhull. Triangles in one plane make one face. Throws SettingsError if all the points are in one plane.
std::vector<HullFace> convex_hull(std::span<const Vec3> points);

}  // namespace oa
