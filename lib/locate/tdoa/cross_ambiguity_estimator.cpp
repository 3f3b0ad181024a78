#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/cross_ambiguity_estimator.hpp>

namespace oa {
namespace {

constexpr int samples_per_sum = AmbiguityFunction::samples_per_sum;
constexpr int lag_step = AmbiguityFunction::lag_step;

struct ToneTuning {
  /// The width of the band round the strongest tone. It holds the tones of a whistle's other chambers, and its trill.
  double tone_band_hz = 1000;
  double envelope_rate_hz = 1500;
  /// The length of both windows of the STA/LTA detector. It holds a whole beat of a pea whistle's trill.
  double rise_span_s = 0.05;
  /// The STA/LTA ratio that an onset must exceed.
  double min_onset_ratio = 1.8;
  /// The stretch that is matched, before and after an onset. It ends before echoes and reverberation have built up.
  double match_before_s = 0.03;
  double match_after_s = 0.08;
  /// The largest lag that is tried, since the onsets at two microphones may mark different moments of the whistle.
  double max_lag_s = 0.03;
  /// The audio that is demodulated before and after the searched interval, to cover the windows and lags above.
  double margin_before_s = 0.08;
  double margin_after_s = 0.13;
  /// The largest error of a candidate's time.
  double candidate_slack_s = 0.05;
  /// The largest relative Doppler shift: between a microphone ahead of a referee who sprints at 6 m/s and one behind.
  double max_doppler_fraction = 0.035;
  /// A lag further than this from the best one belongs to another peak, such as the next beat of the trill.
  double own_peak_s = 0.008;
  /// The time from a whistle's start to the middle of the matched stretch, used to correct for Doppler time stretch.
  double stretch_centre_s = 0.05;
  /// The standard deviation of the time-stretch correction, as a fraction of it, since whistles differ.
  double stretch_uncertainty = 0.4;
  /// Odd lags are matched only next to even lags that reach this fraction of the best match's power.
  double refining_fraction = 0.7;
  /// The weight of the unmatched power in the noise variance. That power is mostly echo, which is far from white.
  double misfit_weight = 8;
  /// The floor of the noise variance relative to the total power: no match is better than -40 dB.
  double min_misfit = 1e-4;
  /// The variance that interpolating the lag adds, in squared samples of the envelope.
  double interpolation_variance = 0.008;
  /// The standard deviation of the reference channel's own time of arrival.
  double reference_deviation_s = 0.00007;
  /// An onset's clutter density, per second and neper, is `min_clutter` + `dissimilar_clutter` exp(-`similarity_slope`
  /// similarity). These and the next two values were fitted to recorded whistles in the simulated stadium.
  double min_clutter = 0.1;
  double dissimilar_clutter = 20;
  double similarity_slope = 7;
  /// The faintest onset has 1 + this many times the clutter of a strong one.
  double faint_factor = 5;
  /// A faint onset on top of another sound has up to 1 + this many times the clutter of one on the steady background.
  double max_overlap_factor = 20;
  /// An arrival is clear above this STA/LTA ratio and this similarity to the reference.
  double clear_ratio = 5;
  double clear_similarity = 0.3;
  /// Whistles buried in the crowd are looked for only if the reference is this far above its background.
  double clean_reference_db = 16;
  /// The factor by which the matched power must rise at a buried whistle's start.
  double min_matched_rise = 2.5;
  /// The clutter density of an arrival that is buried in the crowd is `min_buried_clutter` + `faint_buried_clutter`
  /// (`min_matched_rise` / rise)⁴, where rise is the factor by which its matched power rose.
  double min_buried_clutter = 0.3;
  double faint_buried_clutter = 30;
  /// Each earlier arrival that is at least as strong adds this clutter density, since the later one may be its echo.
  double echo_clutter = 2;
  /// Early reflections from the fronts of the stands add this much more clutter just after an arrival. It falls as 1 /
  /// (1 + t / `early_echo_s`)².
  double early_echo_clutter = 8;
  double early_echo_s = 0.1;
  /// The probability that a microphone misses a whistle that it should hear, as behind a wall of players.
  double miss_probability = 0.08;
  /// The floor of the estimated signal energy, as a fraction of the total. It keeps the similarity finite.
  double min_signal_fraction = 1e-3;
};
constexpr ToneTuning tone;

}  // namespace

CrossAmbiguityEstimator::CrossAmbiguityEstimator(const EstimatorInputs& inputs)
    : DelayEstimator(inputs),
      step_(static_cast<int>(std::lround(audio().decimated_rate_hz() / tone.envelope_rate_hz))),
      matched_samples_((samples(tone.match_before_s) + samples(tone.match_after_s)) / samples_per_sum *
                       samples_per_sum),
      real_taps_(static_cast<size_t>(filter_multiple) * (step_ / 2)),
      imaginary_taps_(real_taps_.size()),
      envelope_(samples(longest_search_s()) +
                samples(tone.margin_before_s + tone.margin_after_s + 2 * tone.candidate_slack_s) + 4),
      power_(envelope_.size() + filter_multiple),
      imaginary_(power_.size()),
      matched_(power_.size()),
      input_(power_.size() * step_ + real_taps_.size()),
      reference_(samples(tone.match_before_s) + samples(tone.match_after_s) + 2 * samples(tone.max_lag_s)),
      reference_energies_(reference_.size() + 1),
      matches_(2 * samples(tone.max_lag_s) + 1),
      onsets_(samples(tone.rise_span_s), samples(tone.rise_span_s), static_cast<int>(envelope_.size())),
      peaks_(envelope_.size()) {}

double CrossAmbiguityEstimator::needed_s() const { return tone.match_after_s; }

void CrossAmbiguityEstimator::design_filter() {
  const int half = static_cast<int>(real_taps_.size()) / 2;
  const double rate_hz = audio().decimated_rate_hz();
  for (int tap = -half; tap < half; ++tap) {
    const double phase = pi * tone.tone_band_hz * tap / rate_hz;
    const double gain = (tap == 0 ? 1 : std::sin(phase) / phase) * raised_cosine(1 - std::abs(1.0 * tap / half)) *
                        tone.tone_band_hz / rate_hz;
    real_taps_[tap + half] = static_cast<float>(gain * std::cos(2 * pi * frequency_hz_ * tap / rate_hz));
    imaginary_taps_[tap + half] = static_cast<float>(-gain * std::sin(2 * pi * frequency_hz_ * tap / rate_hz));
  }
}

double CrossAmbiguityEstimator::background_power(int channel) const {
  return noise_spectra().mean_between(NoiseSpectra::Kind::steady, channel, frequency_hz_ - tone.tone_band_hz / 2,
                                      frequency_hz_ + tone.tone_band_hz / 2) *
         (energy(real_taps_) + energy(imaginary_taps_));
}

void CrossAmbiguityEstimator::demodulate(int channel, int64_t first, int size) {
  const size_t filtered = static_cast<size_t>(size + filter_multiple - 1) / filter_multiple * filter_multiple;
  audio().read_decimated(channel, first - std::ssize(real_taps_) / 2,
                         std::span(input_).first(filtered * step_ + real_taps_.size()));
  filter_and_decimate(input_.data(), real_taps_, step_, std::span(power_).first(filtered));
  filter_and_decimate(input_.data(), imaginary_taps_, step_, std::span(imaginary_).first(filtered));
  for (int index = 0; index < size; ++index) {
    envelope_[index] = {power_[index], imaginary_[index]};
    power_[index] = power_of(envelope_[index]);
  }
}

bool CrossAmbiguityEstimator::analyse_reference(Evidence& evidence) {
  const Candidate& reference = evidence.reference;
  frequency_hz_ = reference.frequency_hz;
  design_filter();
  const int64_t first = audio().decimated_index(reference.time_s - tone.candidate_slack_s - tone.margin_before_s);
  const int size = samples(tone.margin_before_s + tone.margin_after_s + 2 * tone.candidate_slack_s);
  demodulate(reference.channel, first, size);
  const int lead = samples(tone.match_before_s) + samples(tone.max_lag_s);
  StaLtaDetector::Onset onset;
  for (const StaLtaDetector::Onset& rise :
       onsets_.find(std::span(power_).first(size), background_power(reference.channel), tone.min_onset_ratio)) {
    if (rise.ratio > onset.ratio && rise.index >= lead && rise.index - lead + std::ssize(reference_) <= size) {
      onset = rise;
    }
  }
  if (onset.ratio == 0) {
    // A whistle that swells slowly has no distinct onset nearby, so use the candidate's own time.
    const int index = samples(tone.candidate_slack_s + tone.margin_before_s);
    const double before =
        std::max<double>(mean_of(std::span(power_).subspan(index - onsets_.before(), onsets_.before())),
                         background_power(reference.channel));
    const double after = mean_of(std::span(power_).subspan(index, onsets_.after()));
    onset = {index, after / before, after - before, before};
  }
  if (onset.ratio < tone.min_onset_ratio) {
    return false;
  }
  std::copy_n(&envelope_[onset.index - lead], reference_.size(), reference_.begin());
  for (size_t index = 0; index < reference_.size(); ++index) {
    reference_energies_[index + 1] = reference_energies_[index] + power_of(reference_[index]);
  }
  reference_power_ = onset.added_power;
  search_buried_ = reference.strength_db > tone.clean_reference_db;

  evidence.frequency_hz = frequency_hz_;
  evidence.level_deviation = array().scatter.tone_level_deviation;
  evidence.miss_probability = tone.miss_probability;
  ChannelEvidence& heard = evidence.channels[reference.channel];
  heard.noise = std::sqrt(onset.power_before / reference_power_ / onsets_.after());
  Arrival& arrival = heard.arrivals.emplace_back(Arrival{.amplitude = 1, .clear = true});
  arrival.cue(Cue::tone) = {audio().time_s(static_cast<double>(first + int64_t{onset.index} * step_)),
                            tone.reference_deviation_s, 1 / tone.tone_band_hz};
  arrival.fuse_cues(array().scatter);
  return true;
}

double CrossAmbiguityEstimator::doppler_bin_hz() const {
  return audio().decimated_rate_hz() / (step_ * samples_per_sum * AmbiguityFunction::transform_size);
}

std::span<const AmbiguityFunction::Peak> CrossAmbiguityEstimator::peaks_along(std::span<const Complex> window,
                                                                              std::span<const Complex> signal,
                                                                              int count) {
  const std::span<AmbiguityFunction::Peak> peaks = std::span(peaks_).first(count);
  ambiguity_.find_peaks(window, signal, static_cast<int>(tone.max_doppler_fraction * frequency_hz_ / doppler_bin_hz()),
                        peaks);
  return peaks;
}

double CrossAmbiguityEstimator::reference_energy(int first) const {
  return reference_energies_[first + matched_samples_] - reference_energies_[first] + NoiseFloor::min_power;
}

void CrossAmbiguityEstimator::match_lags(std::span<const Complex> heard, int first_lag, int last_lag) {
  // The longer the lag, the earlier the stretch of the reference that `heard` is matched with.
  const int last = static_cast<int>(matches_.size()) - 1;
  const double bin_hz = doppler_bin_hz();
  int lag = last_lag;
  for (const AmbiguityFunction::Peak& peak :
       peaks_along(heard, std::span(reference_).subspan(last - last_lag), (last_lag - first_lag) / lag_step + 1)) {
    matches_[lag] = {square<double>(peak.height) / reference_energy(last - lag), peak.bin * bin_hz};
    lag -= lag_step;
  }
}

/// Fills `matches_`. It matches the even lags first, and then the odd lags where a neighbour is near the best. Any
/// other odd lag takes the match of the lag before it.
void CrossAmbiguityEstimator::match_all_lags(std::span<const Complex> heard) {
  const int lags = static_cast<int>(matches_.size());
  match_lags(heard, 0, lags - 1);
  double best_power = 0;
  for (int lag = 0; lag < lags; lag += lag_step) {
    best_power = std::max(best_power, matches_[lag].power);
  }
  const auto is_wanted = [&](int odd_lag) {
    return std::max(matches_[odd_lag - 1].power, matches_[odd_lag + 1].power) > tone.refining_fraction * best_power;
  };
  int first = lags;
  int last = 0;
  for (int lag = 1; lag < lags; lag += lag_step) {
    first = is_wanted(lag) ? std::min(first, lag) : first;
    last = is_wanted(lag) ? lag : last;
  }
  if (first <= last) {
    match_lags(heard, first, last);
  }
  for (int lag = 1; lag < lags; lag += lag_step) {
    matches_[lag] = matches_[is_wanted(lag) ? lag : lag - 1];
  }
}

Arrival CrossAmbiguityEstimator::match(const StaLtaDetector::Onset& rise, int64_t first, double background) {
  const int before = samples(tone.match_before_s);
  const int size = matched_samples_;
  const int lags = static_cast<int>(matches_.size());
  match_all_lags(std::span(envelope_).subspan(rise.index - before, size));
  const auto best = static_cast<int>(std::ranges::max_element(matches_, {}, &Match::power) - matches_.begin());
  const Match& found = matches_[best];
  const double offset = best > 0 && best + 1 < lags
                            ? parabolic_peak_offset(matches_[best - 1].power, found.power, matches_[best + 1].power)
                            : 0;

  // The spread of the likelihood over the lags gives the standard deviation.
  const double total = sum_of(std::span(power_).subspan(rise.index - before, size));
  const double noise = std::min(rise.power_before, total / size);
  const double misfit = std::max((total - found.power) / size - noise, 0.0);
  const double variance = 2 * noise + tone.misfit_weight * misfit + tone.min_misfit * total / size;
  double weights = 0;
  double near_weights = 0;
  double spread = 0;
  const int own_peak = samples(tone.own_peak_s);
  for (int lag = 0; lag < lags; ++lag) {
    const double weight = std::exp(static_cast<float>((matches_[lag].power - found.power) / variance));
    weights += weight;
    if (std::abs(lag - best) <= own_peak) {
      near_weights += weight;
      spread += weight * square(lag - best);
    }
  }
  const double step_s = step_ / audio().decimated_rate_hz();
  // A Doppler shift also stretches the whistle in time, so correct from the middle of the match to the whistle's start.
  const double stretch_s = tone.stretch_centre_s * found.shift_hz / frequency_hz_;
  const int index = rise.index + best - lags / 2;
  const double similarity =
      std::min(found.power / std::max(total - noise * size, tone.min_signal_fraction * total), 1.0);
  // Clutter is likelier if the onset is unlike the reference, is faint, or lies on top of a sound that began earlier.
  const double faintness = std::exp(tone.min_onset_ratio - rise.ratio);
  const double dissimilar = tone.min_clutter + tone.dissimilar_clutter * std::exp(-tone.similarity_slope * similarity);
  const double faint = 1 + tone.faint_factor * faintness;
  const double overlap = 1 + std::min(rise.power_before / background - 1, tone.max_overlap_factor) * faintness;
  Arrival arrival{.amplitude = std::sqrt(rise.added_power / reference_power_),
                  .clutter = dissimilar * faint * overlap * weights / near_weights,
                  .clear = rise.ratio > tone.clear_ratio && similarity > tone.clear_similarity,
                  .coherence = similarity};
  arrival.cue(Cue::tone) = {audio().time_s(static_cast<double>(first) + (index + offset) * step_) + stretch_s,
                            std::hypot(step_s * std::sqrt(spread / near_weights + tone.interpolation_variance),
                                       tone.stretch_uncertainty * stretch_s),
                            1 / tone.tone_band_hz};
  arrival.fuse_cues(array().scatter);
  return arrival;
}

/// Adds arrivals that are too faint for the STA/LTA detector, by matching the reference all along the searched
/// interval. Matching gains about 10 dB.
void CrossAmbiguityEstimator::find_buried_arrivals(int64_t first, int size, double background, ChannelEvidence& heard) {
  const int before = samples(tone.match_before_s);
  const int length = matched_samples_;
  const int count = (size - length) / lag_step;
  const int span = samples(tone.match_after_s) / lag_step;
  if (count <= span) {
    return;
  }
  const std::span<float> matched = std::span(matched_).first(count);
  const int middle = static_cast<int>(matches_.size()) / 2;
  std::ranges::transform(peaks_along(std::span(reference_).subspan(middle, length), envelope_, count), matched.begin(),
                         [scale = 1 / reference_energy(middle)](const AmbiguityFunction::Peak& peak) {
                           return static_cast<float>(scale * square<double>(peak.height));
                         });
  // The lower quartile of the matched power estimates what noise alone gives.
  const float noise_power = std::max(order_statistic(matched, count / 4), NoiseFloor::min_power);
  for (int index = 0; index < count; ++index) {
    // A sustained tone keeps matching, so its start is where the match is much better than one window earlier.
    const float earlier = index < span ? noise_power : std::max(matched[index - span], noise_power);
    const int near = std::max(index - span / 2, 0);
    const double ratio = matched[index] / earlier;
    if (ratio < tone.min_matched_rise ||
        matched[index] < peak(matched.subspan(near, std::min(index + span / 2, count) - near))) {
      continue;
    }
    const int onset = index * lag_step + before;
    const double added_power = matched[index] / static_cast<double>(length - before);
    Arrival arrival = match({onset, tone.min_onset_ratio, added_power,
                             std::max<double>(background, mean_of(std::span(power_).subspan(onset - before, before)))},
                            first, background);
    arrival.clutter = tone.min_buried_clutter + tone.faint_buried_clutter * std::pow(tone.min_matched_rise / ratio, 4);
    arrival.clear = false;
    const auto same = std::ranges::find_if(heard.arrivals, [&](const Arrival& other) {
      return std::abs(other.time_s - arrival.time_s) < tone.own_peak_s;
    });
    if (same == heard.arrivals.end()) {
      heard.add(arrival);
    } else {
      same->clutter = std::min(same->clutter, arrival.clutter);
    }
  }
}

void CrossAmbiguityEstimator::find_arrivals(int channel, Evidence& evidence) {
  ChannelEvidence& heard = evidence.channels[channel];
  const int64_t first = audio().decimated_index(heard.from_s - tone.margin_before_s);
  const int size = std::min(samples(heard.until_s - heard.from_s + tone.margin_before_s + tone.margin_after_s),
                            static_cast<int>(envelope_.size()));
  demodulate(channel, first, size);
  const double background = background_power(channel);
  const double masking = std::max<double>(background, mean_of(std::span(power_).first(onsets_.before())));
  heard.noise = std::sqrt(masking / reference_power_ / onsets_.after());
  heard.threshold = std::sqrt(tone.min_onset_ratio * masking / reference_power_);
  for (const StaLtaDetector::Onset& rise :
       onsets_.find(std::span(power_).first(size), background, tone.min_onset_ratio)) {
    if (rise.index + samples(tone.match_after_s) <= size) {
      heard.add(match(rise, first, background));
    }
  }
  if (search_buried_ && std::ranges::none_of(heard.arrivals, &Arrival::clear)) {
    find_buried_arrivals(first, size, background, heard);
  }
  for (Arrival& arrival : heard.arrivals) {
    for (const Arrival& other : heard.arrivals) {
      const double as_strong = std::min(square(other.amplitude / arrival.amplitude), 1.0);
      const double earlier_s = arrival.time_s - other.time_s;
      const double echoes = tone.echo_clutter + tone.early_echo_clutter / square(1 + earlier_s / tone.early_echo_s);
      arrival.clutter += earlier_s > 0 ? echoes * as_strong : 0;
    }
  }
}

}  // namespace oa
