#include <bit>
#include <utility>

#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/level/k_weighting.hpp>

namespace oa {
namespace {

using Polynomial = std::array<double, 3>;

/// The coefficients in Tables 1 and 2 of BS.1770, which gives them for one rate only.
constexpr int tabulated_rate_hz = 48000;
constexpr Polynomial tabulated_shelf_numerator = {1.53512485958697, -2.69169618940638, 1.19839281085285};
constexpr Polynomial tabulated_shelf_denominator = {1, -1.69065929318241, 0.73248077421585};
constexpr Polynomial tabulated_high_pass_denominator = {1, -1.99004745483398, 0.99007225036621};

/// The bilinear transform of a quadratic in 1/z to one in s, or back. It is its own inverse, but for a factor of 4.
Polynomial bilinear(const Polynomial& from) {
  return {from[0] + from[1] + from[2], 2 * (from[0] - from[2]), from[0] - from[1] + from[2]};
}

/// Moves a polynomial of a tabulated stage to another rate, by way of the stage's analogue prototype. The natural
/// frequency of the stage's poles stays where it is.
Polynomial at_rate(const Polynomial& polynomial, const Polynomial& denominator, int rate_hz) {
  const Polynomial poles = bilinear(denominator);
  const double tangent = std::sqrt(poles[0] / poles[2]);
  const double warp = tangent / std::tan(std::atan(tangent) * tabulated_rate_hz / rate_hz);
  const auto warped = [warp](const Polynomial& analogue) {
    return bilinear({analogue[0], analogue[1] * warp, analogue[2] * square(warp)});
  };
  const Polynomial moved = warped(bilinear(polynomial));
  const double scale = warped(poles)[0];
  return {moved[0] / scale, moved[1] / scale, moved[2] / scale};
}

std::array<double, 2> feedback_at_rate(const Polynomial& denominator, int rate_hz) {
  const Polynomial moved = at_rate(denominator, denominator, rate_hz);
  return {moved[1], moved[2]};
}

/// Both channels in one SIMD register, which GCC and Clang offer on every processor.
using BothChannels [[gnu::vector_size(sizeof(KWeighting::Pair))]] = double;

/// A signal's two past values, while they are in registers.
struct Delays {
  BothChannels latest;
  BothChannels older;

  void push(BothChannels value) { older = std::exchange(latest, value); }
};

}  // namespace

KWeighting::KWeighting(int rate_hz)
    : shelf_numerator_(at_rate(tabulated_shelf_numerator, tabulated_shelf_denominator, rate_hz)),
      shelf_denominator_(feedback_at_rate(tabulated_shelf_denominator, rate_hz)),
      high_pass_denominator_(feedback_at_rate(tabulated_high_pass_denominator, rate_hz)) {}

void KWeighting::process(std::span<const float> first, std::span<const float> second) {
  if (state_ == State{} && peak(first) == 0 && peak(second) == 0) {
    return;
  }
  const FlushedDenormals flushed;
  const auto [b0, b1, b2] = shelf_numerator_;
  const auto [shelf_a1, shelf_a2] = shelf_denominator_;
  const auto [pass_a1, pass_a2] = high_pass_denominator_;
  auto input = std::bit_cast<Delays>(state_.input);
  auto shelved = std::bit_cast<Delays>(state_.shelved);
  auto output = std::bit_cast<Delays>(state_.output);
  auto energies = std::bit_cast<BothChannels>(energies_);
  // Direct form I, with each stage's latest output as the last term, so that a sample waits least for the one before.
  for (size_t index = 0; index < first.size(); ++index) {
    const BothChannels sample = {first[index], second[index]};
    const BothChannels lifted =
        b0 * sample + b1 * input.latest + b2 * input.older - shelf_a2 * shelved.older - shelf_a1 * shelved.latest;
    const BothChannels weighted =
        lifted - 2 * shelved.latest + shelved.older - pass_a2 * output.older - pass_a1 * output.latest;
    energies += weighted * weighted;
    input.push(sample);
    shelved.push(lifted);
    output.push(weighted);
  }
  state_ = {std::bit_cast<History>(input), std::bit_cast<History>(shelved), std::bit_cast<History>(output)};
  energies_ = std::bit_cast<Pair>(energies);
}

KWeighting::Pair KWeighting::pop_energies() {
  // Once the filter has rung out to -200 dB it is put to rest, so that silence costs nothing.
  constexpr double rung_out_energy = 1e-20;
  if (energies_[0] + energies_[1] < rung_out_energy && state_.input == History{}) {
    state_ = {};
  }
  return std::exchange(energies_, {});
}

}  // namespace oa
