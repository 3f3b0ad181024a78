#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/solve/hypothesis.hpp>

namespace oa {
namespace {

struct AssociationTuning {
  /// Another sound's arrival masks any arrival within this time of it: about the length of a kick.
  double masking_s = 0.02;
  /// A position from three arrivals passes their errors on to the other microphones, and ignores gusts. The rough score
  /// therefore multiplies each timing variance by a factor, and adds a standard deviation made of a fixed time and a
  /// fraction of the time of flight.
  double rough_variance_factor = 3;
  double rough_slack_s = 0.0005;
  double rough_slack_fraction = 0.005;
  /// The validation gate: an arrival is considered if it is within this many standard deviations of the prediction.
  double gate_deviations = 8;
  /// A late arrival is also considered up to this many median NLOS delays after the prediction.
  double gate_nlos_delays = 8;
  /// The variance of the logarithm of a Rayleigh amplitude, π² / 24, reduced for what the detection threshold cuts off.
  double noise_level_variance = 0.3;
  /// The probability that a microphone facing the crowd misses a sound. It is shielded from the pitch by more than its
  /// polar pattern says.
  double crowd_miss_probability = 0.7;
  /// The number of times that `refine` fits the position and picks arrivals again.
  int refining_rounds = 3;
  /// The standard deviation of a repeat's arrival times, for a source within a step of the earlier one.
  double repeat_deviation_s = 0.0012;
  /// The standard deviation of a repeat's levels about those of the earlier sound, in nepers (5 dB).
  double repeat_level_deviation_np = 0.6;
  /// The probability that a repeat's arrival is missed, since an echo of the earlier sound may mask it.
  double repeat_miss_probability = 0.15;
  /// Noise raises both the mean and the variance of a measured log amplitude, the more so since only high peaks are
  /// listed. These two factors multiply the noise-to-signal power ratio, which is capped below.
  double noise_bias_factor = 2;
  double noise_variance_factor = 3;
  double max_noise_to_signal = 0.25;
};
constexpr AssociationTuning association;

/// The natural logarithm in single precision, which is ample for levels and odds, and takes half as long.
double quick_log(double value) { return std::log(static_cast<float>(value)); }

}  // namespace

void Hypothesis::list_arrivals(const Evidence& evidence, std::vector<TimeOfArrival>& arrivals) const {
  const auto add = [&](int channel) {
    if (const Arrival* pick = picks[channel]) {
      arrivals.push_back({channel, pick->time_s, pick->deviation_s});
    }
  };
  arrivals.clear();
  add(evidence.reference.channel);
  std::ranges::for_each(evidence.searched, add);
}

/// What a hypothesis predicts at one microphone.
struct HypothesisScorer::Expectation {
  double time_s = 0;
  /// The error of the predicted time. The variance of an arrival's own measurement is multiplied by `widening` and
  /// added to it.
  TimingError error;
  double widening = 1;
  double power = 0;
  double level_variance = 0;
  double miss_probability = 0;
};

/// Sets `pick` to the channel's likeliest arrival, or to null if a miss is likelier. Returns the channel's log
/// likelihood ratio against clutter alone.
double HypothesisScorer::associate(const ChannelEvidence& heard, const Expectation& expected, const Arrival*& pick) {
  // A measured amplitude includes the noise, so the weaker the signal, the less its level tells about the position.
  const double noise_power = 2 * square(heard.noise);
  const double signal_fraction = expected.power / (expected.power + noise_power);
  const double log_expected = 0.5 * quick_log(expected.power + noise_power);
  const double level_deviation = std::sqrt(expected.level_variance * square(signal_fraction) +
                                           association.noise_level_variance * (1 - signal_fraction));
  const double under_threshold = normal_cdf((quick_log(heard.threshold) - log_expected) / level_deviation);
  double missed = under_threshold + expected.miss_probability * (1 - under_threshold);

  double found = 0;
  double best = 0;
  TimingError error = expected.error;
  for (const Arrival& arrival : heard.arrivals) {
    const double residual_s = arrival.time_s - expected.time_s;
    const double variance = square(expected.error.deviation_s) + expected.widening * square(arrival.deviation_s);
    // Whether an arrival is early or late is a coin's toss, so the comparisons are counted, which needs no branches.
    const int late = static_cast<int>(residual_s > 0) *
                     static_cast<int>(residual_s < association.gate_nlos_delays * error.nlos_delay_s);
    const bool in_gate =
        static_cast<int>(square(residual_s) < square(association.gate_deviations) * variance) + late > 0;
    if (arrival.claimed && std::abs(residual_s) < association.masking_s) {
      missed = 1;
    } else if (!arrival.claimed && in_gate) {
      error.deviation_s = std::sqrt(variance);
      const double ratio = (1 - expected.miss_probability) * error.density(residual_s) *
                           student_density(quick_log(arrival.amplitude) - log_expected, level_deviation) /
                           arrival.clutter;
      found += ratio;
      pick = ratio > best ? &arrival : pick;
      best = std::max(best, ratio);
    }
  }
  pick = best > missed ? pick : nullptr;
  return quick_log(missed + found);
}

double HypothesisScorer::score_microphone(const Evidence& evidence, Stage stage, int channel,
                                          Hypothesis& hypothesis) const {
  const SourceEstimate& fit = hypothesis.fit;
  hypothesis.picks[channel] = nullptr;
  Expectation expected{fit.arrival_s(array_, channel)};
  if (!evidence.channels[channel].covers(expected.time_s)) {
    return 0;
  }
  const ArrayModel::Pickup pickup = array_.pickup(channel, fit.place_m, evidence.frequency_hz);
  expected.error = array_.timing_error(channel, fit.place_m, 0);
  expected.power = std::exp(2 * (hypothesis.log_source + pickup.log_amplitude));
  expected.level_variance = square(evidence.level_deviation) + square(pickup.deviation);
  expected.miss_probability =
      array_.sensors[channel].faces_crowd() ? association.crowd_miss_probability : evidence.miss_probability;
  double variance = square(expected.error.deviation_s);
  if (stage == Stage::rough) {
    expected.widening = association.rough_variance_factor;
    variance = expected.widening * variance +
               square(association.rough_slack_s + association.rough_slack_fraction * (expected.time_s - fit.time_s));
    // The source's level is estimated from the reference channel alone, whose level is as uncertain as this channel's.
    expected.level_variance *= 2;
  } else if (stage == Stage::growing) {
    variance += fit.arrival_variance_s2(array_, channel);
  }
  expected.error.deviation_s = std::sqrt(variance);
  return associate(evidence.channels[channel], expected, hypothesis.picks[channel]);
}

void HypothesisScorer::score(const Evidence& evidence, Stage stage, Hypothesis& hypothesis) const {
  hypothesis.log_odds = 0;
  for (const int channel : evidence.searched) {
    hypothesis.log_odds += score_microphone(evidence, stage, channel, hypothesis);
  }
  hypothesis.picks[evidence.reference.channel] = &evidence.reference_arrival();
}

void HypothesisScorer::estimate_source_level(const Evidence& evidence, Hypothesis& hypothesis) const {
  double sum = 0;
  double weights = 0;
  for (const TimeOfArrival& arrival : arrivals_) {
    const double amplitude = hypothesis.picks[arrival.channel]->amplitude;
    const ArrayModel::Pickup pickup = array_.pickup(arrival.channel, hypothesis.fit.place_m, evidence.frequency_hz);
    const double noise_to_signal =
        std::min(square(evidence.channels[arrival.channel].noise / amplitude), association.max_noise_to_signal);
    const double weight = 1 / (square(evidence.level_deviation) + square(pickup.deviation) +
                               association.noise_variance_factor * noise_to_signal);
    sum += weight * (std::log(amplitude) - association.noise_bias_factor * noise_to_signal - pickup.log_amplitude);
    weights += weight;
  }
  hypothesis.log_source = sum / weights;
}

void HypothesisScorer::score_roughly(const Evidence& evidence, Vec3 place_m, double time_s,
                                     Hypothesis& hypothesis) const {
  const int reference = evidence.reference.channel;
  hypothesis.fit.place_m = place_m;
  hypothesis.fit.air = array_.air;
  hypothesis.fit.time_s = time_s;
  hypothesis.log_source = -array_.pickup(reference, place_m, evidence.frequency_hz).log_amplitude;
  score(evidence, Stage::rough, hypothesis);
  // Penalise a position that does not fit the reference arrival. A late arrival costs less, as its path may be blocked.
  const TimingError error = array_.timing_error(reference, place_m, association.rough_slack_s);
  hypothesis.log_odds +=
      std::log(error.density(evidence.reference_arrival().time_s - hypothesis.fit.arrival_s(array_, reference)) /
               error.density(0));
}

void HypothesisScorer::refine(const Evidence& evidence, Hypothesis& hypothesis) {
  SourceEstimate& fit = hypothesis.fit;
  for (int round = 1; round <= association.refining_rounds; ++round) {
    hypothesis.list_arrivals(evidence, arrivals_);
    if (arrivals_.size() < 3) {
      hypothesis.log_odds = Hypothesis::impossible;
      return;
    }
    multilaterate(array_, arrivals_, hypothesis.prior,
                  round < association.refining_rounds ? FirstGuess::rough : FirstGuess::close, fit);
    estimate_source_level(evidence, hypothesis);
    score(evidence, round < association.refining_rounds ? Stage::growing : Stage::settled, hypothesis);
  }

  // The reference arrival is never in question, but its time and level must still agree with the fit.
  const int reference = evidence.reference.channel;
  const Arrival& arrival = evidence.reference_arrival();
  const ArrayModel::Pickup pickup = array_.pickup(reference, fit.place_m, evidence.frequency_hz);
  const double level_misfit =
      (hypothesis.log_source + pickup.log_amplitude) / std::hypot(evidence.level_deviation, pickup.deviation);
  const double time_density = array_.timing_error(reference, fit.place_m, arrival.deviation_s)
                                  .density(arrival.time_s - fit.arrival_s(array_, reference));
  hypothesis.log_odds += fit.log_occam_factor + std::log(time_density * student_density(level_misfit, 1));
  if (!std::isfinite(hypothesis.log_odds) || hypothesis.microphones() < 3) {
    hypothesis.log_odds = Hypothesis::impossible;
  }
}

void HypothesisScorer::score_repeat(const Evidence& evidence, const RecentSource& source, Hypothesis& hypothesis) {
  const int reference = evidence.reference.channel;
  const double later_s = evidence.reference_arrival().time_s - source.arrivals_s[reference];
  hypothesis.picks[reference] = &evidence.reference_arrival();
  hypothesis.log_odds = 0;
  for (const int channel : evidence.searched) {
    const double turbulence_s = array_.scatter.turbulence * array_.air.travel_s(source.place_m, array_.place(channel));
    // The arrivals of both sounds were measured, so the measurement variance counts twice.
    const Expectation expected{.time_s = source.arrivals_s[channel] + later_s,
                               .error = {std::hypot(association.repeat_deviation_s, turbulence_s), 0, 0},
                               .widening = 2,
                               .power = source.powers[channel] / source.powers[reference],
                               .level_variance = square(association.repeat_level_deviation_np),
                               .miss_probability = association.repeat_miss_probability};
    hypothesis.picks[channel] = nullptr;
    if (expected.power > 0 && evidence.channels[channel].covers(expected.time_s)) {
      hypothesis.log_odds += associate(evidence.channels[channel], expected, hypothesis.picks[channel]);
    }
  }
  hypothesis.list_arrivals(evidence, arrivals_);
  if (arrivals_.size() < 3) {
    hypothesis.log_odds = Hypothesis::impossible;
    return;
  }
  SourceEstimate& fit = hypothesis.fit;
  fit.place_m = source.place_m;
  fit.air = array_.air;
  fit.time_s = evidence.reference_arrival().time_s - array_.travel_s(source.place_m, reference);
  multilaterate(array_, arrivals_, hypothesis.prior, FirstGuess::rough, fit);
  estimate_source_level(evidence, hypothesis);
  if (!std::isfinite(hypothesis.log_odds + fit.error_m())) {
    hypothesis.log_odds = Hypothesis::impossible;
  }
}

}  // namespace oa
