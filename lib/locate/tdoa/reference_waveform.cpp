#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/reference_waveform.hpp>
#include <objectaudio/locate/tdoa/simd/delay_kernels.hpp>

namespace oa {
namespace {

struct WaveformTuning {
  /// The centre of the lowest octave.
  double lowest_band_hz = 70;
  /// The bands fade in over `low_fade_hz` from the bottom of hearing, and out over `high_fade_hz` below the highest
  /// frequency in the decimated audio.
  double lowest_hz = 20;
  double low_fade_hz = 30;
  double high_fade_hz = 400;
  /// The template starts this long before the candidate's time, which may be late by one frame of the detector.
  double lead_s = 0.012;
  /// The mean power over this time before the sound also counts as noise. It is scaled down by `lead_in_fraction`,
  /// since it is a noisy estimate.
  double lead_in_s = 0.06;
  float lead_in_fraction = 0.6F;
  /// The Wiener gain is zero below this ratio of power to noise. Such over-subtraction suppresses musical noise.
  float over_subtraction = 2;
  /// An octave with this squared signal-to-noise ratio is as likely noise as not. Fitted to crowd noise alone.
  double noise_snr_squared = 12;
  /// Nothing stands out if the octaves' squared signal-to-noise ratios sum to less than this.
  double min_snr_squared = 2;
  /// The onset is the moment at which this fraction of the sound's energy has passed.
  float onset_fraction = 0.05F;
  /// The gains smear an octave's spectrum, so it is cut off at this multiple of its centre frequency.
  double cutoff_ratio = 3;
  /// An octave fades out over the top 1 / `cutoff_steepness` of the frequencies below its cut-off.
  float cutoff_steepness = 6.0F;
  /// The power that sets the Wiener gain is averaged over at least `lead_s` divided by this, on each side.
  int min_smoothing_divisor = 6;
  /// Each end of the transform's input is tapered over its length divided by this.
  int taper_divisor = 16;
  /// The template's window fades in over `lead_s` divided by the first value, and out over its length divided by the
  /// second.
  double fade_in_divisor = 3.0;
  double fade_out_divisor = 2.0;
};
constexpr WaveformTuning shaping;

}  // namespace

ReferenceWaveform::ReferenceWaveform(const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, int fft_size,
                                     double length_s)
    : audio_(audio),
      noise_spectra_(noise_spectra),
      whole_(fft_size, FftUse::forward_only),
      octave_(fft_size / 2),
      lead_(audio.decimated_samples(shaping.lead_s) / 2),
      lead_in_(audio.decimated_samples(shaping.lead_in_s) / 2),
      background_(fft_size / 2),
      window_(lead_ + audio.decimated_samples(length_s) / 2),
      turns_(fft_size / 2),
      power_(lead_in_ + 2 * lead_ + window_.size()),
      power_sums_(power_.size() + 1),
      smoothed_(window_.size()),
      excess_(window_.size()),
      waveform_(fft_size / 2) {
  for (int index = 0; index < octaves; ++index) {
    design_octave(index);
  }
  const auto size = static_cast<int>(window_.size());
  for (int index = 0; index < size; ++index) {
    window_[index] = static_cast<float>(raised_cosine(shaping.fade_in_divisor * index / lead_) *
                                        raised_cosine(shaping.fade_out_divisor * (size - index) / (size - lead_)));
  }
  for (int index = 0; index < octave_.size(); ++index) {
    turns_[index] = std::polar(1.0, 2 * pi * index / octave_.size());
  }
}

void ReferenceWaveform::design_octave(int index) {
  Octave& octave = octaves_[index];
  const double bin_hz = audio_.decimated_rate_hz() / whole_.size();
  const double centre_hz = std::ldexp(shaping.lowest_band_hz, index);
  const double highest_hz = audio_.highest_hz();
  // An octave reaches to its neighbours' centres. The outer ones go on to the ends of the spectrum.
  octave.first_bin = index == 0 ? 1 : static_cast<int>(centre_hz / 2 / bin_hz);
  const double end_hz = index + 1 == octaves ? highest_hz : std::min(2 * centre_hz, highest_hz);
  for (int bin = octave.first_bin; bin * bin_hz < end_hz; ++bin) {
    const double hz = bin * bin_hz;
    const double place = std::clamp(std::log2(hz / shaping.lowest_band_hz), 0.0, octaves - 1.0);
    const double gain = raised_cosine((hz - shaping.lowest_hz) / shaping.low_fade_hz) *
                        raised_cosine((highest_hz - hz) / shaping.high_fade_hz) *
                        raised_cosine(1 - std::abs(place - index));
    octave.gains.push_back(static_cast<float>(gain / octave_.size()));
    octave.power_gains.push_back(static_cast<float>(square(gain)));
  }
  octave.width_bins = sum_of(octave.power_gains);
  const auto top = static_cast<int>(std::min(shaping.cutoff_ratio * centre_hz, highest_hz) / bin_hz);
  for (int bin = 0; bin < top; ++bin) {
    octave.cutoff.push_back(
        std::min(1.0F, shaping.cutoff_steepness * static_cast<float>(top - bin) / static_cast<float>(top)));
  }
}

double ReferenceWaveform::denoise(std::span<Complex> signal, float background, float samples_per_value) {
  const size_t first = signal.size() / 2 - lead_;
  // `power_` has the lead-in, a gap of `lead_` samples, the template, and `lead_` more samples for the smoothing.
  const int start = lead_in_ + lead_;
  squared_magnitudes(signal.subspan(first - start), power_);
  // A sound that began earlier, such as a whistle, counts as noise too.
  const float noise = std::max(background, shaping.lead_in_fraction * mean_of(std::span(power_).first(lead_in_)));

  const int reach = std::clamp(static_cast<int>(samples_per_value), lead_ / shaping.min_smoothing_divisor, lead_);
  running_sums(std::span(power_).subspan(start - reach), power_sums_);
  window_means(power_sums_.data(), 2 * reach + 1, smoothed_);
  const std::span<float> gains = smoothed_;
  std::ranges::transform(smoothed_, window_, gains.begin(),
                         [least = shaping.over_subtraction * noise](float power, float window) {
                           return window * (1 - least / std::max(power, least));
                         });
  const std::span<Complex> kept = signal.subspan(first, gains.size());
  std::ranges::transform(kept, gains, kept.begin(), std::multiplies{});
  std::ranges::fill(signal.first(first), Complex{});
  std::ranges::fill(signal.subspan(first + kept.size()), Complex{});

  const std::span<float> excess = std::span(power_).subspan(start, gains.size());
  std::ranges::transform(
      excess, gains, excess.begin(),
      [scale = 1 / (noise * samples_per_value)](float power, float gain) { return square(gain) * power * scale; });
  add_row(excess, excess_);
  return 2 * sum_of(excess);
}

double ReferenceWaveform::add_octave(const Octave& octave) {
  if (octave.width_bins < 1) {
    return 0;
  }
  const std::span<Complex> spectrum = octave_.spectrum();
  std::ranges::fill(spectrum, Complex{});
  std::ranges::transform(whole_.spectrum().subspan(octave.first_bin), octave.gains, spectrum.begin() + octave.first_bin,
                         std::multiplies{});
  octave_.inverse();
  const auto size = static_cast<float>(octave_.size());
  const float background = dot(octave.power_gains, std::span(background_).subspan(octave.first_bin)) * 2 / size;
  // The octave's signal has one independent value in `size / width_bins` samples.
  const double snr = denoise(octave_.signal(), background, size / octave.width_bins);
  if (snr == 0) {
    return 0;
  }
  // Some noise passes the Wiener gains, so weight the octave by the probability that it holds more than noise.
  const auto signal_probability = static_cast<float>(square(snr) / (square(snr) + square(shaping.noise_snr_squared)));
  octave_.forward();
  for (size_t bin = 0; bin < octave.cutoff.size(); ++bin) {
    waveform_[bin] += spectrum[bin] * (signal_probability * octave.cutoff[bin]);
  }
  return snr * square(signal_probability);
}

void ReferenceWaveform::move_onset_to_zero(int64_t centre) {
  const int size = octave_.size();
  const float total = sum_of(excess_);
  size_t passed = 0;
  for (float sum = 0; passed < excess_.size() && (sum += excess_[passed]) < shaping.onset_fraction * total;) {
    ++passed;
  }
  const int onset = size / 2 - lead_ + static_cast<int>(passed);
  onset_s_ = audio_.time_s(static_cast<double>(centre + int64_t{2} * onset - size));
  int turn = 0;
  for (Complex& bin : waveform_) {
    bin = times(bin, turns_[turn]);
    turn += turn + onset < size ? onset : onset - size;
  }
}

bool ReferenceWaveform::measure(int channel, double time_s) {
  const int64_t centre = audio_.decimated_index(time_s);
  const std::span<float> signal = whole_.signal();
  audio_.read_decimated(channel, centre - whole_.size() / 2, signal);
  const int taper = whole_.size() / shaping.taper_divisor;
  for (int index = 0; index < taper; ++index) {
    const float gain = static_cast<float>(index) / static_cast<float>(taper);
    signal[index] *= gain;
    signal[signal.size() - 1 - index] *= gain;
  }
  whole_.forward();

  std::ranges::fill(waveform_, Complex{});
  std::ranges::fill(excess_, 0.0F);
  noise_spectra_.interpolate(NoiseSpectra::Kind::steady, channel, audio_.decimated_rate_hz() / whole_.size(),
                             background_);
  double total = 0;
  double moment = 0;
  for (int octave = 0; octave < octaves; ++octave) {
    const double snr = add_octave(octaves_[octave]);
    total += snr;
    moment += snr * octave;
  }
  if (total < shaping.min_snr_squared) {
    return false;
  }
  snr_ = std::sqrt(total);
  frequency_hz_ = shaping.lowest_band_hz * std::exp2(moment / total);
  move_onset_to_zero(centre);
  return true;
}

}  // namespace oa
