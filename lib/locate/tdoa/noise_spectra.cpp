#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/noise_spectra.hpp>
#include <objectaudio/locate/tdoa/simd/delay_kernels.hpp>

namespace oa {
namespace {

/// One window in this many is analysed, which gives a spectrum every 43 ms.
constexpr int windows_per_spectrum = 2;
/// The noise floor remembers twelve blocks of this many spectra, each 0.17 s long.
constexpr int spectra_per_block = 4;
/// The weight of each new spectrum in the recent mean, for a time constant of half a second.
constexpr float recent_weight = 0.08F;

}  // namespace

NoiseSpectra::NoiseSpectra(const AnalysisAudio& audio)
    : audio_(audio),
      spectrum_(audio.decimated_rate_hz()),
      power_(spectrum_.bins()),
      floors_(audio.channels(), NoiseFloor(spectrum_.bins(), spectra_per_block)),
      recent_(audio.channels(), spectrum_.bins()) {}

void NoiseSpectra::update() {
  for (; next_ + spectrum_.size() <= audio_.decimated().end();
       next_ += int64_t{windows_per_spectrum} * spectrum_.size()) {
    const AudioView window = audio_.decimated().view(next_, spectrum_.size());
    for (int channel = 0; channel < window.channels; ++channel) {
      spectrum_.measure(window[channel], power_);
      floors_[channel].add(power_);
      const std::span<const float> floor = floors_[channel].power();
      const std::span<float> recent = recent_[channel];
      for (size_t bin = 0; bin < recent.size(); ++bin) {
        recent[bin] = std::max(recent[bin] + recent_weight * (power_[bin] - recent[bin]), floor[bin]);
      }
    }
  }
}

void NoiseSpectra::settle() {
  for (NoiseFloor& floor : floors_) {
    floor.flush();
  }
}

double NoiseSpectra::mean_between(Kind kind, int channel, double low_hz, double high_hz) const {
  const auto bin = [&](double hz) {
    return std::clamp(static_cast<int>(std::lround(hz / spectrum_.bin_hz())), 0, spectrum_.bins() - 1);
  };
  return mean_of(spectrum(kind, channel).subspan(bin(low_hz), bin(high_hz) - bin(low_hz) + 1));
}

void NoiseSpectra::interpolate(Kind kind, int channel, double step_hz, std::span<float> power) const {
  interpolate_linearly(spectrum(kind, channel), static_cast<float>(step_hz / spectrum_.bin_hz()), NoiseFloor::min_power,
                       power);
}

}  // namespace oa
