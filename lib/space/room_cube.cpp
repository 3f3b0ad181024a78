#include <array>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/room_cube.hpp>

namespace oa {
namespace {

/// A stretch of wall between two loudspeakers, on the left half of the room or across its back.
struct Wall {
  double first_deg;
  double last_deg;
  Vec3 first;
  Vec3 last;
};

constexpr std::array<Wall, 3> walls = {
    {{0, 30, {0, 1, 0}, {-1, 1, 0}}, {30, 110, {-1, 1, 0}, {-1, -1, 0}}, {110, 250, {-1, -1, 0}, {1, -1, 0}}}};

/// Maps 0 to 0, `knee` to `new_knee` and 90 to 90, on either side of the horizon.
double bend_elevation(double elevation_deg, double knee_deg, double new_knee_deg) {
  const double size = std::abs(elevation_deg);
  return std::copysign(
      size < knee_deg ? size * new_knee_deg / knee_deg : 90 - (90 - size) * (90 - new_knee_deg) / (90 - knee_deg),
      elevation_deg);
}

constexpr double top_layer_deg = 30;
constexpr double top_edge_deg = 45;

}  // namespace

Direction cube_to_polar(Vec3 cube) {
  const double reach = std::max(std::abs(cube.x), std::abs(cube.y));
  const double elevation_deg = bend_elevation(degrees(std::atan2(cube.z, reach)), top_edge_deg, top_layer_deg);
  if (reach < 1e-10) {
    return {0, elevation_deg, std::abs(cube.z)};
  }
  const Vec3 on_wall{-std::abs(cube.x) / reach, cube.y / reach, 0};
  const Wall& wall = on_wall.y >= -on_wall.x ? walls[0] : walls[on_wall.y > on_wall.x ? 1 : 2];
  // The azimuth at which a panner gives the pair the gains that the place on the wall does.
  const double angle = pi / 2 * distance(on_wall, wall.first) / distance(wall.last, wall.first);
  const Vec3 heard = unit_vector({wall.first_deg}) * std::cos(angle) + unit_vector({wall.last_deg}) * std::sin(angle);
  return {std::copysign(direction_of(heard).azimuth_deg, -cube.x), elevation_deg, std::max(reach, std::abs(cube.z))};
}

Vec3 polar_to_cube(const Direction& direction) {
  const double azimuth_deg = wrap_degrees(direction.azimuth_deg);
  const double left_deg = std::abs(azimuth_deg);
  const Wall& wall = *std::ranges::find_if(walls, [&](const Wall& each) { return left_deg <= each.last_deg; });
  const double way =
      std::atan2(std::sin(radians(left_deg - wall.first_deg)), std::sin(radians(wall.last_deg - left_deg))) / (pi / 2);
  const Vec3 on_wall = wall.first + (wall.last - wall.first) * way;
  const double elevation = radians(bend_elevation(direction.elevation_deg, top_layer_deg, top_edge_deg));
  const double scale = direction.distance / std::max(std::cos(elevation), std::abs(std::sin(elevation)));
  const double reach = std::cos(elevation) * scale;
  return {(azimuth_deg < 0 ? -on_wall.x : on_wall.x) * reach, on_wall.y * reach, std::sin(elevation) * scale};
}

Extent box_along(const Extent& box, const Axes& axes) {
  const auto along = [&](Vec3 axis) { return length({axis.x * box.width, axis.y * box.depth, axis.z * box.height}); };
  return {along(axes.right), along(axes.up), along(axes.front)};
}

Extent cube_extent_to_polar(const Extent& box, const Direction& direction) {
  if (box == Extent{}) {
    return {};
  }
  const Extent seen = box_along(box, Axes::of({direction.azimuth_deg, direction.elevation_deg, 0}));
  const double depth = std::min(seen.depth, 1.0);
  const double from_depth_deg = 2 * degrees(std::acos(1 - 2 * depth));
  const auto angle_deg = [&](double size) {
    size = std::min(size, 1.0);
    const double across_deg = 2 * degrees(std::asin(size));
    return across_deg + size * std::max(from_depth_deg - across_deg, 0.0);
  };
  const double width_deg = angle_deg(seen.width);
  const double height_deg = angle_deg(seen.height);
  const double depth_of_arc = (1 - std::cos(radians(std::max(width_deg, height_deg) / 2))) / 2;
  return {width_deg, height_deg, std::max(depth - depth_of_arc, 0.0)};
}

}  // namespace oa
