#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/aic_picker.hpp>

namespace oa {

AicPicker::Pick AicPicker::pick(std::span<const float> power, double min_power, double values_per_sample) {
  const auto size = static_cast<int>(power.size());
  const auto cost_of = [&](int samples, double sum) {
    return static_cast<float>(samples) * std::log(static_cast<float>(1 + sum / (samples * min_power)));
  };
  const double total = sum_of(power);
  const std::span<float> costs = std::span(costs_).first(size - 1);
  const float unsplit_cost = cost_of(size, total);
  double quiet = 0;
  for (int split = 1; split < size; ++split) {
    quiet += power[split - 1];
    const double loud = std::max(total - quiet, 0.0);
    // A split with the loud part first marks the end of a sound, so it gets the cost of no split at all.
    costs[split - 1] =
        loud * split > quiet * (size - split) ? cost_of(split, quiet) + cost_of(size - split, loud) : unsplit_cost;
  }
  const auto best = static_cast<int>(std::ranges::min_element(costs) - costs.begin());
  double weights = 0;
  double spread = 0;
  for (int index = 0; index + 1 < size; ++index) {
    constexpr double negligible_log_likelihood = -8;
    const double log_likelihood = (costs[best] - costs[index]) * values_per_sample;
    const double weight = log_likelihood > negligible_log_likelihood ? std::exp(static_cast<float>(log_likelihood)) : 0;
    weights += weight;
    spread += weight * square(index - best);
  }
  // Rounding to a whole sample adds a variance of 1/12.
  return {best + 1.0, std::sqrt(spread / weights + 1.0 / 12)};
}

}  // namespace oa
