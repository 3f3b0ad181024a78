// Renders a scene to Ambisonics. Diffuse sound is panned to twelve virtual loudspeakers on an icosahedron, decorrelated
// there and then encoded, so it keeps its rough direction and its extent as it does on real loudspeakers.

#pragma once

#include <objectaudio/dsp/delay.hpp>
#include <objectaudio/render/ambisonic/ambisonic_gains.hpp>
#include <objectaudio/render/core/diffuse_path.hpp>
#include <objectaudio/render/core/scene_mixer.hpp>
#include <objectaudio/render/core/scene_renderer.hpp>

namespace oa {

struct AmbisonicOptions {
  int order = 3;
  AmbisonicConvention convention = AmbisonicConvention::ambix;
  DiffuseTiming diffuse = DiffuseTiming::aligned;
  /// `LowerOrders::apart` may be used only with the AmbiX convention.
  AmbisonicGains::LowerOrders lower_orders = AmbisonicGains::LowerOrders::mixed_in;

  /// Throws SettingsError if `order` is outside the range that `convention` supports.
  void check() const;
};

class AmbisonicRenderer : public SceneRenderer {
 public:
  explicit AmbisonicRenderer(const AmbisonicOptions& options);

  const AmbisonicGains& gains() const { return *gains_; }

  int outputs() const override { return mixer_.outputs(); }
  int latency_samples() const override { return direct_.samples(); }
  MutableAudioView render(const Frame& frame) override;
  void reset() override;
  bool is_memoryless() const override { return diffuse_.is_idle(); }

 private:
  AmbisonicRenderer(const AmbisonicOptions& options, const Layout& virtual_layout);

  std::shared_ptr<AmbisonicGains> gains_;
  SceneMixer mixer_;
  Delay direct_;              ///< Delays the direct sound to line up with the diffuse sound.
  SceneMixer virtual_mixer_;  ///< Pans the diffuse sound to the virtual loudspeakers.
  DiffusePath diffuse_;
  AudioBuffer virtual_gains_;  ///< A row of Ambisonic encoding gains for each virtual loudspeaker.
  std::optional<AmbixConverter> converter_;
  AudioBuffer converted_;
};

}  // namespace oa
