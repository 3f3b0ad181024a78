// A ring buffer of a stream's latest planar audio, addressed by sample position. Unlike `AudioFifo`, it never moves its
// contents and needs little more memory than it holds, which suits a history of seconds. Its first samples are repeated
// after its end, so that a short stretch can be read in place wherever it lies.
#pragma once

#include <cstdint>

#include <objectaudio/dsp/audio_view.hpp>

namespace oa {

class AudioRing {
 public:
  /// Holds at least the last `samples`. The first sample that is appended gets the stream position `start`.
  AudioRing(int channels, int64_t start, int samples, int longest_view);

  void append(AudioView audio);

  /// Fills `to` with one channel's audio from `position` on. Positions that the ring does not hold read as silence.
  void read(int channel, int64_t position, std::span<float> to) const;
  /// One channel's samples from `first`, which the ring must hold, up to `end` or to where the ring wraps round.
  std::span<const float> run_from(int channel, int64_t first, int64_t end) const;
  /// A view of at most `longest_view` samples that the ring holds. It is valid until the next `append`.
  AudioView view(int64_t position, int samples) const { return storage_.view().slice(index_of(position), samples); }

  int channels() const { return storage_.channels(); }
  int64_t begin() const { return std::max(start_, end_ - capacity_); }
  int64_t end() const { return end_; }

 private:
  int index_of(int64_t position) const { return static_cast<int>((position - start_) % capacity_); }

  int capacity_;
  AudioBuffer storage_;
  int64_t start_;
  int64_t end_;
};

}  // namespace oa
