// A first-in, first-out buffer of planar audio, addressed by sample position in the stream. The samples are contiguous
// in memory, so they can be read in place. It allocates only when it must hold more than it ever has.
#pragma once

#include <cstdint>

#include <objectaudio/dsp/audio_view.hpp>

namespace oa {

/// Rounds a number of samples up to whole cache lines. Channels of that length all start on a cache line.
constexpr int in_whole_cache_lines(int samples) {
  constexpr int line_samples = cache_line_bytes / sizeof(float);
  return (samples + line_samples - 1) / line_samples * line_samples;
}

class AudioFifo {
 public:
  /// Empties the buffer. The next sample that is appended gets the stream position `position`.
  void reset(int channels, int64_t position);
  void reserve(int samples);

  /// Lengthens the buffer by `samples`, and returns the new samples for the caller to fill.
  MutableAudioView extend(int samples);
  void append(AudioView audio) { copy(audio, extend(audio.samples)); }
  void drop_before(int64_t position);

  /// Fills `to` with the audio from `position` on. Positions that the buffer does not hold read as silence.
  void read(int64_t position, MutableAudioView to, int first_channel = 0) const;

  /// A view of samples that the buffer holds, without copying. It is valid until the next `extend` or `reserve`.
  AudioView view(int64_t position, int samples) const {
    return storage_.view().slice(head_ + static_cast<int>(position - begin_), samples);
  }
  MutableAudioView view(int64_t position, int samples) {
    return storage_.view().slice(head_ + static_cast<int>(position - begin_), samples);
  }

  int channels() const { return storage_.channels(); }
  int64_t begin() const { return begin_; }
  int64_t end() const { return begin_ + size_; }

 private:
  AudioBuffer storage_;
  int64_t begin_ = 0;  ///< The stream position of the oldest sample.
  int head_ = 0;       ///< The index of the oldest sample in `storage_`.
  int size_ = 0;
};

}  // namespace oa
