#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/solve/hypothesis.hpp>

namespace oa {
namespace {

struct AssociationTuning {
  /// Another sound's arrival hides whatever comes this near to it: about the length of a kick.
  double masking_s = 0.02;
  /// A place from three arrivals passes their errors on to the other microphones, and has no gusts in it. These widen
  /// the variances for that: by a factor, and by a share of the time of flight.
  double glance_variance_factor = 3;
  double glance_slack_s = 0.0005;
  double glance_slack_share = 0.005;
  /// Arrivals that are more standard deviations early than this, or more median detours late, are not considered.
  double gate_deviations = 8;
  double gate_detours = 8;
  /// The variance of the logarithm of a Rayleigh amplitude, π² / 24, less what a threshold cuts off.
  double noise_level_variance = 0.3;
  /// A microphone that faces the crowd is shielded from the pitch in ways that its pattern does not tell.
  double crowd_loss_chance = 0.7;
  int refining_rounds = 3;
  /// A repeat comes from within a step of the first sound, at levels within 5 dB of its pattern. An echo of the first
  /// may hide any of its arrivals.
  double repeat_deviation_s = 0.0012;
  double repeat_level_deviation = 0.6;
  double repeat_loss_chance = 0.15;
};
constexpr AssociationTuning association;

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
  TimingError error;  ///< Without an arrival's own deviation, whose variance counts `widening` times.
  double widening = 1;
  double power = 0;
  double level_variance = 0;
  double loss_chance = 0;
};

/// Sets the pick, and returns the logarithm of the likelihood ratio against chance.
double HypothesisScorer::associate(const ChannelEvidence& heard, const Expectation& expected, const Arrival*& pick) {
  // A measured amplitude has the noise in it, and the weaker it is, the less it says.
  const double noise_power = 2 * square(heard.noise);
  const double signal_share = expected.power / (expected.power + noise_power);
  const double log_expected = 0.5 * std::log(expected.power + noise_power);
  const double level_deviation =
      std::sqrt(expected.level_variance * square(signal_share) + association.noise_level_variance * (1 - signal_share));
  double missed =
      std::lerp(normal_below((std::log(heard.threshold) - log_expected) / level_deviation), 1.0, expected.loss_chance);

  double found = 0;
  double best = 0;
  TimingError error = expected.error;
  for (const Arrival& arrival : heard.arrivals) {
    const double residual_s = arrival.time_s - expected.time_s;
    const double variance = square(expected.error.deviation_s) + expected.widening * square(arrival.deviation_s);
    const bool in_gate = square(residual_s) < square(association.gate_deviations) * variance ||
                         (residual_s > 0 && residual_s < association.gate_detours * error.detour_s);
    if (arrival.claimed && std::abs(residual_s) < association.masking_s) {
      missed = 1;
    } else if (!arrival.claimed && in_gate) {
      error.deviation_s = std::sqrt(variance);
      const double ratio = (1 - expected.loss_chance) * error.density(residual_s) *
                           student_density(std::log(arrival.amplitude) - log_expected, level_deviation) /
                           arrival.clutter;
      found += ratio;
      pick = ratio > best ? &arrival : pick;
      best = std::max(best, ratio);
    }
  }
  pick = best > missed ? pick : nullptr;
  return std::log(missed + found);
}

double HypothesisScorer::weigh_microphone(const Evidence& evidence, Stage stage, int channel,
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
  expected.loss_chance = array_.sensors[channel].faces_crowd() ? association.crowd_loss_chance : evidence.loss_chance;
  double variance = square(expected.error.deviation_s);
  if (stage == Stage::glancing) {
    expected.widening = association.glance_variance_factor;
    variance = expected.widening * variance +
               square(association.glance_slack_s + association.glance_slack_share * (expected.time_s - fit.time_s));
    // The source's level rests on the reference channel alone, which strays as much as this one.
    expected.level_variance *= 2;
  } else if (stage == Stage::growing) {
    variance += fit.arrival_variance_s2(array_, channel);
  }
  expected.error.deviation_s = std::sqrt(variance);
  return associate(evidence.channels[channel], expected, hypothesis.picks[channel]);
}

void HypothesisScorer::weigh(const Evidence& evidence, Stage stage, Hypothesis& hypothesis) const {
  hypothesis.log_odds = 0;
  for (const int channel : evidence.searched) {
    hypothesis.log_odds += weigh_microphone(evidence, stage, channel, hypothesis);
  }
  hypothesis.picks[evidence.reference.channel] = &evidence.reference_arrival();
}

void HypothesisScorer::estimate_source(const Evidence& evidence, Hypothesis& hypothesis) const {
  double sum = 0;
  double weights = 0;
  for (const TimeOfArrival& arrival : arrivals_) {
    const double amplitude = hypothesis.picks[arrival.channel]->amplitude;
    const ArrayModel::Pickup pickup = array_.pickup(arrival.channel, hypothesis.fit.place_m, evidence.frequency_hz);
    // Noise adds to an amplitude's mean as well as to its variance, the more so since only high peaks are listed.
    const double noise_share = std::min(square(evidence.channels[arrival.channel].noise / amplitude), 0.25);
    const double weight = 1 / (square(evidence.level_deviation) + square(pickup.deviation) + 3 * noise_share);
    sum += weight * (std::log(amplitude) - 2 * noise_share - pickup.log_amplitude);
    weights += weight;
  }
  hypothesis.log_source = sum / weights;
}

void HypothesisScorer::glance(const Evidence& evidence, Vec3 place_m, double time_s, Hypothesis& hypothesis) const {
  const int reference = evidence.reference.channel;
  hypothesis.fit.place_m = place_m;
  hypothesis.fit.air = array_.air;
  hypothesis.fit.time_s = time_s;
  hypothesis.log_source = -array_.pickup(reference, place_m, evidence.frequency_hz).log_amplitude;
  weigh(evidence, Stage::glancing, hypothesis);
  // Only a detour lets the reference channel's arrival be later than the place says.
  const TimingError error = array_.timing_error(reference, place_m, association.glance_slack_s);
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
    estimate_source(evidence, hypothesis);
    weigh(evidence, round < association.refining_rounds ? Stage::growing : Stage::settled, hypothesis);
  }

  // The reference channel's arrival is given, but the fit must still suit it.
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

void HypothesisScorer::repeat(const Evidence& evidence, const RecentSource& source, Hypothesis& hypothesis) {
  const int reference = evidence.reference.channel;
  const double later_s = evidence.reference_arrival().time_s - source.arrivals_s[reference];
  hypothesis.picks[reference] = &evidence.reference_arrival();
  hypothesis.log_odds = 0;
  for (const int channel : evidence.searched) {
    const double turbulence_s = array_.scatter.turbulence * array_.air.travel_s(source.place_m, array_.place(channel));
    // Both sounds' arrivals were measured, so their deviations count twice.
    const Expectation expected{.time_s = source.arrivals_s[channel] + later_s,
                               .error = {std::hypot(association.repeat_deviation_s, turbulence_s), 0, 0},
                               .widening = 2,
                               .power = source.powers[channel] / source.powers[reference],
                               .level_variance = square(association.repeat_level_deviation),
                               .loss_chance = association.repeat_loss_chance};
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
  estimate_source(evidence, hypothesis);
  if (!std::isfinite(hypothesis.log_odds + fit.error_m())) {
    hypothesis.log_odds = Hypothesis::impossible;
  }
}

}  // namespace oa
