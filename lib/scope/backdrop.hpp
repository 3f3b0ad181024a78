#pragma once

#include <objectaudio/scope/canvas.hpp>
#include <objectaudio/scope/scope_state.hpp>
#include <objectaudio/space/rig.hpp>

/// What lies under a scope's marks.

namespace oa {

inline constexpr Colour chalk{0.95, 0.97, 0.96};
inline constexpr Colour ink{0.04, 0.06, 0.08};

/// The world from above, with +y up.
class GroundMap {
 public:
  GroundMap(const Area& shown, const Box& box);

  double units_per_m() const { return units_per_m_; }
  const Box& box() const { return box_; }
  /// What is outside stays on the edge.
  Pixel at(Vec3 place_m) const;
  Box at(const Area& area) const;

 private:
  Box box_;
  Vec3 centre_m_;
  double units_per_m_;
};

/// The pitch, the microphones and the viewpoint.
Area area_shown_of(const Rig& rig);
/// With a football pitch's lines, if it has the size of one.
void draw_venue(const Rig& rig, const GroundMap& map, Canvas& canvas);
/// Without a rig: the room if it is known, and a grid if anything has a place.
void draw_floor(const ScopeState& state, const GroundMap& map, Canvas& canvas);

}  // namespace oa
