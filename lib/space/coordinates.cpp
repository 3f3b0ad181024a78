#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/coordinates.hpp>

namespace oa {

double angle_between_deg(Vec3 a, Vec3 b) { return degrees(std::atan2(length(cross(a, b)), dot(a, b))); }

Vec3 unit_vector(const Direction& direction) {
  const double azimuth = radians(direction.azimuth_deg);
  const double elevation = radians(direction.elevation_deg);
  return {-std::sin(azimuth) * std::cos(elevation), std::cos(azimuth) * std::cos(elevation), std::sin(elevation)};
}

Direction direction_of(Vec3 vector) {
  const double level = std::hypot(vector.x, vector.y);
  return {level > 0 ? -degrees(std::atan2(vector.x, vector.y)) : 0, degrees(std::atan2(vector.z, level)),
          length(vector)};
}

Axes Axes::of(const Orientation& orientation) {
  if (orientation == Orientation{}) {
    return {};
  }
  const Vec3 front = unit_vector({orientation.yaw_deg, orientation.pitch_deg});
  const Vec3 level_right = unit_vector({orientation.yaw_deg - 90, 0});
  const Vec3 level_up = cross(level_right, front);
  const double cosine = std::cos(radians(orientation.roll_deg));
  const double sine = std::sin(radians(orientation.roll_deg));
  return {level_right * cosine - level_up * sine, front, level_up * cosine + level_right * sine};
}

Orientation Axes::orientation() const {
  const Direction facing = direction_of(front);
  const Axes level = of({facing.azimuth_deg, facing.elevation_deg, 0});
  return {facing.azimuth_deg, facing.elevation_deg, degrees(std::atan2(dot(up, level.right), dot(up, level.up)))};
}

}  // namespace oa
