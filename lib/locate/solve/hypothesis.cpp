#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/solve/hypothesis.hpp>

namespace oa {
namespace {

/// Another sound's arrival hides whatever comes this near to it.
constexpr double masking_s = 0.02;

}  // namespace

double Weigher::weigh_microphone(const Evidence& evidence, Stage stage, int channel, Explanation& explanation) const {
  const Hearing& hearing = evidence.hearings[channel];
  const PlaceFit& fit = explanation.fit;
  const Arrival*& pick = explanation.picks[channel];
  pick = nullptr;
  const double expected_s = fit.arrival_s(ground_, channel);
  if (!hearing.covers(expected_s)) {
    return 0;
  }
  const double travel_s = expected_s - fit.time_s;
  double time_variance = square(ground_.path_deviation_s(travel_s * fit.air.speed_m_s));
  if (stage == Stage::glancing) {
    time_variance = 4 * time_variance + square(0.0005 + 0.008 * travel_s);
  } else if (stage == Stage::growing) {
    time_variance += fit.arrival_variance_s2(ground_, channel);
  }

  // A measured amplitude has the noise in it, and the weaker it is, the less it says.
  const Ground::Pickup pickup = ground_.pickup(channel, fit.place_m, evidence.frequency_hz);
  const double power = std::exp(2 * (explanation.log_source + pickup.log_amplitude));
  const double noise_power = 2 * square(hearing.noise);
  const double signal_share = power / (power + noise_power);
  const double log_expected = 0.5 * std::log(power + noise_power);
  const double level_variance =
      (square(evidence.level_deviation) + square(pickup.deviation)) * (stage == Stage::glancing ? 2 : 1);
  const double level_deviation = std::sqrt(level_variance * square(signal_share) + 0.3 * (1 - signal_share));
  double missed =
      evidence.loss_chance +
      (1 - evidence.loss_chance) * normal_below((std::log(hearing.threshold) - log_expected) / level_deviation);

  double heard = 0;
  double best = 0;
  for (const Arrival& arrival : hearing.arrivals) {
    const double residual_s = arrival.time_s - expected_s;
    const double variance = time_variance + square(arrival.deviation_s) * (stage == Stage::glancing ? 3 : 1);
    if (arrival.claimed && std::abs(residual_s) < masking_s) {
      missed = 1;
    } else if (!arrival.claimed && square(residual_s) < 64 * variance) {
      const double ratio = residual_density(residual_s, std::sqrt(variance)) *
                           residual_density(std::log(arrival.amplitude) - log_expected, level_deviation) /
                           arrival.clutter;
      heard += ratio;
      pick = ratio > best ? &arrival : pick;
      best = std::max(best, ratio);
    }
  }
  pick = best > missed ? pick : nullptr;
  return std::log(missed + heard);
}

void Weigher::weigh(const Evidence& evidence, Stage stage, Explanation& explanation) const {
  explanation.log_odds = 0;
  for (int channel = 0; channel < ground_.size(); ++channel) {
    if (channel != evidence.seed.channel) {
      explanation.log_odds += weigh_microphone(evidence, stage, channel, explanation);
    }
  }
  explanation.picks[evidence.seed.channel] = &evidence.seed_arrival();
}

void Weigher::estimate_source(const Evidence& evidence, Explanation& explanation) const {
  double sum = 0;
  double weights = 0;
  for (int channel = 0; channel < ground_.size(); ++channel) {
    if (const Arrival* pick = explanation.picks[channel]) {
      const Ground::Pickup pickup = ground_.pickup(channel, explanation.fit.place_m, evidence.frequency_hz);
      const double noise_share = std::min(square(evidence.hearings[channel].noise / pick->amplitude), 0.25);
      const double weight = 1 / (square(evidence.level_deviation) + square(pickup.deviation) + 3 * noise_share);
      sum += weight * (std::log(pick->amplitude) - 2 * noise_share - pickup.log_amplitude);
      weights += weight;
    }
  }
  explanation.log_source = sum / weights;
}

void Weigher::glance(const Evidence& evidence, Vec3 place_m, Explanation& explanation) const {
  const int seed = evidence.seed.channel;
  explanation.fit.place_m = place_m;
  explanation.fit.air = ground_.air;
  explanation.fit.time_s = evidence.seed_arrival().time_s - ground_.travel_s(place_m, seed);
  explanation.log_source = -ground_.pickup(seed, place_m, evidence.frequency_hz).log_amplitude;
  weigh(evidence, Stage::glancing, explanation);
}

void Weigher::refine(const Evidence& evidence, const Height& height, Explanation& explanation) {
  constexpr int rounds = 3;
  PlaceFit& fit = explanation.fit;
  for (int round = 1; round <= rounds; ++round) {
    timings_.clear();
    for (int channel = 0; channel < ground_.size(); ++channel) {
      if (const Arrival* pick = explanation.picks[channel]) {
        timings_.push_back({channel, pick->time_s, pick->deviation_s});
      }
    }
    if (timings_.size() < 3) {
      explanation.log_odds = Explanation::impossible;
      return;
    }
    fit_place(ground_, timings_, height, fit);
    estimate_source(evidence, explanation);
    weigh(evidence, round < rounds ? Stage::growing : Stage::settled, explanation);
  }

  // The seed is given, but the fit must still suit it.
  const int seed = evidence.seed.channel;
  const Arrival& arrival = evidence.seed_arrival();
  const Ground::Pickup pickup = ground_.pickup(seed, fit.place_m, evidence.frequency_hz);
  const double deviation_s =
      std::hypot(arrival.deviation_s, ground_.path_deviation_s(distance(fit.place_m, ground_.place(seed))));
  const double level_misfit =
      (explanation.log_source + pickup.log_amplitude) / std::hypot(evidence.level_deviation, pickup.deviation);
  explanation.log_odds +=
      fit.log_occam_factor + std::log(residual_density(arrival.time_s - fit.arrival_s(ground_, seed), deviation_s) *
                                      residual_density(level_misfit, 1));
  if (!std::isfinite(explanation.log_odds) || explanation.microphones() < 3) {
    explanation.log_odds = Explanation::impossible;
  }
}

}  // namespace oa
