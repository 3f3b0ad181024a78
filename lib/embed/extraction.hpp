#pragma once

#include <memory>
#include <optional>

#include <objectaudio/detect/sound_type.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/scene/frame.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// Turns a rig's microphones into a scene, as `opaedetect ! tdoalocate` does: an object and an event for each sound on
/// the pitch. Frames start at position 0, and do not depend on how the audio is cut into blocks.
class SceneExtractor {
 public:
  /// Without `types`, it looks for the sport's own.
  SceneExtractor(const Rig& rig, int rate_hz, Sport sport = Sport::football, std::optional<SoundTypes> types = {});
  SceneExtractor(SceneExtractor&& other) noexcept;
  SceneExtractor& operator=(SceneExtractor&& other) noexcept;
  ~SceneExtractor();

  /// From 0 to 1; it starts at 0.5.
  void set_sensitivity(double sensitivity);
  /// From the first sample of a frame going in to that frame coming out.
  double latency_s() const;

  /// Takes one channel for each microphone; if the rig has `numbered_channels`, any more are ignored. Samples that are
  /// not finite count as silence.
  void process(AudioView audio, FrameSink& sink);
  /// Gives the rest, so that the frames add up to exactly the input's length. No audio may follow.
  void finish(FrameSink& sink);

  /// Weaknesses of the rig, then each fault of a microphone as it is found.
  const Warnings& warnings() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace oa
