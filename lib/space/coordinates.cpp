#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/coordinates.hpp>

namespace oa {
namespace {

/// Turns the axes (a, b) by an angle from a towards b, and gives the point in the new axes.
void turn_axes(double& a, double& b, double angle_deg) {
  const double cosine = std::cos(radians(angle_deg));
  const double sine = std::sin(radians(angle_deg));
  const double new_a = cosine * a + sine * b;
  b = cosine * b - sine * a;
  a = new_a;
}

}  // namespace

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

Vec3 to_local(Vec3 vector, const Orientation& orientation) {
  turn_axes(vector.x, vector.y, orientation.yaw_deg);
  turn_axes(vector.y, vector.z, orientation.pitch_deg);
  turn_axes(vector.z, vector.x, orientation.roll_deg);
  return vector;
}

Vec3 to_world(Vec3 vector, const Orientation& orientation) {
  turn_axes(vector.z, vector.x, -orientation.roll_deg);
  turn_axes(vector.y, vector.z, -orientation.pitch_deg);
  turn_axes(vector.x, vector.y, -orientation.yaw_deg);
  return vector;
}

Direction heard_direction(const Position& position, const Viewpoint& viewpoint) {
  if (const auto* locked = std::get_if<HeadLocked>(&position)) {
    return locked->direction;
  }
  if (const auto* world = std::get_if<WorldPosition>(&position)) {
    Direction heard = direction_of(to_local(world->place_m - viewpoint.place_m, viewpoint.orientation));
    heard.distance = 1;
    return heard;
  }
  if (const auto* room = std::get_if<RoomPosition>(&position)) {
    return direction_of(to_local(room->cube, viewpoint.orientation));
  }
  const auto& direction = std::get<Direction>(position);
  Direction heard = direction_of(to_local(unit_vector(direction), viewpoint.orientation));
  heard.distance = direction.distance;
  return heard;
}

double distance_gain(Vec3 source_m, Vec3 old_listener_m, Vec3 new_listener_m) {
  constexpr double nearest_m = 0.1;  // No source is a point, so its level stops rising somewhere.
  const double ratio =
      std::max(distance(source_m, old_listener_m), nearest_m) / std::max(distance(source_m, new_listener_m), nearest_m);
  return std::min(ratio, gain_from_db(12));
}

}  // namespace oa
