#include <objectaudio/detect/power_spectrum.hpp>
#include <objectaudio/dsp/units.hpp>

namespace oa {

PowerSpectrum::PowerSpectrum(double rate_hz, double window_s)
    : fft_(fast_fft_size(static_cast<int>(window_s * rate_hz)), FftUse::forward_only),
      bin_hz_(rate_hz / size()),
      window_(size()) {
  const double scale = 1 / std::sqrt(0.375 * size());
  for (int index = 0; index < size(); ++index) {
    window_[index] = static_cast<float>(scale * square(std::sin(pi * index / size())));
  }
}

void PowerSpectrum::measure(std::span<const float> samples, std::span<float> power) {
  std::ranges::transform(samples, window_, fft_.signal().begin(), std::multiplies{});
  fft_.forward();
  std::ranges::transform(fft_.spectrum().first(power.size()), power.begin(), [](Complex bin) { return power_of(bin); });
}

}  // namespace oa
