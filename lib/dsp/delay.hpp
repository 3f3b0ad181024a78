#pragma once

#include <objectaudio/dsp/audio_fifo.hpp>

namespace oa {

/// A delay by whole samples, which is filled and read in place.
class Delay {
 public:
  Delay(int channels, int samples) : samples_(samples) {
    fifo_.reset(channels, 0);
    reset();
  }

  void reset() {
    fifo_.reset(fifo_.channels(), 0);
    silence(fifo_.extend(samples_));
    block_samples_ = 0;
  }

  /// Room for the next block, for the caller to fill.
  MutableAudioView input(int samples) {
    fifo_.drop_before(fifo_.end() - samples_);
    block_samples_ = samples;
    return fifo_.extend(samples);
  }

  /// What comes out meanwhile. The caller may change it.
  MutableAudioView output() { return fifo_.view(fifo_.begin(), block_samples_); }

  /// The same with a shorter delay, for a caller that changes none.
  AudioView tap(int delay_samples) const {
    return fifo_.view(fifo_.begin() + samples_ - delay_samples, block_samples_);
  }

  /// The block, with what it holds from before.
  MutableAudioView all() { return fifo_.view(fifo_.begin(), samples_ + block_samples_); }

  int samples() const { return samples_; }

 private:
  AudioFifo fifo_;
  int samples_;
  int block_samples_ = 0;
};

}  // namespace oa
