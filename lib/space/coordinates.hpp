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
inline double length(Vec3 a) { return std::sqrt(dot(a, a)); }
inline double distance(Vec3 a, Vec3 b) { return length(a - b); }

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

/// Where the listener is and which way they face.
struct Viewpoint {
  Vec3 place_m;
  Orientation orientation;

  bool operator==(const Viewpoint&) const = default;
};

/// The same angle, from -180 to 180.
inline double wrap_degrees(double angle_deg) { return std::remainder(angle_deg, 360.0); }

Vec3 unit_vector(const Direction& direction);

/// The distance is the vector's length. The zero vector points straight ahead.
Direction direction_of(Vec3 vector);

/// A vector of the world, in the axes of someone with this orientation.
Vec3 to_local(Vec3 vector, const Orientation& orientation);

/// The reverse.
Vec3 to_world(Vec3 vector, const Orientation& orientation);

/// Where a listener hears a position from, relative to their head.
Direction heard_direction(const Position& position, const Viewpoint& viewpoint);

/// What moving the listener does to the level of a source: the ratio of distances, at most +12 dB.
double distance_gain(Vec3 source_m, Vec3 old_listener_m, Vec3 new_listener_m);

}  // namespace oa
