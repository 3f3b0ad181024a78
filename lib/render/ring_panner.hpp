#pragma once

#include <span>
#include <vector>

#include <objectaudio/space/layout.hpp>

namespace oa {

/// Vector base amplitude panning (Pulkki, 1997) on loudspeakers in the horizontal plane, at constant power.
/// Where they cover only the front, sounds from behind are mirrored into it. From 30 degrees above or below the
/// ring, a sound spreads, until at a pole it is on every loudspeaker alike.
class RingPanner {
 public:
  explicit RingPanner(const Layout& layout);

  /// Sets one gain for each channel of the layout.
  void pan(const Direction& direction, std::span<float> gains) const;

 private:
  struct RingSpeaker {
    double azimuth_deg = 0;
    int channel = 0;
  };

  void pan_on_ring(double azimuth_deg, std::span<float> gains) const;

  std::vector<RingSpeaker> ring_;  ///< By rising azimuth.
  bool front_only_ = false;
};

}  // namespace oa
