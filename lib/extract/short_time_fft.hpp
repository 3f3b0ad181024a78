// The short-time Fourier transform (STFT), and its inverse by weighted overlap-add. The windows are sine windows of
// about 40 ms that overlap by half, so unchanged spectra give back the signal exactly. They are read from audio that is
// already in a buffer, which is why no delay is added.
#pragma once

#include <vector>

#include <objectaudio/dsp/audio_fifo.hpp>
#include <objectaudio/dsp/audio_ring.hpp>
#include <objectaudio/dsp/fft.hpp>

namespace oa {

class ShortTimeFft {
 public:
  explicit ShortTimeFft(int rate_hz);

  int size() const { return fft_.size(); }
  int hop() const { return size() / 2; }
  int bins() const { return hop() + 1; }
  int rate_hz() const { return rate_hz_; }
  double hop_s() const { return static_cast<double>(hop()) / rate_hz_; }
  double bin_hz() const { return static_cast<double>(rate_hz_) / size(); }

  /// The spectrum of the window that starts at the stream's `position`. It is valid until the next call of any method.
  std::span<Complex> analyse(const AudioRing& audio, int channel, int64_t position);
  /// The power in each bin, averaged with its two neighbours. It is valid until the next call of this method.
  std::span<const float> smoothed_power(std::span<const Complex> spectrum);
  /// Writes the mean of `smoothed_power` over the quarter of a second before `onset`. Tones are left out of
  /// it, since they may be an earlier blast of the whistle that follows.
  void background_before(const AudioRing& audio, int channel, int64_t onset, std::span<float> power);
  /// Adds the window with this spectrum to `output`, which has `size()` samples.
  void synthesise(std::span<const Complex> spectrum, std::span<float> output);

 private:
  void remove_tones(std::span<float> power);

  int rate_hz_;
  RealFft fft_;
  std::vector<float> window_;
  std::vector<float> power_;  ///< Has one more value at each end, which mirrors its neighbour.
  std::vector<float> smoothed_;
};

/// The output of an inverse STFT: sums overlapping windows, and gives them out in blocks of any length.
class OverlapAdder {
 public:
  /// `read` allocates nothing for blocks of up to `block_samples`.
  OverlapAdder(int channels, const ShortTimeFft& stft, int block_samples) : hop_(stft.hop()) {
    sums_.reset(channels, 0);
    sums_.reserve(2 * (block_samples + 2 * stft.size()));
  }

  /// Starts again, with `position` as the first sample that will be read.
  void reset(int64_t position) {
    sums_.reset(sums_.channels(), position - hop_);
    silence(sums_.extend(hop_));
  }

  /// Returns the next block, which is valid until the next call. `add_window(first, sums)` is called for each window
  /// that is needed, and adds the window that starts at position `first` to `sums`.
  template <class AddWindow>
  AudioView read(int64_t position, int samples, AddWindow add_window) {
    sums_.drop_before(std::min(position, sums_.end() - hop_));
    while (sums_.end() - hop_ < position + samples) {
      const int64_t first = sums_.end() - hop_;
      silence(sums_.extend(hop_));
      add_window(first, sums_.view(first, 2 * hop_));
    }
    return sums_.view(position, samples);
  }

 private:
  int hop_;
  AudioFifo sums_;
};

}  // namespace oa
