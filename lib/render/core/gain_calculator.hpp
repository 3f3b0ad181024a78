// The interface of a panning law: it maps a track's placement to a gain for each output. It never sees audio.
// SceneMixer applies the gains and crossfades between them, so a calculator need not smooth anything.
//
// To add a panning law, implement GainCalculator and give it to a SceneMixer, as
// vbap/loudspeaker_renderer.cpp does with LoudspeakerGains. To change only how loudspeakers play a point source, and
// keep the handling of extents, beds and Ambisonic fields, start from vbap/point_panner.hpp.
//
// The clip guard makes its own LoudspeakerGains and PointPanner (lib/guard/layout_load.cpp and
// lib/guard/worst_case/), so it does not predict the levels of a separate GainCalculator.

#pragma once

#include <span>

#include <objectaudio/render/core/object_sources.hpp>

namespace oa {

class GainCalculator {
 public:
  virtual ~GainCalculator() = default;

  virtual int outputs() const = 0;

  /// Fills `gains`, which the caller has zeroed, with a row of `outputs()` values for each of the track's channels. The
  /// result must not include the placement's `gain` or `diffuse`, which the caller applies.
  virtual void calculate(const TrackInfo& track, const Placement& placement, const Listener& listener,
                         std::span<float> gains) = 0;
};

/// The direction of a bed's channel, in the axes of the listener's head. The listener's rotation affects a bed, and the
/// listener's position does not. Zoom does only where there is a picture, which the bed's sounds then keep to.
inline Vec3 heard_bed_direction(const Loudspeaker& channel, const Placement& placement, const Listener& listener) {
  const Vec3 rotated = Axes::of(placement.orientation).to_world(bed_direction(channel));
  if (std::holds_alternative<HeadLocked>(placement.position)) {
    return rotated;
  }
  return listener.has_picture() ? listener.hear(rotated) : listener.axes().to_local(rotated);
}

}  // namespace oa
