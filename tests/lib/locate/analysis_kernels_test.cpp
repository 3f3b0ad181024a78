// Tests the detector's and the delay estimators' SIMD kernels against plain arithmetic, on every instruction set.

#include <numeric>

#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/simd/ambiguity_function.hpp>
#include <objectaudio/locate/tdoa/simd/delay_kernels.hpp>

#include "support/signals.hpp"
#include "support/simd_targets.hpp"

namespace oa::test {
namespace {

/// Rows of random values that are all positive.
AudioBuffer random_powers(int rows, int size) {
  AudioBuffer powers = noise(rows, size, 1);
  std::ranges::transform(powers.all(), powers.all().begin(), [](float value) { return 0.1F + square(value); });
  return powers;
}

std::vector<Complex> complex_noise(int size, uint64_t seed) {
  const AudioBuffer parts = noise(2, size, 1, seed);
  std::vector<Complex> values(size);
  std::ranges::transform(parts[0], parts[1], values.begin(), [](float x, float y) { return Complex(x, y); });
  return values;
}

void check_columns(int size) {
  const AudioBuffer values = noise(7, size, 1);
  std::vector<const float*> rows(values.channels());
  for (int row = 0; row < values.channels(); ++row) {
    rows[row] = values[row].data();
  }
  const int rank = size % (max_column_rank + 1);
  std::vector<float> means(size);
  std::vector<float> selected(size);
  column_means(rows, means);
  column_order_statistics(rows, rank, selected);
  for (int index = 0; index < size; ++index) {
    std::vector<float> column(rows.size());
    std::ranges::transform(rows, column.begin(), [&](const float* row) { return row[index]; });
    std::ranges::sort(column);
    ASSERT_NEAR(means[index], std::accumulate(column.begin(), column.end(), 0.0) / 7, 1e-6);
    ASSERT_EQ(selected[index], column[rank]);
  }
}

void check_rows(int size) {
  const AudioBuffer powers = random_powers(3, size + 2);
  std::vector<float> ratios(size);
  const float highest = rise_ratios({powers[0].data(), powers[1].data(), powers[2].data(), 1}, ratios);
  ASSERT_EQ(highest, std::ranges::max(ratios));
  std::vector<float> sums(powers[0].begin(), powers[0].end() - 2);
  add_row(powers[1], sums);
  to_reciprocal_magnitudes(sums, 3);
  to_reciprocal_squares(sums);
  for (int bin = 0; bin < size; ++bin) {
    const auto three = [&](int row) { return sum_of(powers[row].subspan(bin, 3)); };
    ASSERT_NEAR(ratios[bin], three(0) / std::max({three(1), std::min(three(2), 2 * three(1)), 1.0F}), 1e-5);
    ASSERT_NEAR(sums[bin], powers[0][bin] + powers[1][bin] + 3, 1e-5);
  }
}

TEST(SpectrumKernels, AgreeWithPlainArithmeticAtEveryLength) {
  on_every_target([] {
    for (int size = 1; size <= 135; ++size) {
      check_columns(size);
      check_rows(size);
    }
  });
}

TEST(SpectrumKernels, SelectEveryRankAsSortingDoes) {
  on_every_target([] {
    for (const int size : {1, 5, 48, 49, 64, 203}) {
      AudioBuffer values = noise(3, size, 1e3);
      // The second row has many equal values, and the third is silence.
      std::ranges::transform(values[1], values[1].begin(), [](float value) { return std::round(value / 500); });
      std::ranges::fill(values[2], 0.0F);
      for (int row = 0; row < values.channels(); ++row) {
        std::vector<float> sorted(values[row].begin(), values[row].end());
        std::ranges::sort(sorted);
        for (int rank = 0; rank < size; ++rank) {
          ASSERT_EQ(order_statistic(values[row], rank), sorted[rank]) << size << " " << row << " " << rank;
        }
      }
    }
  });
}

/// The peak of the cross-ambiguity function at one lag, from its definition.
AmbiguityFunction::Peak plain_peak(std::span<const Complex> window, std::span<const Complex> signal, int reach) {
  std::vector<float> heights;
  for (int bin = -reach - 1; bin <= reach + 1; ++bin) {
    Complex total;
    const Complex turn(std::polar(1.0, -2 * pi * bin / AmbiguityFunction::transform_size));
    for (size_t index = window.size(); index-- > 0;) {
      total += times(window[index], std::conj(signal[index]));
      total = index % AmbiguityFunction::samples_per_sum == 0 ? times(total, turn) : total;
    }
    heights.push_back(std::abs(total));
  }
  const int best = 1 + index_of_largest(std::span(heights).subspan(1, 2 * reach + 1));
  const auto offset = static_cast<float>(parabolic_peak_offset(heights[best - 1], heights[best], heights[best + 1]));
  return {heights[best] + (heights[best + 1] - heights[best - 1]) * offset / 4,
          static_cast<float>(best - reach - 1) + offset};
}

TEST(AmbiguityFunctions, HaveThePeaksOfTheirDefinition) {
  constexpr size_t lags = 53;
  for (const auto& [sums, bins] : {std::pair{41, 45}, {42, 62}, {43, 12}, {AmbiguityFunction::max_sums, 31}}) {
    const int reach = bins;
    const std::vector<Complex> window = complex_noise(sums * AmbiguityFunction::samples_per_sum, 1);
    const std::vector<Complex> signal = complex_noise(static_cast<int>(window.size() + 2 * (lags - 1)), 2);
    std::vector<AmbiguityFunction::Peak> expected(lags);
    for (size_t lag = 0; lag < lags; ++lag) {
      expected[lag] = plain_peak(window, std::span(signal).subspan(2 * lag), reach);
    }
    on_every_target([&] {
      std::vector<AmbiguityFunction::Peak> peaks(lags);
      AmbiguityFunction().find_peaks(window, signal, reach, peaks);
      for (size_t lag = 0; lag < lags; ++lag) {
        ASSERT_NEAR(peaks[lag].height, expected[lag].height, 0.002) << reach << " " << lag;
        ASSERT_NEAR(peaks[lag].bin, expected[lag].bin, 0.002) << reach << " " << lag;
      }
    });
  }
}

TEST(DelayKernels, DesignTheMatchedFilterOfAColouredSound) {
  on_every_target([] {
    const std::vector<Complex> sound = complex_noise(48, 1);
    const AudioBuffer rows = random_powers(3, 48);
    std::vector<Complex> response(48);
    const MatchedFilterOutput output = design_matched_filter({sound, rows[0], rows[1], rows[2]}, response);
    double gain = 0;
    std::array<double, 3> noise{};
    for (int bin = 0; bin < 48; ++bin) {
      const Complex heard = sound[bin] * rows[0][bin];
      ASSERT_LT(std::abs(response[bin] * (rows[1][bin] + rows[2][bin]) - std::conj(heard)), 1e-5);
      gain += (response[bin] * heard).real();
      for (int order = 0; order < 3; ++order) {
        noise[order] += power_of(response[bin]) * rows[1][bin] * std::pow(bin, order);
      }
    }
    EXPECT_NEAR(output.gain / gain, 1, 1e-5);
    for (int order = 0; order < 3; ++order) {
      EXPECT_NEAR(output.noise[order] / noise[order], 1, 1e-5);
    }
  });
}

TEST(DelayKernels, InterpolateASpectrumAtAnyStep) {
  on_every_target([] {
    for (const float step : {0.0625F, 0.04F, 0.3F}) {
      std::vector<float> fine(83);
      interpolate_linearly(std::array{0.0F, 2.0F, 4.0F, 1.0F}, step, 0.5F, fine);
      for (size_t index = 0; index < fine.size(); ++index) {
        const float place = std::min(step * static_cast<float>(index), 3.0F);
        ASSERT_NEAR(fine[index], std::max(std::min(2 * place, 10 - 3 * place), 0.5F), 1e-5);
      }
    }
  });
}

TEST(DelayKernels, FindEveryLocalMaximumAndAPeaksMoments) {
  on_every_target([] {
    const AudioBuffer audio = noise(1, 203, 1);
    const std::span<const float> values = audio[0];
    int expected = 202;
    Moments moments{};
    for (int index = 201; index > 0; --index) {
      const bool is_peak = values[index] > 1.5F && values[index] >= std::max(values[index - 1], values[index + 1]);
      expected = is_peak ? index : expected;
      ASSERT_EQ(next_local_maximum(values, index, 1.5F), expected);
      for (int order = 0; order < 3; ++order) {
        moments[order] +=
            static_cast<float>(square(std::max(2 * values[index] - 1, 0.0F)) * std::pow(index + 4, order));
      }
    }
    const Moments found = squared_ramp_moments(values.subspan(1, 201), -1, 2, 5);
    for (int order = 0; order < 3; ++order) {
      EXPECT_NEAR(found[order] / moments[order], 1, 1e-5);
    }
  });
}

TEST(DelayKernels, SumEnvelopesOverBandsAndOverTime) {
  on_every_target([] {
    constexpr int size = 39;
    const AudioBuffer powers = random_powers(size, 8);
    std::vector<EightBands> rows(size);
    for (int row = 0; row < size; ++row) {
      std::ranges::copy(powers[row], rows[row].begin());
    }
    const EightBands weights{1, 2, 3, 4, 5, 6, 7, 8};
    const auto weighed = [&](const EightBands& row) {
      return std::inner_product(row.begin(), row.end(), weights.begin(), 0.0);
    };
    std::vector<float> envelope(size);
    weigh_rows(rows, weights, envelope.data());
    std::vector<double> sums(size + 1);
    running_sums(envelope, sums);
    std::vector<float> means(size - 1);
    window_means(sums.data(), 2, means);
    for (int row = 0; row + 1 < size; ++row) {
      ASSERT_NEAR(means[row], (weighed(rows[row]) + weighed(rows[row + 1])) / 2, 1e-4);
    }
    EightBands total{};
    add_bands(rows, total);
    EXPECT_NEAR(weighed(total), sums.back(), 1e-3);
  });
}

}  // namespace
}  // namespace oa::test
