#pragma once

#include <vector>

#include <objectaudio/dsp/audio_fifo.hpp>
#include <objectaudio/dsp/units.hpp>

namespace oa {

/// A sample this large is taken to have been clipped.
inline constexpr float clipping_level = 0.98F;

/// The recent audio of some microphones, as it came and reduced to about 12 kHz, which holds all that tells a kick
/// or a whistle at a quarter of the cost. Reduced samples count from 0 at the start, and are not delayed.
class AnalysisAudio {
 public:
  /// It keeps at least `memory_s`, and takes blocks of up to `block_samples` without allocating.
  AnalysisAudio(int channels, int rate_hz, int64_t start, double memory_s, int block_samples);

  /// Samples that are not finite become silence.
  void append(AudioView audio);

  const AudioFifo& full() const { return full_; }
  const AudioFifo& reduced() const { return reduced_; }
  int channels() const { return full_.channels(); }
  int rate_hz() const { return rate_hz_; }
  int64_t start() const { return start_; }
  int factor() const { return factor_; }
  double reduced_rate_hz() const { return static_cast<double>(rate_hz_) / factor_; }
  /// Above this, the reduced audio is not to be trusted.
  double highest_hz() const { return (factor_ == 1 ? 0.48 : 0.43) * reduced_rate_hz(); }

  double time_s(double reduced_index) const {
    return (static_cast<double>(start_) + reduced_index * factor_) / rate_hz_;
  }
  int64_t reduced_index(double time_s) const {
    return std::llround((time_s * rate_hz_ - static_cast<double>(start_)) / factor_);
  }
  int reduced_samples(double span_s) const { return static_cast<int>(to_samples(span_s, reduced_rate_hz())); }

  /// Copies one channel of the reduced audio, with silence for whatever is not held.
  void read_reduced(int channel, int64_t position, std::span<float> to) const {
    reduced_.read(position, {to.data(), 1, static_cast<int>(to.size()), 0}, channel);
  }

  /// Whether a channel clips in the part of a stretch that is held.
  bool clips(int channel, double from_s, double until_s) const;

  /// How many samples of the input an output of the reduction needs beyond its own place.
  int reach() const { return static_cast<int>(taps_.size()) / 2; }

 private:
  int rate_hz_;
  int factor_;
  int64_t start_;
  int memory_samples_;
  std::vector<float> taps_;
  AudioFifo full_;
  AudioFifo reduced_;
};

}  // namespace oa
