#pragma once

#include <cstdint>

#include <objectaudio/detect/noise_floor.hpp>
#include <objectaudio/detect/power_spectrum.hpp>

namespace oa {

/// A run of a spectrum's bins.
struct Band {
  int first = 0;
  int end = 0;

  int size() const { return end - first; }
  std::span<const float> of(std::span<const float> spectrum) const { return spectrum.subspan(first, size()); }
};

/// The last few rows of a series, by their number from its start.
class RecentRows {
 public:
  static constexpr int kept = 32;

  explicit RecentRows(int width) : rows_(kept, width) {}

  std::span<float> operator[](int64_t row) { return rows_[static_cast<int>(row & (kept - 1))]; }
  std::span<const float> operator[](int64_t row) const { return rows_[static_cast<int>(row & (kept - 1))]; }

 private:
  AudioBuffer rows_;
};

/// One microphone's last third of a second as spectra that overlap by half, and its background.
class Spectrogram {
 public:
  Spectrogram(const PowerSpectrum& shape, double highest_hz)
      : bin_hz_(shape.bin_hz()),
        bins_(static_cast<int>(highest_hz / bin_hz_)),
        frames_(bins_),
        floor_(bins_, frames_per_block) {}

  /// Says whether the floor changed.
  bool add(PowerSpectrum& spectrum, std::span<const float> samples) {
    const std::span<float> frame = frames_[count_++];
    spectrum.measure(samples, frame);
    return floor_.add(frame);
  }
  void settle() { floor_.settle(); }

  bool ready() const { return floor_.ready(); }
  int64_t count() const { return count_; }
  /// Before the first frame and after the last, it is the background.
  std::span<const float> operator[](int64_t frame) const {
    return frame < 0 || frame >= count_ ? floor() : frames_[frame];
  }
  std::span<const float> floor() const { return floor_.power(); }

  int bins() const { return bins_; }
  double bin_hz() const { return bin_hz_; }
  double frame_s() const { return 0.5 / bin_hz_; }
  /// The bins whose centres lie between two frequencies.
  Band band(double low_hz, double high_hz) const {
    const auto bin = [&](double hz) { return std::clamp(static_cast<int>(std::ceil(hz / bin_hz_)), 1, bins_); };
    return {bin(low_hz), bin(high_hz)};
  }

 private:
  static constexpr int frames_per_block = 8;

  double bin_hz_;
  int bins_;
  int64_t count_ = 0;
  RecentRows frames_;
  NoiseFloor floor_;
};

}  // namespace oa
