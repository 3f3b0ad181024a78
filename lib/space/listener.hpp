#pragma once

#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// A sound as it reaches a listener, in ADM's polar terms.
struct Heard {
  Vec3 direction;       ///< A unit vector, in the axes of their head.
  double distance = 1;  ///< Below 1, it is inside the loudspeakers, and spreads round the listener.
  Extent extent;
};

/// A viewpoint, ready to work out what is heard from it.
///
/// Zooming slides each sound along the line of sight, towards the viewer and then past, until the tangent of half its
/// angle is `zoom` times what it was. So what is in the picture moves outwards with it, however far away it is.
class Listener {
 public:
  Listener() = default;
  explicit Listener(const Viewpoint& viewpoint) : viewpoint_(viewpoint), axes_(Axes::of(viewpoint.orientation)) {}

  const Viewpoint& viewpoint() const { return viewpoint_; }
  const Axes& axes() const { return axes_; }
  /// Whether every direction is heard where it is.
  bool faces_front() const { return viewpoint_.orientation == Orientation{} && viewpoint_.zoom == 1; }

  /// Where a unit vector of the world is heard, after turning and zooming.
  Vec3 hear(Vec3 direction) const;
  /// How many times nearer, and so larger, zooming makes whatever lies that way.
  double magnification(Vec3 direction) const;

  Heard hear(const Position& position, const Extent& extent = {}) const;

 private:
  Viewpoint viewpoint_;
  Axes axes_;
};

}  // namespace oa
