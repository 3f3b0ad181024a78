#pragma once

#include <objectaudio/dsp/delay.hpp>
#include <objectaudio/render/diffuse_path.hpp>
#include <objectaudio/render/scene_renderer.hpp>

namespace oa {

struct LoudspeakerOptions {
  /// Nearer loudspeakers are delayed and turned down, to sound as far away as the farthest.
  bool compensate_distance = true;
  DiffuseTiming diffuse = DiffuseTiming::aligned;
};

/// What a loudspeaker's feed goes through last.
struct Trim {
  float gain = 1;
  int delay_samples = 0;

  bool operator==(const Trim&) const = default;
};

std::vector<Trim> trims_for(const Layout& layout, int rate_hz, bool compensate_distance);

/// Plays a scene on any layout.
class LoudspeakerRenderer : public SceneRenderer {
 public:
  LoudspeakerRenderer(const Layout& layout, int rate_hz, const LoudspeakerOptions& options = {});

  int outputs() const override { return mixer_.outputs(); }
  int latency_samples() const override { return direct_.samples(); }
  MutableAudioView render(const Frame& frame) override;
  void reset() override;

 private:
  LoudspeakerRenderer(const Layout& layout, int rate_hz, const LoudspeakerOptions& options,
                      const std::shared_ptr<GainCalculator>& gains);

  SceneMixer mixer_;
  Delay direct_;
  DiffusePath diffuse_;
  std::vector<Trim> trims_;
  std::optional<Delay> distances_;  ///< Unless the trims do nothing.
};

}  // namespace oa
