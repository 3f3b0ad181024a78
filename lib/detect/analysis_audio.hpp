// The microphones' recent audio, both decimated and at the input rate. The locator searches the first, and makes its
// objects from the second.
#pragma once

#include <objectaudio/detect/decimated_audio.hpp>
#include <objectaudio/dsp/audio_ring.hpp>

namespace oa {

/// A sample of this magnitude or more counts as clipped. Full scale is 1.
inline constexpr float clipping_level = 0.98F;

class AnalysisAudio : public DecimatedAudio {
 public:
  /// The longest stretch that `full().view` can give.
  static constexpr double longest_view_s = 0.1;

  /// Keeps at least `memory_s` of audio. Appending up to `block_samples` at a time does not allocate.
  AnalysisAudio(int channels, int rate_hz, int64_t start, double memory_s, int block_samples);

  /// Appends and decimates `audio`. NaN and infinite samples become silence.
  void append(AudioView audio);

  const AudioRing& full() const { return full_; }

  /// True if `channel` reaches `clipping_level` between the two times. Only audio still in the buffer is checked.
  bool clips(int channel, double from_s, double until_s) const;

 private:
  AudioRing full_;
  AudioBuffer corrected_;  ///< A copy of a block that had invalid samples.
};

}  // namespace oa
