#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/solve/hypothesis.hpp>

namespace oa {
namespace {

/// Another sound's arrival hides whatever comes this near to it.
constexpr double masking_s = 0.02;

}  // namespace

double HypothesisScorer::weigh_microphone(const Evidence& evidence, Stage stage, int channel,
                                          Hypothesis& hypothesis) const {
  const ChannelEvidence& heard = evidence.channels[channel];
  const SourceEstimate& fit = hypothesis.fit;
  const Arrival*& pick = hypothesis.picks[channel];
  pick = nullptr;
  const double expected_s = fit.arrival_s(array_, channel);
  if (!heard.covers(expected_s)) {
    return 0;
  }
  const double travel_s = expected_s - fit.time_s;
  double time_variance = square(array_.path_deviation_s(travel_s * fit.air.speed_m_s));
  if (stage == Stage::glancing) {
    time_variance = 4 * time_variance + square(0.0005 + 0.008 * travel_s);
  } else if (stage == Stage::growing) {
    time_variance += fit.arrival_variance_s2(array_, channel);
  }

  // A measured amplitude has the noise in it, and the weaker it is, the less it says.
  const ArrayModel::Pickup pickup = array_.pickup(channel, fit.place_m, evidence.frequency_hz);
  const double power = std::exp(2 * (hypothesis.log_source + pickup.log_amplitude));
  const double noise_power = 2 * square(heard.noise);
  const double signal_share = power / (power + noise_power);
  const double log_expected = 0.5 * std::log(power + noise_power);
  const double level_variance =
      (square(evidence.level_deviation) + square(pickup.deviation)) * (stage == Stage::glancing ? 2 : 1);
  const double level_deviation = std::sqrt(level_variance * square(signal_share) + 0.3 * (1 - signal_share));
  double missed = evidence.loss_chance + (1 - evidence.loss_chance) *
                                             normal_below((std::log(heard.threshold) - log_expected) / level_deviation);

  double found = 0;
  double best = 0;
  for (const Arrival& arrival : heard.arrivals) {
    const double residual_s = arrival.time_s - expected_s;
    const double variance = time_variance + square(arrival.deviation_s) * (stage == Stage::glancing ? 3 : 1);
    if (arrival.claimed && std::abs(residual_s) < masking_s) {
      missed = 1;
    } else if (!arrival.claimed && square(residual_s) < 64 * variance) {
      const double ratio = residual_density(residual_s, std::sqrt(variance)) *
                           residual_density(std::log(arrival.amplitude) - log_expected, level_deviation) /
                           arrival.clutter;
      found += ratio;
      pick = ratio > best ? &arrival : pick;
      best = std::max(best, ratio);
    }
  }
  pick = best > missed ? pick : nullptr;
  return std::log(missed + found);
}

void HypothesisScorer::weigh(const Evidence& evidence, Stage stage, Hypothesis& hypothesis) const {
  hypothesis.log_odds = 0;
  for (int channel = 0; channel < array_.size(); ++channel) {
    if (channel != evidence.reference.channel) {
      hypothesis.log_odds += weigh_microphone(evidence, stage, channel, hypothesis);
    }
  }
  hypothesis.picks[evidence.reference.channel] = &evidence.reference_arrival();
}

void HypothesisScorer::estimate_source(const Evidence& evidence, Hypothesis& hypothesis) const {
  double sum = 0;
  double weights = 0;
  for (int channel = 0; channel < array_.size(); ++channel) {
    if (const Arrival* pick = hypothesis.picks[channel]) {
      const ArrayModel::Pickup pickup = array_.pickup(channel, hypothesis.fit.place_m, evidence.frequency_hz);
      const double noise_share = std::min(square(evidence.channels[channel].noise / pick->amplitude), 0.25);
      const double weight = 1 / (square(evidence.level_deviation) + square(pickup.deviation) + 3 * noise_share);
      sum += weight * (std::log(pick->amplitude) - 2 * noise_share - pickup.log_amplitude);
      weights += weight;
    }
  }
  hypothesis.log_source = sum / weights;
}

void HypothesisScorer::glance(const Evidence& evidence, Vec3 place_m, Hypothesis& hypothesis) const {
  const int reference = evidence.reference.channel;
  hypothesis.fit.place_m = place_m;
  hypothesis.fit.air = array_.air;
  hypothesis.fit.time_s = evidence.reference_arrival().time_s - array_.travel_s(place_m, reference);
  hypothesis.log_source = -array_.pickup(reference, place_m, evidence.frequency_hz).log_amplitude;
  weigh(evidence, Stage::glancing, hypothesis);
}

void HypothesisScorer::refine(const Evidence& evidence, const Height& height, Hypothesis& hypothesis) {
  constexpr int rounds = 3;
  SourceEstimate& fit = hypothesis.fit;
  for (int round = 1; round <= rounds; ++round) {
    timings_.clear();
    for (int channel = 0; channel < array_.size(); ++channel) {
      if (const Arrival* pick = hypothesis.picks[channel]) {
        timings_.push_back({channel, pick->time_s, pick->deviation_s});
      }
    }
    if (timings_.size() < 3) {
      hypothesis.log_odds = Hypothesis::impossible;
      return;
    }
    multilaterate(array_, timings_, height, fit);
    estimate_source(evidence, hypothesis);
    weigh(evidence, round < rounds ? Stage::growing : Stage::settled, hypothesis);
  }

  // The reference is given, but the fit must still suit it.
  const int reference = evidence.reference.channel;
  const Arrival& arrival = evidence.reference_arrival();
  const ArrayModel::Pickup pickup = array_.pickup(reference, fit.place_m, evidence.frequency_hz);
  const double deviation_s =
      std::hypot(arrival.deviation_s, array_.path_deviation_s(distance(fit.place_m, array_.place(reference))));
  const double level_misfit =
      (hypothesis.log_source + pickup.log_amplitude) / std::hypot(evidence.level_deviation, pickup.deviation);
  hypothesis.log_odds +=
      fit.log_occam_factor + std::log(residual_density(arrival.time_s - fit.arrival_s(array_, reference), deviation_s) *
                                      residual_density(level_misfit, 1));
  if (!std::isfinite(hypothesis.log_odds) || hypothesis.microphones() < 3) {
    hypothesis.log_odds = Hypothesis::impossible;
  }
}

}  // namespace oa
