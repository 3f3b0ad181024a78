// The detector's inner loops over a spectrum's bins, as SIMD kernels. Highway picks the instruction set at run time.
#pragma once

#include <complex>
#include <span>

namespace oa {

/// Writes the element-wise product of `left` and `right`.
void multiply(std::span<const float> left, std::span<const float> right, std::span<float> products);

/// Writes the squared magnitudes of the first `power.size()` bins.
void squared_magnitudes(std::span<const std::complex<float>> bins, std::span<float> power);

/// Writes the mean of each column of `rows`. Each row must have at least `means.size()` values, and must not overlap
/// `means`.
void column_means(std::span<const float* const> rows, std::span<float> means);

/// Adds `row` to `sums`, which it must not overlap.
void add_row(std::span<const float> row, std::span<float> sums);

/// Replaces each power p by 1 / √(p + `min_power`).
void to_reciprocal_magnitudes(std::span<float> powers, float min_power);
/// Replaces each value x by 1 / x².
void to_reciprocal_squares(std::span<float> values);

/// The spectra that show whether a sustained sound has begun. Each has two more bins than there are ratios to compute.
struct RiseSpectra {
  const float* after = nullptr;
  const float* before = nullptr;
  const float* floor = nullptr;
  float min_power = 0;
};

/// Writes the ratio of `after` to the background, for each three adjacent bins, and returns the highest ratio. The
/// background is `before` or, up to twice that, `floor`.
float rise_ratios(const RiseSpectra& spectra, std::span<float> ratios);

/// The highest rank that `column_order_statistics` can select.
inline constexpr int max_column_rank = 3;

/// Writes each column's order statistic of the given rank, where rank 0 is the minimum. `rows` is as for
/// `column_means`.
void column_order_statistics(std::span<const float* const> rows, int rank, std::span<float> selected);

/// Returns the value of the given rank, where rank 0 is the minimum. No value may be NaN. It counts and does not sort,
/// which is several times faster for up to a few thousand values, since there are hardly any branches to mispredict.
float order_statistic(std::span<const float> values, int rank);

/// The median, or the upper middle value if the count is even.
inline float median_value(std::span<const float> values) {
  return order_statistic(values, static_cast<int>(values.size()) / 2);
}

}  // namespace oa
