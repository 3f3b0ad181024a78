#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>

#include <objectaudio/dsp/units.hpp>

/// Expectation propagation (Minka) for an unknown whose prior is a mixture of normal distributions, in a solver that
/// takes only one variance for it.
namespace oa {

/// What the data and the other unknowns say of one unknown x, without its own prior: exp(pull x - precision x² / 2).
struct Cavity {
  double precision = 0;
  double pull = 0;
};

/// One part of a mixture.
struct Normal {
  double share = 0;
  double deviation = 0;
  double mean = 0;

  double second_moment() const { return square(mean) + square(deviation); }
};

template <size_t Parts>
double second_moment_of(const std::array<Normal, Parts>& mixture) {
  double moment = 0;
  double shares = 0;
  for (const Normal& part : mixture) {
    moment += part.share * part.second_moment();
    shares += part.share;
  }
  return moment / shares;
}

/// The probability of each part, for unknowns that all come from one and the same.
template <size_t Parts>
std::array<double, Parts> part_chances(const std::array<Normal, Parts>& mixture, std::span<const Cavity> cavities) {
  std::array<double, Parts> chances{};
  for (size_t part = 0; part < Parts; ++part) {
    const auto& [share, deviation, mean] = mixture[part];
    chances[part] = std::log(share);
    for (const auto& [precision, pull] : cavities) {
      const double gain = 1 + precision * square(deviation);
      chances[part] +=
          (square(pull * deviation) + 2 * pull * mean - precision * square(mean)) / (2 * gain) - std::log(gain) / 2;
    }
  }
  std::ranges::transform(chances, chances.begin(),
                         [best = std::ranges::max(chances)](double log_chance) { return std::exp(log_chance - best); });
  std::ranges::transform(chances, chances.begin(),
                         [sum = std::reduce(chances.begin(), chances.end())](double chance) { return chance / sum; });
  return chances;
}

/// Moves each unknown's prior variance, round zero, towards the one that gives its posterior the same second moment as
/// the mixture does. Returns the probability of each part.
template <size_t Parts>
std::array<double, Parts> match_moments(const std::array<Normal, Parts>& mixture, std::span<const Cavity> cavities,
                                        std::span<double> variances) {
  // The share of each change, on a logarithmic scale, that is taken. All of it can oscillate.
  constexpr double damping = 0.7;
  const std::array<double, Parts> chances = part_chances(mixture, cavities);
  const auto [narrowest, widest] = std::ranges::minmax(mixture, {}, &Normal::second_moment);
  for (size_t index = 0; index < cavities.size(); ++index) {
    const auto [precision, pull] = cavities[index];
    double moment = 0;
    for (size_t part = 0; part < Parts; ++part) {
      const double variance = square(mixture[part].deviation);
      const double gain = 1 + precision * variance;
      moment += chances[part] * (square((pull * variance + mixture[part].mean) / gain) + variance / gain);
    }
    const double posterior = 2 * moment / (1 + std::sqrt(1 + 4 * square(pull) * moment));
    const double matched =
        1 / std::clamp(1 / posterior - precision, 1 / (4 * widest.second_moment()), 1 / narrowest.second_moment());
    variances[index] *= std::pow(matched / variances[index], damping);
  }
  return chances;
}

}  // namespace oa
