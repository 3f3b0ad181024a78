#include <array>

#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/hum.hpp>

namespace oa {
namespace {

constexpr double window_s = 0.65;
constexpr int harmonics = 8;
constexpr double highest_hz = 60 * (harmonics + 1);

}  // namespace

HumMeter::HumMeter(double rate_hz)
    : spectrum_(rate_hz, window_s), power_(static_cast<size_t>(highest_hz / spectrum_.bin_hz())) {}

/// Nothing unless it stands well above the bins beside it.
double HumMeter::line_power(double frequency_hz) const {
  constexpr int side = 10;
  const auto centre = static_cast<size_t>(std::lround(frequency_hz / spectrum_.bin_hz()));
  std::array<float, 2 * side + 1> around{};
  std::copy_n(&power_[centre - side], around.size(), around.begin());
  const double line = sum_of(std::span(around).subspan(side - 1, 3));
  return line > 40 * median_of(around) ? line : 0;
}

bool HumMeter::hums(std::span<const float> audio) {
  spectrum_.measure(audio, power_);
  const double total = sum_of(std::span(power_).subspan(static_cast<size_t>(35 / spectrum_.bin_hz())));
  return std::ranges::any_of(std::array{50.0, 60.0}, [&](double mains_hz) {
    double lines = 0;
    for (int harmonic = 1; harmonic <= harmonics; ++harmonic) {
      lines += line_power(harmonic * mains_hz);
    }
    return lines > 0.3 * total;
  });
}

}  // namespace oa
