// The delay estimators' inner loops over spectra, correlations and envelopes, as SIMD kernels. Highway picks the
// instruction set at run time.
#pragma once

#include <array>
#include <span>

#include <objectaudio/dsp/fft.hpp>

namespace oa {

/// The sum of some weights, and their sums when multiplied by each weight's position and by its square.
using Moments = std::array<float, 3>;

/// Fills `fine` with `coarse`, interpolated linearly at steps of `step` entries, and no lower than `least`. Beyond its
/// end, `coarse` holds its last value.
void interpolate_linearly(std::span<const float> coarse, float step, float least, std::span<float> fine);

/// What a matched filter is designed from. The number of bins must be a multiple of `filter_multiple`.
struct MatchedFilterSpectra {
  std::span<const Complex> sound;
  std::span<const float> colouration;  ///< The amplitude response that the sound has passed through.
  std::span<const float> background;   ///< The power of the noise.
  std::span<const float> self_noise;   ///< More power that the filter is to treat as noise.
};

struct MatchedFilterOutput {
  float gain = 0;   ///< The filter's output for the sound itself.
  Moments noise{};  ///< The moments, over the bins, of the background's power at the output.
};

/// Writes the matched filter's frequency response, which is not normalised.
MatchedFilterOutput design_matched_filter(const MatchedFilterSpectra& spectra, std::span<Complex> response);

/// The first index from `first` on whose value exceeds `threshold`, and is not under either neighbour. `first` must be
/// at least 1. If there is none before the last value, the result is at least the last index.
int next_local_maximum(std::span<const float> values, int first, float threshold);

/// The moments of the weights max(`base` + `slope` × value, 0)², where the first value is at `first_position`.
Moments squared_ramp_moments(std::span<const float> values, float base, float slope, float first_position);

/// The powers in eight bands at one moment.
using EightBands = std::array<float, 8>;

/// Adds all of `rows` to `sum`.
void add_bands(std::span<const EightBands> rows, EightBands& sum);
/// Writes the weighted sum of each row.
void weigh_rows(std::span<const EightBands> rows, const EightBands& weights, float* sums);

/// Writes the sum of the first n values to `sums[n]`, for each n up to their number.
void running_sums(std::span<const float> values, std::span<double> sums);
/// Writes the mean of each stretch of `length` values, given the values' running `sums`. Mean n starts at value n.
void window_means(const double* sums, int length, std::span<float> means);

/// What the ratios of `StaLtaDetector` are computed from.
struct StaLtaMeans {
  const float* before = nullptr;  ///< The long-term mean before each moment.
  const float* after = nullptr;   ///< The short-term mean after each moment, with `after_length` more at the end.
  int after_length = 0;
  float background = 0;  ///< The floor of the long-term mean.
  float max_ratio = 0;
};

/// Writes the ratio of the short-term to the long-term mean. Each ratio is limited relative to the level that the sound
/// goes on to reach. Otherwise a loud sound would seem to start as soon as the short-term window touches it.
void sta_lta_ratios(const StaLtaMeans& means, std::span<float> ratios);

}  // namespace oa
