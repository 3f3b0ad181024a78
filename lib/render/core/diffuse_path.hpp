// Decorrelates the diffuse part of a scene's objects: filters each loudspeaker's signal with its own decorrelator, as
// in ITU-R BS.2127. For each frame, a SceneMixer fills `input`, and then `output` gives the result. The work is skipped
// while the scene has no diffuse sound.

#pragma once

#include <optional>

#include <objectaudio/dsp/filters/convolver.hpp>
#include <objectaudio/scene/frame.hpp>
#include <objectaudio/space/layout.hpp>

namespace oa {

class DiffusePath {
 public:
  explicit DiffusePath(const Layout& layout);

  /// The convolver's block delay plus the delay to the middle of the decorrelation filters.
  static int latency_samples();

  /// Starts a frame, and returns the bus that its diffuse sound must be panned to. Returns nullopt if the frame has no
  /// diffuse sound and the filters' tails have ended.
  std::optional<MutableAudioView> input(const Frame& frame);
  /// Filters the bus, or returns nullopt if `input` did. Call once for each frame. The audio is valid until the next.
  std::optional<AudioView> output();
  void reset();
  /// True if there is no diffuse sound, and the filters' tails have ended.
  bool is_idle() const { return ringing_samples_ <= 0; }

 private:
  Convolver decorrelators_;
  AudioBuffer panned_;
  AudioBuffer output_;
  bool has_input_ = false;
  int ringing_samples_ = 0;  ///< How much of the filters' tails is still to be output.
};

}  // namespace oa
