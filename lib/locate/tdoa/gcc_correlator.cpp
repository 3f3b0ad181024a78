#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/gcc_correlator.hpp>
#include <objectaudio/locate/tdoa/simd/delay_kernels.hpp>

namespace oa {
namespace {

constexpr int step = AnalyticFilter::step;

struct GccTuning {
  /// Whitening lengthens the filter's impulse response by about this much on each side.
  double spread_s = 0.02;
  /// The noise is measured over at least this long, however near the two microphones are.
  double min_search_s = 0.2;
  /// The threshold is set so that noise exceeds it this many times a second. Weaker peaks would carry almost no
  /// evidence.
  double false_alarms_per_s = 20;
  /// A peak within this time of a higher one is a ripple on that peak. It is half a period of a thump.
  double ripple_s = 0.006;
  /// A peak is a side lobe if it has less than this fraction of the highest power within half the sound's length.
  float side_lobe_fraction = 0.25F;
  /// Echoes and reverberation count as noise with the sound's own spectrum, at this fraction of its power (-20 dB) and
  /// smoothed over this width. That term turns the matched filter into a whitening one for strong sounds.
  double self_noise_fraction = 0.01;
  double self_noise_smoothing_hz = 40;
  /// A peak's width is measured as if the noise were this fraction of its height, which is about how much real paths
  /// change a waveform.
  double mismatch = 0.3;
  /// The floor of the measured noise, as a fraction of what the background spectrum predicts.
  double min_noise_fraction = 0.5;
  /// A second floor of the measured noise, as a fraction of the highest peak (-50 dB).
  double dynamic_range = 0.003;
  /// The floor of the carrier's phase advance, in radians per sample. It corresponds to about 50 Hz.
  double min_phase_step_rad = 0.05;
  /// A peak is clear above this many standard deviations, which noise reaches less than once in a football match.
  double clear_height = 7;
  /// The fraction of the correlated length within which most of a sound's energy has arrived.
  double needed_fraction = 0.6;
  /// The threshold starts at this many standard deviations, and rises in these steps until noise crosses it seldom
  /// enough.
  double min_threshold_height = 2;
  double threshold_height_step = 0.05;
  /// The floor of a peak's second difference, relative to its height. It keeps the width of a flat peak finite.
  double min_relative_curvature = 1e-6;
};
constexpr GccTuning gcc;

/// The moments of the likelihood of the delay, round one peak.
struct Spread {
  double mass = 0;       ///< The peak's equivalent width in samples: the sum of the likelihoods over the peak's.
  double mean = 0;       ///< The mean delay, in samples from the peak.
  double deviation = 0;  ///< The RMS distance of the delay from the peak, in samples.
};

/// Takes the moments of the likelihood within `reach` samples of a peak. A thump with a faint click has a broad peak
/// with a fine ripple on it. Its curvature alone would claim the click's precision, though noise may favour any ripple.
Spread spread_around(std::span<const float> power, int peak_index, int reach, double noise) {
  // The log likelihood is x = -(peak's power - power) / (2 noise²). In place of exp(x), the weight is the cheaper max(1
  // + x / 4, 0)², which has about the same variance round a parabolic peak.
  const auto slope = static_cast<float>(1 / (8 * square(noise)));
  const float base = 1 - slope * power[peak_index];
  const int first = std::max(peak_index - reach, 0);
  const int end = std::min(peak_index + reach + 1, static_cast<int>(power.size()));
  const auto [mass, moment, second_moment] =
      squared_ramp_moments(power.subspan(first, end - first), base, slope, static_cast<float>(first - peak_index));
  return {mass, moment / mass, std::sqrt(second_moment / mass)};
}

/// Runs a one-pole low-pass filter along an even number of values, in place. It takes two values in each step, which
/// halves the chain of operations that wait for each other.
template <class Iterator>
void smooth_along(Iterator first, Iterator end, float weight, float state) {
  const float kept = 1 - weight;
  for (; first != end; first += 2) {
    const float added = weight * first[0];
    first[0] = kept * state + added;
    first[1] = state = square(kept) * state + (kept * added + weight * first[1]);
  }
}

/// How many times a second the envelope of Gaussian noise rises through `height` standard deviations (Rice, 1945).
double crossing_rate(double bandwidth_hz, double height) {
  return std::sqrt(2 * pi) * bandwidth_hz * height * std::exp(-square(height) / 2);
}

}  // namespace

double noise_peak_density(double height) {
  // The density has its maximum at a height of √3. Hold it there, so that a lower peak does not count as rarer.
  const double squared = std::max(square(height), 3.0);
  return (squared - 1) * std::exp(-squared / 2);
}

GccCorrelator::GccCorrelator(const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, double length_s,
                             double longest_search_s)
    : audio_(audio),
      noise_spectra_(noise_spectra),
      length_s_(length_s),
      filter_(audio, gcc.spread_s, length_s + gcc.spread_s),
      waveform_(audio, noise_spectra, filter_.size(), length_s),
      self_noise_(filter_.bins()),
      background_(filter_.bins()),
      colouration_(filter_.bins(), 1),
      response_(filter_.bins()),
      correlation_(audio.decimated_samples(longest_search_s + gcc.min_search_s) / step + 4),
      power_(correlation_.size()),
      noise_sample_(correlation_.size()) {}

bool GccCorrelator::analyse_reference(double time_s, Evidence& evidence) {
  if (!waveform_.measure(evidence.reference.channel, time_s)) {
    return false;
  }
  const double scale = gcc.self_noise_fraction / audio_.decimated_samples(length_s_);
  squared_magnitudes(waveform_.spectrum(), self_noise_);
  for (float& power : self_noise_) {
    power = static_cast<float>(scale) * power + NoiseFloor::min_power;
  }
  const auto smoothing = static_cast<float>(filter_.bin_hz() / gcc.self_noise_smoothing_hz);
  smooth_along(self_noise_.begin(), self_noise_.end(), smoothing, 0);
  smooth_along(self_noise_.rbegin(), self_noise_.rend(), smoothing, self_noise_.back());

  evidence.frequency_hz = waveform_.frequency_hz();
  ChannelEvidence& heard = evidence.channels[evidence.reference.channel];
  heard.noise = 1 / waveform_.snr();
  design_response(evidence.reference.channel, {});
  Arrival& arrival =
      heard.arrivals.emplace_back(Arrival{.time_s = waveform_.onset_s(), .amplitude = 1, .polarity = 1, .clear = true});
  arrival.cue(Cue::waveform) = {arrival.time_s, heard.noise / (2 * pi * bandwidth_hz_), 1 / (2 * pi * bandwidth_hz_)};
  const double period_s = 1 / waveform_.frequency_hz();
  arrival.cue(Cue::phase) = {arrival.time_s, period_s * heard.noise / (2 * pi), period_s};
  return true;
}

double GccCorrelator::needed_s() const { return gcc.needed_fraction * length_s_; }

double GccCorrelator::design_response(int channel, std::span<const float> colouration) {
  noise_spectra_.interpolate(NoiseSpectra::Kind::recent, channel, filter_.bin_hz(), background_);
  std::ranges::copy(colouration, colouration_.begin());
  const auto [gain, noise] =
      design_matched_filter({waveform_.spectrum(), colouration_, background_, self_noise_}, response_);
  std::fill_n(colouration_.begin(), colouration.size(), 1.0F);
  // Normalise the filter so that the reference channel's own waveform gives a peak of 1.
  apply_ramp({reinterpret_cast<float*>(response_.data()), 2 * response_.size()}, 1 / gain, 1 / gain);
  const std::array<double, 3> moments = {noise[0], noise[1], noise[2]};
  bandwidth_hz_ =
      filter_.bin_hz() * std::sqrt(std::max(moments[2] / moments[0] - square(moments[1] / moments[0]), 1.0));
  return std::sqrt(moments[0] * filter_.size() / 2) / gain;
}

/// Estimates the noise's standard deviation from the median power, which the sound and its echoes hardly move. For a
/// Rayleigh envelope, the median power is 2 ln 2 times the variance.
double GccCorrelator::measure_noise(std::span<const float> power) {
  constexpr size_t stride = 8;
  const std::span<float> sample = std::span(noise_sample_).first((power.size() + stride - 1) / stride);
  for (size_t index = 0; index < sample.size(); ++index) {
    sample[index] = power[index * stride];
  }
  return std::sqrt(median_value(sample) / (2 * std::numbers::ln2));
}

Arrival GccCorrelator::describe_peak(std::span<const float> power, int index, int64_t first, double noise,
                                     float sign) const {
  const double before = std::sqrt(power[index - 1]);
  const double height = std::sqrt(power[index]);
  const double after = std::sqrt(power[index + 1]);
  const double offset = parabolic_peak_offset(before, height, after);
  // The phase advance per sample, from 0 to 2π, since an analytic signal has only positive frequencies.
  const double phase_step = std::arg(times(correlation_[index + 1], std::conj(correlation_[index])) * -1.0F) + pi;
  const double step_s = step / audio_.decimated_rate_hz();
  const double curvature =
      std::max(2 * height - before - after, gcc.min_relative_curvature * height) / height / square(step_s);
  const int reach = audio_.decimated_samples(gcc.ripple_s) / step;
  const Spread by_noise = spread_around(power, index, reach, noise);
  const Spread by_mismatch = spread_around(power, index, reach, gcc.mismatch * height);
  const double centre = by_noise.deviation > 1 ? by_noise.mean : offset;
  const double time_s = audio_.time_s(static_cast<double>(first) + step * (index + centre));
  const double peak_phase = std::arg(correlation_[index]);
  Arrival arrival{.time_s = time_s,
                  .amplitude = height,
                  .clutter = noise_peak_density(height / noise) / (by_noise.mass * step_s),
                  .polarity = std::cos(peak_phase + offset * phase_step),
                  .clear = height > gcc.clear_height * noise};
  // For a peak that is narrower than a sample, the standard deviation is the Cramér-Rao bound given by its curvature.
  const double width_s = std::min(1 / std::sqrt(curvature), gcc.ripple_s);
  arrival.cue(Cue::waveform) = {time_s, std::max(by_noise.deviation * step_s, width_s * noise / height),
                                std::max(by_mismatch.deviation * step_s / gcc.mismatch, width_s)};

  const double period_s = 2 * pi * step_s / std::max(phase_step, gcc.min_phase_step_rad);
  const double cycles = (peak_phase + centre * phase_step) / (2 * pi) + (sign < 0 ? 0.5 : 0);
  // The probability of a cycle slip: the nearest crest is the wrong one if the envelope's peak is out by half a period.
  const double slip_probability = 2 * normal_cdf(-period_s / (2 * arrival.cue(Cue::waveform)->deviation_s));
  arrival.cue(Cue::phase) = {time_s - period_s * (cycles - std::rint(cycles)),
                             period_s * std::sqrt(square(noise / height / (2 * pi)) + slip_probability), period_s};
  return arrival;
}

void GccCorrelator::find_peaks(int channel, std::span<const float> colouration, bool inverted, ChannelEvidence& heard) {
  const double predicted_noise = design_response(channel, colouration);
  const int64_t last = audio_.decimated_index(heard.until_s);
  const int64_t first = std::max(audio_.decimated_index(std::min(heard.from_s, heard.until_s - gcc.min_search_s)),
                                 audio_.decimated().begin()) -
                        step;
  const auto size = static_cast<int>(std::min<int64_t>((last - first) / step + 2, std::ssize(correlation_)));
  filter_.run(channel, first, response_, std::span(correlation_).first(size));
  const std::span<float> power = std::span(power_).first(size);
  squared_magnitudes(correlation_, power);

  heard.noise = std::max(
      {measure_noise(power), gcc.min_noise_fraction * predicted_noise, gcc.dynamic_range * std::sqrt(peak(power))});
  double min_height = gcc.min_threshold_height;
  while (crossing_rate(bandwidth_hz_, min_height) > gcc.false_alarms_per_s) {
    min_height += gcc.threshold_height_step;
  }
  heard.threshold = min_height * heard.noise;
  const auto threshold_power = static_cast<float>(square(heard.threshold));
  const int ripple = audio_.decimated_samples(gcc.ripple_s) / step;
  const int skirt = audio_.decimated_samples(length_s_ / 2) / step;
  const auto highest_within = [&](int index, int reach) {
    const int begin = std::max(index - reach, 0);
    return peak(power.subspan(begin, std::min(index + reach + 1, size) - begin));
  };
  const auto next_from = [&](int index) { return next_local_maximum(power, index, threshold_power); };
  for (int index = next_from(1); index + 1 < size; index = next_from(index + 1)) {
    if (power[index] > power[index - 1] && power[index] >= highest_within(index, ripple) &&
        power[index] >= gcc.side_lobe_fraction * highest_within(index, skirt)) {
      if (const Arrival arrival = describe_peak(power, index, first, heard.noise, inverted ? -1 : 1);
          heard.covers(arrival.time_s)) {
        heard.add(arrival);
      }
    }
  }
}

}  // namespace oa
