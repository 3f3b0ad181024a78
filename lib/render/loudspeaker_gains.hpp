#pragma once

#include <objectaudio/render/gain_calculator.hpp>
#include <objectaudio/render/ring_panner.hpp>

namespace oa {

/// Gains for a horizontal layout. Objects are panned as points. A bed's channel plays from the loudspeaker of its
/// name, or is panned if there is none; its LFE plays only from an LFE. A field gives its omnidirectional channel to
/// all loudspeakers alike.
class LoudspeakerGains : public GainCalculator {
 public:
  explicit LoudspeakerGains(Layout layout) : layout_(std::move(layout)), panner_(layout_) {}

  int outputs() const override { return layout_.size(); }
  void calculate(const TrackInfo& track, const Placement& placement, const Viewpoint& viewpoint,
                 std::span<float> gains) const override;

 private:
  void route_bed_channel(const Loudspeaker& channel, const Placement& placement, const Viewpoint& viewpoint,
                         std::span<float> gains) const;

  Layout layout_;
  RingPanner panner_;
};

}  // namespace oa
