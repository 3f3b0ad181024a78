// The cross-ambiguity function of two complex envelopes, by the method of Stein (1981): their products are summed in
// small groups, which lowers the rate, and a Fourier transform of the sums gives the match at each Doppler shift.
//
// Each SIMD lane works on its own lag, so no data moves between lanes. The transform is written as sums of cosines and
// sines, which by symmetry serve four bins each. With so few inputs, that is faster than an FFT for each lag.
#pragma once

#include <array>
#include <span>

#include <objectaudio/dsp/fft.hpp>

namespace oa {

class AmbiguityFunction {
 public:
  /// The number of products in each sum.
  static constexpr int samples_per_sum = 4;
  static constexpr int max_sums = 63;
  /// The size of the transform, to which the sums are padded with zeros.
  static constexpr int transform_size = 128;
  /// The distance in samples from one lag to the next.
  static constexpr int lag_step = 2;

  /// The highest magnitude over the Doppler shifts at one lag, by parabolic interpolation.
  struct Peak {
    float height = 0;
    float bin = 0;  ///< Positive if the window's frequency is higher than the signal's.
  };

  /// For each bin in the first quarter of the transform, a factor for each distance from the middle sum.
  using Factors = std::array<std::array<float, max_sums / 2 + 1>, transform_size / 4 + 1>;

  AmbiguityFunction();

  /// Peak n is that of `window` times the conjugate of `signal` from sample `n * lag_step` on, within `reach_bins` of
  /// no shift. The window's length must be a multiple of `samples_per_sum`, and at most `max_sums` times that.
  void find_peaks(std::span<const Complex> window, std::span<const Complex> signal, int reach_bins,
                  std::span<Peak> peaks) const;

 private:
  Factors cosines_{};
  Factors sines_{};
};

}  // namespace oa
