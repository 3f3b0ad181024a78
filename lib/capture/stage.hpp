#pragma once

#include <span>

#include <objectaudio/error.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// Where a rig of first-order microphones can find sources.
struct Stage {
  /// Throws SettingsError if every microphone is off.
  explicit Stage(const Rig& rig);

  std::vector<int> in_use;  ///< The rig's microphones that are not off. All else counts in these.
  std::vector<Vec3> places_m;
  double spacing_m = 1;  ///< From a microphone to its nearest neighbour, as a rule.
  Vec3 low_m;            ///< Two corners of a box.
  Vec3 high_m;
  double speed_m_s;

  int size() const { return static_cast<int>(places_m.size()); }
  bool holds(Vec3 place_m, double margin_m = 0) const;
  /// Fills the span with the microphones that are nearest, the nearest first, and gives the part that it could fill.
  std::span<int> nearest(Vec3 place_m, std::span<int> microphones) const;
};

}  // namespace oa
