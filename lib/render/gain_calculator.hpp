#pragma once

#include <span>

#include <objectaudio/scene/track.hpp>

namespace oa {

/// Works out how a track reaches the outputs. It never sees audio: SceneMixer applies what it gives.
class GainCalculator {
 public:
  virtual ~GainCalculator() = default;

  virtual int outputs() const = 0;

  /// Fills `gains`, which comes zeroed, with a row of `outputs()` for each of the track's channels.
  /// The placement's own gain is left out.
  virtual void calculate(const TrackInfo& track, const Placement& placement, const Viewpoint& viewpoint,
                         std::span<float> gains) const = 0;
};

}  // namespace oa
