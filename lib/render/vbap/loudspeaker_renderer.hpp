// Renders a scene to any loudspeaker layout, with the structure of ITU-R BS.2127: a direct path and a decorrelated
// diffuse path, summed and then trimmed for each loudspeaker. Both paths get their gains from LoudspeakerGains, which
// the constructor creates. For another panning law, make it create another GainCalculator.

#pragma once

#include <objectaudio/dsp/delay.hpp>
#include <objectaudio/render/core/diffuse_path.hpp>
#include <objectaudio/render/core/scene_mixer.hpp>
#include <objectaudio/render/core/scene_renderer.hpp>
#include <objectaudio/render/core/trims.hpp>

namespace oa {

struct LoudspeakerOptions {
  /// If true, nearer loudspeakers are delayed and attenuated to match the farthest.
  bool compensate_distance = true;
  DiffuseTiming diffuse = DiffuseTiming::aligned;
};

class LoudspeakerRenderer : public SceneRenderer {
 public:
  LoudspeakerRenderer(const Layout& layout, int rate_hz, const LoudspeakerOptions& options = {});

  int outputs() const override { return mixer_.outputs(); }
  int latency_samples() const override { return direct_.samples(); }
  MutableAudioView render(const Frame& frame) override;
  void reset() override;
  bool is_memoryless() const override { return diffuse_.is_idle() && !trimmer_.has_delays(); }

 private:
  SceneMixer mixer_;
  Delay direct_;  ///< Delays the direct sound to line up with the diffuse sound.
  DiffusePath diffuse_;
  Trimmer trimmer_;
};

}  // namespace oa
