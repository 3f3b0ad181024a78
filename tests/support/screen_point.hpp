// Where directions appear in a pinhole camera's picture, as a reference for the tests of viewing.
#pragma once

#include <optional>

#include <objectaudio/space/picture.hpp>

namespace oa::test {

/// A place on the screen, in halves of its width from its middle: x is -1 at the left edge and 1 at the right edge, and
/// y is 9/16 at the top of a 16:9 picture.
struct ScreenPoint {
  double x = 0;
  double y = 0;
};

/// Where a direction in the camera's axes appears, which may be beyond the picture's edges. Returns nothing for a
/// direction that is not in front of the camera.
inline std::optional<ScreenPoint> screen_point_of(const Pinhole& camera, Vec3 local) {
  if (local.y <= 0) {
    return std::nullopt;
  }
  return ScreenPoint{local.x / (local.y * camera.half_width()), local.z / (local.y * camera.half_width())};
}

/// The unit vector, in the camera's axes, of what appears at `point`.
inline Vec3 direction_seen_at(const Pinhole& camera, ScreenPoint point) {
  return normalised({point.x * camera.half_width(), 1, point.y * camera.half_width()});
}

}  // namespace oa::test
