#include <numeric>

#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/gcc_estimator.hpp>

namespace oa {
namespace {

constexpr int step = AnalyticFilter::step;
/// Whitening spreads the filter by about this much on each side.
constexpr double spread_s = 0.02;
/// The noise is measured over at least this long, however near the two microphones are.
constexpr double least_search_s = 0.2;
/// The threshold lets through this many peaks of noise in a second.
constexpr double chance_peaks_per_s = 20;
/// Peaks nearer than this to a higher one are its own ripple.
constexpr double ripple_s = 0.006;

/// How many times a second the envelope of Gaussian noise rises through `height` standard deviations (Rice).
double crossing_rate(double bandwidth_hz, double height) {
  return std::sqrt(2 * pi) * bandwidth_hz * height * std::exp(-square(height) / 2);
}

}  // namespace

GccEstimator::GccEstimator(const ArrayModel& array, const AnalysisAudio& audio, const NoiseSpectra& noise_spectra,
                           double length_s)
    : DelayEstimator(array, audio, noise_spectra),
      length_s_(length_s),
      filter_(audio, spread_s, length_s + spread_s),
      waveform_(audio, noise_spectra, filter_.size()),
      tempering_(filter_.bins()),
      background_(filter_.bins()),
      matched_(filter_.bins()),
      noise_(filter_.bins()),
      bin_powers_(2, filter_.bins()),
      response_(filter_.bins()),
      correlation_((longest_search() + audio.reduced_samples(least_search_s)) / step + 4),
      power_(correlation_.size()),
      sorted_(correlation_.size()) {
  std::iota(bin_powers_[0].begin(), bin_powers_[0].end(), 0.0F);
  std::ranges::transform(bin_powers_[0], bin_powers_[1].begin(), square<float>);
}

bool GccEstimator::study_reference(Evidence& evidence) {
  if (!waveform_.measure(evidence.reference, length_s_)) {
    return false;
  }
  // Echoes and reverberation are noise with the sound's own spectrum. Counting them flattens a strong sound's.
  const double share = 0.01 / audio().reduced_samples(length_s_);
  const std::span<const Complex> spectrum = waveform_.spectrum();
  const auto smoothing = static_cast<float>(filter_.bin_hz() / 40);
  float power = 0;
  for (size_t bin = 0; bin < spectrum.size(); ++bin) {
    tempering_[bin] = power +=
        smoothing * (static_cast<float>(share) * power_of(spectrum[bin]) + NoiseFloor::least_power - power);
  }
  for (size_t bin = spectrum.size(); bin-- > 0;) {
    tempering_[bin] = power += smoothing * (tempering_[bin] - power);
  }

  evidence.frequency_hz = waveform_.frequency_hz();
  // A player in the way shades a click, but hardly a thump.
  evidence.level_deviation = evidence.frequency_hz < 600 ? 0.25 : 0.45;
  evidence.loss_chance = 0.05;
  ChannelEvidence& heard = evidence.channels[evidence.reference.channel];
  heard.noise = 1 / waveform_.snr();
  const double deviation_s = heard.noise / (2 * pi * design_response(evidence.reference.channel).bandwidth_hz);
  heard.arrivals.push_back(
      {.time_s = waveform_.onset_s(), .deviation_s = deviation_s, .amplitude = 1, .polarity = 1, .clear = true});
  return true;
}

GccEstimator::Response GccEstimator::design_response(int channel) {
  noise_spectra().interpolate(NoiseSpectra::Kind::recent, channel, filter_.bin_hz(), background_);
  const std::span<const Complex> spectrum = waveform_.spectrum();
  for (size_t bin = 0; bin < spectrum.size(); ++bin) {
    const float weight = 1 / (background_[bin] + tempering_[bin]);
    response_[bin] = std::conj(spectrum[bin]) * weight;
    matched_[bin] = power_of(spectrum[bin]) * weight;
    noise_[bin] = matched_[bin] * (weight * background_[bin]);
  }
  const double gain = sum_of(matched_);
  const std::array<double, 3> moments = {sum_of(noise_), dot(noise_, bin_powers_[0]), dot(noise_, bin_powers_[1])};
  // The reference's own waveform comes out as 1.
  const auto scale = static_cast<float>(1 / gain);
  for (Complex& bin : response_) {
    bin *= scale;
  }
  return {filter_.bin_hz() * std::sqrt(std::max(moments[2] / moments[0] - square(moments[1] / moments[0]), 1.0)),
          std::sqrt(moments[0] * filter_.size() / 2) / gain};
}

/// From the median, which the sound and its echoes hardly move.
double GccEstimator::measure_noise(std::span<const float> power) {
  constexpr size_t stride = 8;
  const std::span<float> sample = std::span(sorted_).first((power.size() + stride - 1) / stride);
  for (size_t index = 0; index < sample.size(); ++index) {
    sample[index] = power[index * stride];
  }
  return std::sqrt(median_of(sample) / (2 * std::numbers::ln2));
}

Arrival GccEstimator::describe_peak(int index, int64_t first, double noise) const {
  const double before = std::sqrt(power_[index - 1]);
  const double height = std::sqrt(power_[index]);
  const double after = std::sqrt(power_[index + 1]);
  const double offset = parabola_peak(before, height, after);
  // An analytic signal only turns forwards.
  const double turn = std::arg(times(correlation_[index + 1], std::conj(correlation_[index])) * -1.0F) + pi;
  const double step_s = step / audio().reduced_rate_hz();
  const double curvature = std::max(2 * height - before - after, 1e-6 * height) / height / square(step_s);
  // However strong the sound, two microphones never hear quite the same waveform.
  const double blur = std::hypot(noise / height, 0.05);
  return {.time_s = audio().time_s(static_cast<double>(first) + step * (index + offset)),
          .deviation_s = std::min(blur / std::sqrt(curvature), ripple_s),
          .amplitude = height,
          .polarity = std::cos(std::arg(correlation_[index]) + offset * turn)};
}

void GccEstimator::listen(int channel, ChannelEvidence& heard) {
  const Response response = design_response(channel);
  const int64_t last = audio().reduced_index(heard.until_s);
  const int64_t first = std::max(audio().reduced_index(std::min(heard.from_s, heard.until_s - least_search_s)),
                                 audio().reduced().begin()) -
                        step;
  const auto size = static_cast<int>(std::min<int64_t>((last - first) / step + 2, std::ssize(correlation_)));
  filter_.run(channel, first, response_, std::span(correlation_).first(size));
  const std::span<float> power = std::span(power_).first(size);
  std::ranges::transform(std::span(correlation_).first(size), power.begin(),
                         [](Complex value) { return power_of(value); });

  heard.noise = std::max({measure_noise(power), 0.5 * response.noise, 0.003 * std::sqrt(peak(power))});
  double least_height = 2;
  while (crossing_rate(response.bandwidth_hz, least_height) > chance_peaks_per_s) {
    least_height += 0.05;
  }
  heard.threshold = least_height * heard.noise;
  const auto threshold_power = static_cast<float>(square(heard.threshold));
  const int ripple = audio().reduced_samples(ripple_s) / step;
  const int skirt = audio().reduced_samples(length_s_ / 2) / step;
  const auto highest_within = [&](int index, int reach) {
    const int begin = std::max(index - reach, 0);
    return peak(power.subspan(begin, std::min(index + reach + 1, size) - begin));
  };
  for (int index = 1; index + 1 < size; ++index) {
    if (power[index] > threshold_power && power[index] > power[index - 1] && power[index] >= power[index + 1] &&
        power[index] >= highest_within(index, ripple) && power[index] >= 0.25F * highest_within(index, skirt)) {
      Arrival arrival = describe_peak(index, first, heard.noise);
      const double height = arrival.amplitude / heard.noise;
      arrival.clutter = crossing_rate(response.bandwidth_hz, height) * (square(height) - 1);
      arrival.clear = height > 7;
      if (heard.covers(arrival.time_s)) {
        add_arrival(heard, arrival);
      }
    }
  }
  count_rivals(heard);
}

}  // namespace oa
