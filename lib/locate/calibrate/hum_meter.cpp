#include <array>

#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/calibrate/hum_meter.hpp>

namespace oa {
namespace {

constexpr double window_s = 0.65;
constexpr int harmonics = 8;
constexpr double least_share = 0.3;
constexpr double highest_hz = 60 * (harmonics + 1);

}  // namespace

HumMeter::HumMeter(double rate_hz)
    : spectrum_(rate_hz, window_s), power_(static_cast<size_t>(highest_hz / spectrum_.bin_hz())) {}

std::span<const float> HumMeter::bins_round(double frequency_hz, size_t side) const {
  return std::span(power_).subspan(static_cast<size_t>(std::lround(frequency_hz / spectrum_.bin_hz())) - side,
                                   2 * side + 1);
}

bool HumMeter::stands_out(double frequency_hz, double power) const {
  constexpr size_t side = 10;
  std::array<float, 2 * side + 1> around{};
  std::ranges::copy(bins_round(frequency_hz, side), around.begin());
  return power > 40 * median_of(around);
}

bool HumMeter::hums(std::span<const float> audio) {
  spectrum_.measure(audio, power_);
  const double total = sum_of(std::span(power_).subspan(static_cast<size_t>(35 / spectrum_.bin_hz())));
  return std::ranges::any_of(std::array{50.0, 60.0}, [&](double mains_hz) {
    const auto lines = [&](bool only_clear) {
      double sum = 0;
      for (int harmonic = 1; harmonic <= harmonics; ++harmonic) {
        const double power = sum_of(bins_round(harmonic * mains_hz, 1));
        sum += !only_clear || stands_out(harmonic * mains_hz, power) ? power : 0;
      }
      return sum;
    };
    // The first is far cheaper, and nearly always settles it.
    return lines(false) > least_share * total && lines(true) > least_share * total;
  });
}

}  // namespace oa
