// The K-weighting filter of ITU-R BS.1770, Annex 1: a high shelf for the head, and then a high-pass filter. It sums the
// energy of two channels at once, since a recursive filter waits on its own output and leaves room for a second one.
#pragma once

#include <array>
#include <span>

namespace oa {

class KWeighting {
 public:
  /// A value for each of the two channels.
  using Pair = std::array<double, 2>;

  explicit KWeighting(int rate_hz);

  /// Filters the next samples of both channels, which must be equally long.
  void process(std::span<const float> first, std::span<const float> second);
  /// Returns the sum of each channel's squared output since the last call.
  Pair pop_energies();

 private:
  /// A signal's latest value, and the one before that.
  using History = std::array<Pair, 2>;

  struct State {
    History input{};
    History shelved{};
    History output{};

    bool operator==(const State&) const = default;
  };

  std::array<double, 3> shelf_numerator_{};
  /// The coefficients a1 and a2 of each stage. The high-pass filter's numerator is 1, -2, 1 at every rate.
  std::array<double, 2> shelf_denominator_{};
  std::array<double, 2> high_pass_denominator_{};
  State state_;
  Pair energies_{};
};

}  // namespace oa
