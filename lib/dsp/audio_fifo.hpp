#pragma once

#include <cstdint>

#include <objectaudio/dsp/audio_view.hpp>

namespace oa {

/// A stretch of a stream, addressed by sample position. It allocates only to hold more than it ever has.
class AudioFifo {
 public:
  /// Empties it; the next sample appended is at `position`.
  void reset(int channels, int64_t position);
  void reserve(int samples);

  /// Room for `samples` more, for the caller to fill.
  MutableAudioView extend(int samples);
  void append(AudioView audio) { copy(audio, extend(audio.samples)); }
  void drop_before(int64_t position);

  /// Copies from `position` on, with silence for whatever is not held.
  void read(int64_t position, MutableAudioView to, int first_channel = 0) const;

  /// A stretch that is held, in place. It lasts until the next `extend`.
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
  int64_t begin_ = 0;
  int head_ = 0;
  int size_ = 0;
};

}  // namespace oa
