#include <objectaudio/acoustics/decay_fit.hpp>
#include <objectaudio/dsp/units.hpp>

namespace oa {
namespace {

/// Less the log likelihood, at each decay's likeliest level.
double misfit_of(const DecayCurve& curve, Decays decays, double noise, std::vector<double>& shape) {
  shape.resize(std::ranges::max(decays, {}, &std::span<const float>::size).size());
  const double early_step = gain_from_db(-60 * decay_frame_s / curve.early_s);
  const double late_step = gain_from_db(-60 * decay_frame_s / curve.late_s);
  double early = curve.early_share;
  double late = 1 - early;
  for (double& power : shape) {
    power = square(early + late) + 1e-20;
    early = early > 1e-20 ? early * early_step : 0;
    late = late > 1e-20 ? late * late_step : 0;
  }
  double misfit = 0;
  for (const std::span<const float> powers : decays) {
    double level = powers.front();
    for (int round = 0; round < 4; ++round) {
      double heard = 0;
      double expected = 0;
      for (size_t frame = 0; frame < powers.size(); ++frame) {
        const double inverse = 1 / (level * shape[frame] + noise);
        expected += shape[frame] * inverse;
        heard += shape[frame] * inverse * inverse * powers[frame];
      }
      level *= heard / expected;
    }
    for (size_t frame = 0; frame < powers.size(); ++frame) {
      const double variance = level * shape[frame] + noise;
      misfit += powers[frame] / variance + std::log(variance);
    }
  }
  return misfit;
}

/// By golden sections.
template <class Function>
double lowest_between(double low, double high, int rounds, Function function) {
  constexpr double section = std::numbers::phi - 1;
  std::array at = {std::lerp(high, low, section), std::lerp(low, high, section)};
  std::array values = {function(at[0]), function(at[1])};
  for (int round = 0; round < rounds; ++round) {
    const size_t worse = values[0] < values[1] ? 1 : 0;
    (worse == 1 ? high : low) = at[worse];
    at[worse] = at[1 - worse];
    values[worse] = values[1 - worse];
    at[1 - worse] = worse == 1 ? std::lerp(high, low, section) : std::lerp(low, high, section);
    values[1 - worse] = function(at[1 - worse]);
  }
  return (low + high) / 2;
}

}  // namespace

double fit_one_slope(std::span<const float> powers, double noise) {
  constexpr double shortest_s = 0.03;
  constexpr double longest_s = 30;
  std::vector<double> shape;
  return std::exp(lowest_between(std::log(shortest_s), std::log(longest_s), 13, [&](double log_s) {
    return misfit_of({0, 1, std::exp(log_s)}, {&powers, 1}, noise, shape);
  }));
}

DecayCurve fit_two_slopes(Decays decays, double noise, double guess_s) {
  // Two slopes trade off along a long, flat valley, so a grid finds its floor more surely than a descent does.
  constexpr std::array<std::pair<double, double>, 10> earlies = {{{0, 1},
                                                                  {0.2, 0.05},
                                                                  {0.4, 0.05},
                                                                  {0.6, 0.05},
                                                                  {0.2, 0.15},
                                                                  {0.4, 0.15},
                                                                  {0.6, 0.15},
                                                                  {0.3, 0.4},
                                                                  {0.5, 0.4},
                                                                  {0.7, 0.4}}};
  constexpr double leeway = 0.25;
  std::vector<double> shape;
  DecayCurve best;
  double least = HUGE_VAL;
  for (const auto& early : earlies) {
    const auto curve_for = [&](double log_ratio) {
      return DecayCurve{early.first, early.second * guess_s * std::exp(log_ratio), guess_s * std::exp(log_ratio)};
    };
    const DecayCurve curve = curve_for(lowest_between(
        -leeway, leeway, 7, [&](double log_ratio) { return misfit_of(curve_for(log_ratio), decays, noise, shape); }));
    if (const double misfit = misfit_of(curve, decays, noise, shape); misfit < least) {
      least = misfit;
      best = curve;
    }
  }
  return best;
}

}  // namespace oa
