#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/extract/short_time_fft.hpp>

namespace oa {
namespace {

/// Long enough to resolve a kick's thump and a whistle's tones, and shorter than the ear's memory of a click.
constexpr double stft_window_s = 0.04;
constexpr int background_windows = 10;

}  // namespace

ShortTimeFft::ShortTimeFft(int rate_hz)
    : rate_hz_(rate_hz),
      fft_(fast_fft_size(static_cast<int>(to_samples(stft_window_s, rate_hz)))),
      window_(size()),
      power_(bins() + 2),
      smoothed_(bins()) {
  // Analysis and synthesis each take half of the FFT's normalisation.
  for (int index = 0; index < size(); ++index) {
    window_[index] = static_cast<float>(std::sin(pi * (index + 0.5) / size()) / std::sqrt(size()));
  }
}

std::span<Complex> ShortTimeFft::analyse(const AudioRing& audio, int channel, int64_t position) {
  const std::span<float> signal = fft_.signal();
  audio.read(channel, position, signal);
  std::ranges::transform(signal, window_, signal.begin(), std::multiplies{});
  fft_.forward();
  return fft_.spectrum();
}

std::span<const float> ShortTimeFft::smoothed_power(std::span<const Complex> spectrum) {
  squared_magnitudes(spectrum, std::span(power_).subspan(1, spectrum.size()));
  power_.front() = power_[2];
  power_.back() = power_[power_.size() - 3];
  for (size_t bin = 0; bin < smoothed_.size(); ++bin) {
    smoothed_[bin] = (power_[bin] + power_[bin + 1] + power_[bin + 2]) * (1.0F / 3);
  }
  return smoothed_;
}

void ShortTimeFft::background_before(const AudioRing& audio, int channel, int64_t onset, std::span<float> power) {
  std::ranges::fill(power, 0.0F);
  for (int64_t window = 0; window < background_windows; ++window) {
    add_scaled(smoothed_power(analyse(audio, channel, onset - size() - window * hop())), 1.0F / background_windows,
               power);
  }
  remove_tones(power);
}

void ShortTimeFft::remove_tones(std::span<float> power) {
  // A tone is more than twice the median of the bins within a third of its frequency, which is wider than a trill.
  constexpr float max_over_median = 2;
  constexpr int step_bins = 8;
  std::ranges::copy(power, smoothed_.begin());
  for (int first = step_bins; first < bins(); first += step_bins) {
    const int from = first - first / 3;
    const int end = std::min(first + step_bins + first / 3, bins());
    const float most = max_over_median * median_value(std::span(smoothed_).subspan(from, end - from));
    for (float& value : power.subspan(first, std::min(step_bins, bins() - first))) {
      value = std::min(value, most);
    }
  }
}

void ShortTimeFft::synthesise(std::span<const Complex> spectrum, std::span<float> output) {
  if (spectrum.data() != fft_.spectrum().data()) {
    std::ranges::copy(spectrum, fft_.spectrum().begin());
  }
  fft_.inverse();
  const std::span<const float> signal = fft_.signal();
  for (size_t index = 0; index < signal.size(); ++index) {
    output[index] += signal[index] * window_[index];
  }
}

}  // namespace oa
