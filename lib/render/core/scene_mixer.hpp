// Mixes the tracks of a frame to the outputs, with the gains of a GainCalculator, ramped linearly through each
// crossfade. As in ITU-R BS.2127, one set of gains feeds two buses: one of direct sound, and one of diffuse sound.

#pragma once

#include <objectaudio/render/core/batch_mixer.hpp>
#include <objectaudio/render/core/gain_tracker.hpp>

namespace oa {

class SceneMixer {
 public:
  /// Each bus has `outputs()` channels and the frame's length, or is nullopt if that part of the sound is not wanted.
  struct Buses {
    std::optional<MutableAudioView> direct;
    std::optional<MutableAudioView> diffuse;
  };

  explicit SceneMixer(std::shared_ptr<GainCalculator> calculator) : gains_(std::move(calculator)) {}

  int outputs() const { return gains_.outputs(); }

  /// Overwrites the buses. Call for every frame, even with no bus, so that changes of viewpoint are followed.
  void render(const Frame& frame, const Buses& buses);
  /// Renders only the direct sound.
  void render(const Frame& frame, MutableAudioView output) { render(frame, Buses{.direct = output}); }
  void reset() { gains_.reset(); }

 private:
  GainTracker gains_;
  BatchMixer direct_;
  BatchMixer diffuse_;
};

}  // namespace oa
