// One channel's recent short-time power spectra (STFT frames) and its noise floor, which all the onset detectors share.
#pragma once

#include <array>
#include <cstdint>

#include <objectaudio/detect/spectrum/noise_floor.hpp>
#include <objectaudio/detect/spectrum/power_spectrum.hpp>
#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>
#include <objectaudio/dsp/audio_fifo.hpp>
#include <objectaudio/dsp/prefetch.hpp>

namespace oa {

struct HertzRange {
  double low_hz = 0;
  double high_hz = 0;
};

/// The bins of a spectrum from `first` up to but excluding `end`.
struct Band {
  int first = 0;
  int end = 0;

  int size() const { return end - first; }
  std::span<const float> of(std::span<const float> spectrum) const { return spectrum.subspan(first, size()); }
};

/// Fills `mean` with the mean of the `count` rows (at most 16) that end with `last_row`, starting at `first_column`.
template <class Rows>
void mean_of_rows(const Rows& rows, int64_t last_row, int count, int first_column, std::span<float> mean) {
  std::array<const float*, 16> starts;
  for (int back = 0; back < count; ++back) {
    starts[back] = &rows[last_row - back][first_column];
  }
  column_means(std::span(starts).first(count), mean);
}

/// A ring buffer of the last `kept` rows of a series, such as spectra. Rows are indexed from the start of the series.
class RecentRows {
 public:
  static constexpr int kept = 32;

  explicit RecentRows(int width) : width_(width), rows_(kept, in_whole_cache_lines(width)) {}

  std::span<float> operator[](int64_t row) { return rows_[static_cast<int>(row & (kept - 1))].first(width_); }
  std::span<const float> operator[](int64_t row) const {
    return rows_[static_cast<int>(row & (kept - 1))].first(width_);
  }

 private:
  size_t width_;
  AudioBuffer rows_;
};

/// Holds about a third of a second of frames, which overlap by half.
class Spectrogram {
 public:
  /// The noise floor is updated once in this many frames (about 85 ms), so its twelve blocks span a second.
  static constexpr int frames_per_block = 8;

  Spectrogram(const PowerSpectrum& shape, double highest_hz)
      : bin_hz_(shape.bin_hz()),
        bins_(static_cast<int>(highest_hz / bin_hz_)),
        frames_(bins_),
        floor_(bins_, frames_per_block) {}

  /// Transforms `samples` and appends the frame. `update_floor` must follow before the next one.
  void add(PowerSpectrum& spectrum, std::span<const float> samples) {
    const std::span<float> frame = frames_[count_++];
    prefetch(frames_[count_]);
    spectrum.measure(samples, frame);
  }
  /// Gives the newest frame to the noise floor. Returns true if the floor was updated.
  bool update_floor() { return floor_.add(frames_[count_ - 1]); }
  void flush() { floor_.flush(); }

  bool ready() const { return floor_.ready(); }
  int64_t count() const { return count_; }
  /// The power spectrum of a frame. An index before the first frame or after the last gives the noise floor.
  std::span<const float> operator[](int64_t frame) const {
    return frame < 0 || frame >= count_ ? floor() : frames_[frame];
  }
  std::span<const float> floor() const { return floor_.power(); }
  int64_t floor_updates() const { return floor_.updates(); }

  /// Fills `power` with the mean of the `count` frames (at most 16) that end with `last_frame`, from `first_bin` on.
  void mean(int64_t last_frame, int count, int first_bin, std::span<float> power) const {
    mean_of_rows(*this, last_frame, count, first_bin, power);
  }

  int bins() const { return bins_; }
  double bin_hz() const { return bin_hz_; }
  double frame_s() const { return 0.5 / bin_hz_; }
  /// The bins whose centres lie between two frequencies.
  Band band(double low_hz, double high_hz) const {
    const auto bin = [&](double hz) { return std::clamp(static_cast<int>(std::ceil(hz / bin_hz_)), 1, bins_); };
    return {bin(low_hz), bin(high_hz)};
  }
  Band band(const HertzRange& range) const { return band(range.low_hz, range.high_hz); }

 private:
  double bin_hz_;
  int bins_;
  int64_t count_ = 0;
  RecentRows frames_;
  NoiseFloor floor_;
};

}  // namespace oa
