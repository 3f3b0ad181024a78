#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>
#include <objectaudio/dsp/fft_kernels.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/extract/combiner.hpp>

namespace oa {
namespace {

constexpr double lowest_octave_hz = 62.5;
/// The window in which the microphones are compared lasts `attack_s`, and starts `attack_lead_s` before the onset.
constexpr double attack_s = 0.045;
constexpr double attack_lead_s = 0.005;
/// Padding on each side of the sound, which keeps the filters' ringing from wrapping round in the FFT.
constexpr double margin_s = 0.025;
constexpr int noise_windows = 3;  ///< The noise is averaged over this many windows before the sound.
constexpr float min_power = 1e-20F;
/// The floor of the Wiener gain: an octave is attenuated by at most 20 dB.
constexpr float min_gain = 0.1F;

}  // namespace

Combiner::Combiner(int rate_hz, int lead_samples, int length_samples)
    : lead_samples_(lead_samples),
      attack_lead_samples_(static_cast<int>(to_samples(attack_lead_s, rate_hz))),
      margin_samples_(static_cast<int>(to_samples(margin_s, rate_hz))),
      attack_(fast_fft_size(static_cast<int>(to_samples(attack_s, rate_hz))), FftUse::forward_only),
      whole_(fast_fft_size(length_samples + 2 * margin_samples_)),
      window_(to_samples(attack_s, rate_hz)),
      attack_blends_(attack_.size(), rate_hz),
      whole_blends_(whole_.size(), rate_hz),
      first_attack_(attack_.spectrum().size()),
      parts_(2 * first_attack_.size()),
      products_(first_attack_.size()),
      sum_(whole_.spectrum().size()) {
  const auto size = static_cast<double>(window_.size());
  for (size_t index = 0; index < window_.size(); ++index) {
    const auto at = static_cast<double>(index);
    window_[index] =
        static_cast<float>(raised_cosine(at / attack_lead_samples_) * raised_cosine(2 * (size - at) / size));
  }
  const float values_per_bin = energy(window_) / static_cast<float>(attack_.size());
  independent_values_ = attack_blends_.sum(std::vector(first_attack_.size(), values_per_bin));
  // The lowest octave is also credited with the bin at 0 Hz, which is in no sum.
  independent_values_.front() += values_per_bin;
}

Combiner::Blends::Blends(int fft_size, int rate_hz) : lower_weights(fft_size / 2 + 1), upper_weights(lower_weights) {
  starts.fill(1);
  for (size_t bin = 1; bin < upper_weights.size(); ++bin) {
    const double place =
        std::clamp(std::log2(static_cast<double>(bin) * rate_hz / fft_size / lowest_octave_hz), 0.0, octaves - 1.0);
    const int lower = std::min(static_cast<int>(place), octaves - 2);
    upper_weights[bin] = static_cast<float>(raised_cosine(place - lower));
    lower_weights[bin] = 1 - upper_weights[bin];
    std::fill(starts.begin() + lower + 1, starts.end(), bin + 1);
  }
}

Combiner::PerOctave<float> Combiner::Blends::sum(std::span<const float> values) const {
  PerOctave<float> sums{};
  for (size_t lower = 0; lower + 1 < sums.size(); ++lower) {
    const std::span<const float> run = values.subspan(starts[lower], starts[lower + 1] - starts[lower]);
    sums[lower] += dot(run, std::span(lower_weights).subspan(starts[lower]));
    sums[lower + 1] += dot(run, std::span(upper_weights).subspan(starts[lower]));
  }
  return sums;
}

void Combiner::transform(const AudioRing& audio, int channel, int64_t position) {
  const std::span<float> signal = attack_.signal();
  audio.read(channel, position, signal.first(window_.size()));
  std::ranges::fill(std::ranges::transform(window_, signal, signal.begin(), std::multiplies{}).out, signal.end(), 0.0F);
  attack_.forward();
}

Combiner::PerOctave<float> Combiner::attack_power() {
  squared_magnitudes(attack_.spectrum(), std::span(parts_).first(first_attack_.size()));
  return attack_blends_.sum(parts_);
}

Combiner::PerOctave<Complex> Combiner::cross_spectrum_with_first() {
  multiply_spectra(attack_.spectrum(), first_attack_, products_);
  to_split_complex(products_, parts_);
  PerOctave<Complex> sums{};
  std::ranges::transform(attack_blends_.sum(parts_), attack_blends_.sum(std::span(parts_).subspan(products_.size())),
                         sums.begin(), [](float real, float imaginary) { return Complex(real, imaginary); });
  return sums;
}

Combiner::PerOctave<float> Combiner::noise_before(const AudioRing& audio, const Source& source) {
  PerOctave<float> noise{};
  for (int window = 1; window <= noise_windows; ++window) {
    transform(audio, source.channel, source.onset - margin_samples_ - window * std::ssize(window_));
    std::ranges::transform(noise, attack_power(), noise.begin(),
                           [](float sum, float power) { return sum + power / noise_windows + min_power; });
  }
  return noise;
}

void Combiner::add_filtered(const AudioRing& audio, const Source& source, const PerOctave<Complex>& gains) {
  audio.read(source.channel, source.onset - lead_samples_ - margin_samples_, whole_.signal());
  whole_.forward();
  const std::span<const Complex> spectrum = whole_.spectrum();
  const auto& [starts, lower_weights, upper_weights] = whole_blends_;
  for (size_t lower = 0; lower + 1 < gains.size(); ++lower) {
    const Complex below = gains[lower];
    const Complex above = gains[lower + 1];
    for (size_t bin = starts[lower]; bin < starts[lower + 1]; ++bin) {
      sum_[bin] += times(spectrum[bin], below * lower_weights[bin] + above * upper_weights[bin]);
    }
  }
}

double Combiner::combine(const AudioRing& audio, std::span<const Source> sources, std::span<float> result) {
  const PerOctave<float> first_noise = noise_before(audio, sources.front());
  transform(audio, sources.front().channel, sources.front().onset - attack_lead_samples_);
  std::ranges::transform(attack_.spectrum(), first_attack_.begin(), [](Complex bin) { return std::conj(bin); });
  const PerOctave<float> first_power = attack_power();

  // Each source's weights relative to the first source, and the ratio of the sum's SNR to the first source's.
  std::array<PerOctave<Complex>, max_combined> weights{};
  weights.front().fill(1);
  PerOctave<float> snr_gain{};
  snr_gain.fill(1);
  for (size_t index = 1; index < sources.size(); ++index) {
    const PerOctave<float> noise = noise_before(audio, sources[index]);
    transform(audio, sources[index].channel, sources[index].onset - attack_lead_samples_);
    const PerOctave<Complex> cross = cross_spectrum_with_first();
    const PerOctave<float> power = attack_power();
    for (int octave = 0; octave < octaves; ++octave) {
      const float first = first_power[octave] + min_power;
      const float coherent = power_of(cross[octave] / first) * first;
      // Power that is incoherent with the first source counts as noise, whether it is the crowd or a different
      // waveform.
      const float residual = std::max(noise[octave], power[octave] - coherent);
      const float by_chance = residual / (independent_values_[octave] + 1);
      const Complex ratio = cross[octave] / first * std::max(1 - 2 * by_chance / (coherent + min_power), 0.0F);
      weights[index][octave] = std::conj(ratio) * (first_noise[octave] / residual);
      snr_gain[octave] += power_of(ratio) * (first_noise[octave] / residual);
    }
  }

  double noise_left = 0;
  PerOctave<float> scales{};
  for (int octave = 0; octave < octaves; ++octave) {
    const float noise = first_noise[octave] / snr_gain[octave];
    const float sound = std::max(first_power[octave] - first_noise[octave], 0.0F);
    const float gain = std::max(sound / (sound + noise), min_gain);
    scales[octave] = gain / snr_gain[octave] / static_cast<float>(whole_.size());
    noise_left += 2 * square(gain) * noise / (static_cast<float>(attack_.size()) * energy(window_));
  }
  std::ranges::fill(sum_, Complex{});
  for (size_t index = 0; index < sources.size(); ++index) {
    std::ranges::transform(weights[index], scales, weights[index].begin(), std::multiplies{});
    add_filtered(audio, sources[index], weights[index]);
  }
  std::ranges::copy(sum_, whole_.spectrum().begin());
  whole_.inverse();
  std::copy_n(&whole_.signal()[margin_samples_], result.size(), result.begin());
  return noise_left;
}

}  // namespace oa
