#include <utility>

#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>
#include <objectaudio/extract/noise_reducer.hpp>

namespace oa {
namespace {

struct ReductionTuning {
  /// The multiple of the crowd's power that is subtracted. The crowd's chance peaks stay under it, and would otherwise
  /// be left as "musical noise".
  float over_subtraction = 0;
  float min_gain = 0;
  /// The most that the crowd's power is taken to grow during the sound.
  float max_swell = 0;
};
/// A whistle stands far above the crowd in a few bins, so the others show how the crowd swells.
constexpr ReductionTuning whistle_reduction{.over_subtraction = 3, .min_gain = 0.05F, .max_swell = 10};
/// A shout shares its bins with the crowd, and is treated more gently.
constexpr ReductionTuning voice_reduction{.over_subtraction = 1.5, .min_gain = 0.2F, .max_swell = 1};

/// The band in which a swell is measured, where a crowd is strong.
constexpr double swell_low_hz = 400;
constexpr double swell_high_hz = 3500;
/// The weight of the newest window in the smoothed power.
constexpr float newest_window_weight = 0.5F;
constexpr float least_bin_power = 1e-30F;

}  // namespace

NoiseReducer::NoiseReducer(const ShortTimeFft& stft, int block_samples)
    : output_(1, stft, block_samples), crowd_(stft.bins()), power_(stft.bins()), ratios_(stft.bins()) {}

void NoiseReducer::start(SoundType type, const AudioRing& audio, int channel, int64_t onset, ShortTimeFft& stft) {
  type_ = type;
  channel_ = channel;
  reading_ = false;
  stft.background_before(audio, channel, onset, crowd_);
  power_ = crowd_;
}

float NoiseReducer::swell(double bin_hz) {
  const auto first = static_cast<size_t>(swell_low_hz / bin_hz);
  const std::span<float> ratios = std::span(ratios_).first(static_cast<size_t>(swell_high_hz / bin_hz) - first);
  for (size_t index = 0; index < ratios.size(); ++index) {
    ratios[index] = power_[first + index] / (crowd_[first + index] + least_bin_power);
  }
  return median_value(ratios);
}

void NoiseReducer::clean(std::span<Complex> spectrum, ShortTimeFft& stft) {
  const ReductionTuning& tuning = type_ == SoundType::whistle ? whistle_reduction : voice_reduction;
  std::ranges::transform(power_, stft.smoothed_power(spectrum), power_.begin(),
                         [](float before, float now) { return before + newest_window_weight * (now - before); });
  const float factor = tuning.over_subtraction * std::clamp(swell(stft.bin_hz()), 1.0F, tuning.max_swell);
  for (size_t bin = 0; bin < spectrum.size(); ++bin) {
    spectrum[bin] *= std::max(1 - factor * crowd_[bin] / (power_[bin] + least_bin_power), tuning.min_gain);
  }
}

void NoiseReducer::read(const AudioRing& audio, int64_t position, ShortTimeFft& stft, std::span<float> output) {
  if (!std::exchange(reading_, true)) {
    output_.reset(position);
  }
  const auto add_window = [&](int64_t first, MutableAudioView sums) {
    const std::span<Complex> spectrum = stft.analyse(audio, channel_, first);
    clean(spectrum, stft);
    stft.synthesise(spectrum, sums[0]);
  };
  std::ranges::copy(output_.read(position, static_cast<int>(output.size()), add_window)[0], output.begin());
}

}  // namespace oa
