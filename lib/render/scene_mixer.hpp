#pragma once

#include <array>
#include <memory>
#include <vector>

#include <objectaudio/render/gain_calculator.hpp>
#include <objectaudio/scene/frame.hpp>

namespace oa {

/// Applies a calculator's gains to the tracks of a frame, with the crossfades that the frame asks for.
/// It remembers gains only to save work: a frame renders the same whatever came before it.
class SceneMixer {
 public:
  explicit SceneMixer(std::unique_ptr<const GainCalculator> calculator) : calculator_(std::move(calculator)) {}

  int outputs() const { return calculator_->outputs(); }

  /// Overwrites `output`, which has `outputs()` channels and the frame's length.
  void render(const Frame& frame, MutableAudioView output);

 private:
  struct KnownGains {
    bool valid = false;
    TrackInfo track;
    Placement placement;
    Viewpoint viewpoint;
    std::vector<float> gains;
  };
  /// The two ends of a track's crossfade. The end of one is usually the start of the next.
  using Memory = std::array<KnownGains, 2>;

  const KnownGains& gains_for(const TrackInfo& track, Placement placement, const Viewpoint& viewpoint, Memory& memory,
                              const KnownGains* keep) const;

  std::unique_ptr<const GainCalculator> calculator_;
  std::vector<Memory> memories_;
};

}  // namespace oa
