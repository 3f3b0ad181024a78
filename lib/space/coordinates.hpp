#pragma once

#include <cmath>
#include <variant>

namespace oa {

/// Axes as in ADM: x right, y front, z up. Places are in metres.
struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  bool operator==(const Vec3&) const = default;
};

inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator*(Vec3 a, double factor) { return {a.x * factor, a.y * factor, a.z * factor}; }
inline double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 cross(Vec3 a, Vec3 b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
inline double length(Vec3 a) { return std::sqrt(dot(a, a)); }
inline double distance(Vec3 a, Vec3 b) { return length(a - b); }
/// As seen from above.
inline double horizontal_distance(Vec3 a, Vec3 b) { return length({a.x - b.x, a.y - b.y, 0}); }

/// The zero vector points straight ahead.
inline Vec3 normalised(Vec3 a) {
  const double size = length(a);
  return size > 0 ? a * (1 / size) : Vec3{0, 1, 0};
}

/// Between two directions, whatever their lengths.
double angle_between_deg(Vec3 a, Vec3 b);

/// Azimuth 0 is front and positive is left. As a position, it turns with the listener and ignores walking.
struct Direction {
  double azimuth_deg = 0;
  double elevation_deg = 0;
  double distance = 1;  ///< As in ADM: 1 is the loudspeakers' distance.

  bool operator==(const Direction&) const = default;
};

/// A place that stays put when the listener turns or walks.
struct WorldPosition {
  Vec3 place_m;

  bool operator==(const WorldPosition&) const = default;
};

/// A place in the listening room: ADM's cube, from -1 to 1 on each axis.
struct RoomPosition {
  Vec3 cube;

  bool operator==(const RoomPosition&) const = default;
};

/// A direction from the listener's head, whichever way that faces.
struct HeadLocked {
  Direction direction;

  bool operator==(const HeadLocked&) const = default;
};

using Position = std::variant<Direction, WorldPosition, RoomPosition, HeadLocked>;

/// Turn left by yaw, then look up by pitch, then lean right by roll.
struct Orientation {
  double yaw_deg = 0;
  double pitch_deg = 0;
  double roll_deg = 0;

  bool operator==(const Orientation&) const = default;
};

/// As in ADM: width and height in degrees and depth as a share of the distance, or, with a RoomPosition, all three
/// in the cube's units.
struct Extent {
  double width = 0;
  double height = 0;
  double depth = 0;

  bool operator==(const Extent&) const = default;
};

inline constexpr double least_zoom = 0.1;
inline constexpr double most_zoom = 100;

/// Where the listener is and which way they face.
struct Viewpoint {
  Vec3 place_m;
  Orientation orientation;
  double zoom = 1;  ///< How many times the picture is magnified.

  bool operator==(const Viewpoint&) const = default;
};

/// The same angle, from -180 to 180.
inline double wrap_degrees(double angle_deg) { return std::remainder(angle_deg, 360.0); }

Vec3 unit_vector(const Direction& direction);

/// The distance is the vector's length. The zero vector points straight ahead.
Direction direction_of(Vec3 vector);

/// Someone's own axes, in the world's.
struct Axes {
  Vec3 right{1, 0, 0};
  Vec3 front{0, 1, 0};
  Vec3 up{0, 0, 1};

  static Axes of(const Orientation& orientation);

  Vec3 to_local(Vec3 vector) const { return {dot(right, vector), dot(front, vector), dot(up, vector)}; }
  Vec3 to_world(Vec3 vector) const { return right * vector.x + front * vector.y + up * vector.z; }
  /// Other axes that are given in these.
  Axes to_world(const Axes& inner) const { return {to_world(inner.right), to_world(inner.front), to_world(inner.up)}; }
  Orientation orientation() const;
};

}  // namespace oa
