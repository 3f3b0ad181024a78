// A sliding buffer of the microphones' recent audio, decimated to about 12 kHz. That keeps the band that identifies a
// kick or a whistle, and at 48 kHz costs a quarter as much to analyse.
#pragma once

#include <vector>

#include <objectaudio/dsp/audio_fifo.hpp>
#include <objectaudio/dsp/units.hpp>

namespace oa {

/// Input samples are indexed by stream position. Decimated samples are indexed from 0 at `start`, and the delay of
/// the anti-aliasing filter is compensated.
class DecimatedAudio {
 public:
  /// Keeps at least `memory_s` of audio. Appending up to `block_samples` at a time does not allocate.
  DecimatedAudio(int channels, int rate_hz, int64_t start, double memory_s, int block_samples);

  /// Decimates `audio`. NaN and infinite samples count as silence, and the result is true if there were any.
  bool append(AudioView audio);

  const AudioFifo& decimated() const { return decimated_; }
  int channels() const { return decimated_.channels(); }
  int rate_hz() const { return rate_hz_; }
  int64_t start() const { return start_; }
  /// The stream position after the last input sample.
  int64_t end() const { return end_; }
  /// The decimation factor: input samples per decimated sample.
  int factor() const { return factor_; }
  double decimated_rate_hz() const { return static_cast<double>(rate_hz_) / factor_; }
  /// The upper limit of the decimated audio's usable band. Higher frequencies are attenuated or aliased.
  double highest_hz() const { return (factor_ == 1 ? 0.48 : 0.43) * decimated_rate_hz(); }

  double time_s(double index) const { return (static_cast<double>(start_) + index * factor_) / rate_hz_; }
  int64_t decimated_index(double time_s) const {
    return std::llround((time_s * rate_hz_ - static_cast<double>(start_)) / factor_);
  }
  int decimated_samples(double span_s) const { return static_cast<int>(to_samples(span_s, decimated_rate_hz())); }

  /// Copies one channel of the decimated audio from index `position`. Samples outside the buffer read as silence.
  void read_decimated(int channel, int64_t position, std::span<float> to) const {
    decimated_.read(position, {to.data(), 1, static_cast<int>(to.size()), 0}, channel);
  }

  /// The look-ahead of the anti-aliasing filter, in input samples: half of its length.
  int look_ahead_samples() const { return static_cast<int>(taps_.size()) / 2; }

 private:
  int rate_hz_;
  int factor_;
  int64_t start_;
  int kept_samples_;  ///< The number of decimated samples that are kept.
  std::vector<float> taps_;
  int64_t end_;
  AudioBuffer unfinished_;  ///< Each channel starts with the input that the filter has not finished with.
  /// The filter's input for one channel at a time, which therefore stays in the first-level cache.
  AlignedVector<float> line_;
  AudioFifo decimated_;
};

}  // namespace oa
