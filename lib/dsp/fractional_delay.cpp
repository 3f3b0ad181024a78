#include <array>
#include <cmath>

#include <objectaudio/dsp/fractional_delay.hpp>
#include <objectaudio/dsp/units.hpp>

namespace oa {
namespace {

constexpr int sinc_taps = 2 * interpolation_reach;
constexpr int sinc_phases = 128;
using SincRow = std::array<float, sinc_taps>;

/// Kaiser's window on a sinc, for each fraction of a sample.
const std::array<SincRow, sinc_phases + 1>& sinc_table() {
  static const auto table = [] {
    constexpr double beta = 7;
    std::array<SincRow, sinc_phases + 1> rows{};
    for (int phase = 0; phase <= sinc_phases; ++phase) {
      for (int tap = 0; tap < sinc_taps; ++tap) {
        const double offset = tap - (interpolation_reach - 1) - static_cast<double>(phase) / sinc_phases;
        const double window =
            std::cyl_bessel_i(0, beta * std::sqrt(std::max(1 - square(offset / interpolation_reach), 0.0))) /
            std::cyl_bessel_i(0, beta);
        rows[phase][tap] = static_cast<float>(offset == 0 ? 1 : window * std::sin(pi * offset) / (pi * offset));
      }
    }
    return rows;
  }();
  return table;
}

}  // namespace

void add_interpolated(std::span<const float> from, double first, double step, float first_gain, float next_gain,
                      std::span<float> to) {
  constexpr int lanes = 4;
  const auto& table = sinc_table();
  const float slope = (next_gain - first_gain) / static_cast<float>(to.size());
  for (size_t index = 0; index < to.size(); ++index) {
    const double at = (first + step * static_cast<double>(index)) * sinc_phases;
    const auto whole = static_cast<size_t>(at);
    const auto between = static_cast<float>(at - static_cast<double>(whole));
    const SincRow& before = table[whole % sinc_phases];
    const SincRow& after = table[whole % sinc_phases + 1];
    const float* samples = &from[whole / sinc_phases - (interpolation_reach - 1)];
    std::array<float, lanes> sums{};
    for (int tap = 0; tap < sinc_taps; tap += lanes) {
      for (int lane = 0; lane < lanes; ++lane) {
        sums[lane] += samples[tap + lane] * (before[tap + lane] + between * (after[tap + lane] - before[tap + lane]));
      }
    }
    to[index] += (first_gain + slope * static_cast<float>(index)) * (sums[0] + sums[2] + sums[1] + sums[3]);
  }
}

}  // namespace oa
