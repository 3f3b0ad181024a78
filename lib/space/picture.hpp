// The geometry of a viewpoint's picture, which is that of a pinhole camera with square pixels. The camera looks along
// the y axis of the viewpoint's own axes, so convert directions with `Axes::to_local` and `Axes::to_world`.
#pragma once

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// The picture is heard as if on a screen of this width, whose edges are at the loudspeakers of stereo. It is also the
/// field of view to assume where a picture is needed and the viewpoint has none, since sounds near the middle of such a
/// picture are heard in their places even without a field of view.
inline constexpr double screen_width_deg = 60;

/// Half the width of a picture that is `width_deg` wide, on a plane at a distance of 1.
inline double half_width_of(double width_deg) { return std::tan(radians(width_deg / 2)); }

/// The zoom at which a field of view of `fov_deg` gives a picture that is `width_deg` wide.
inline double zoom_for_width(double fov_deg, double width_deg) {
  return half_width_of(fov_deg) / half_width_of(width_deg);
}

class Pinhole {
 public:
  /// `fov_deg` is the horizontal field of view at a zoom of 1. If it is 0, `screen_width_deg` is used.
  Pinhole(double fov_deg, double zoom) : half_width_(half_width_of(fov_deg > 0 ? fov_deg : screen_width_deg) / zoom) {}
  explicit Pinhole(const Viewpoint& view) : Pinhole(view.fov_deg, view.zoom) {}

  /// The tangent of half the picture's horizontal angle.
  double half_width() const { return half_width_; }
  /// The picture's horizontal angle, with the zoom applied.
  double width_deg() const { return 2 * degrees(std::atan(half_width_)); }

 private:
  double half_width_;
};

}  // namespace oa
