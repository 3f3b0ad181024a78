#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/detect/spectrum/spectrum_kernels.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/simd/lanes.hpp>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {

void multiply_kernel(const float* left, const float* right, float* products, int size) {
  cover_with_vectors(size, [=](auto floats, int index) HWY_ATTR {
    hn::StoreU(hn::Mul(hn::LoadU(floats, left + index), hn::LoadU(floats, right + index)), floats, products + index);
  });
}

void squared_magnitudes_kernel(const float* parts, float* power, int size) {
  cover_with_vectors(size, [=](auto floats, int index) HWY_ATTR {
    auto real = hn::Zero(floats);
    auto imaginary = hn::Zero(floats);
    hn::LoadInterleaved2(floats, parts + 2 * ptrdiff_t{index}, real, imaginary);
    hn::StoreU(hn::MulAdd(real, real, hn::Mul(imaginary, imaginary)), floats, power + index);
  });
}

void column_means_kernel(std::span<const float* const> rows, float* means, int size) {
  const float share = 1 / static_cast<float>(rows.size());
  constexpr int group = 4;
  // A group of vectors shares one walk over the rows. The last vectors may overlap.
  constexpr Floats<lanes> whole;
  int first = 0;
  for (; size - first > (group - 2) * lanes; first += group * lanes) {
    const auto start_of = [&](int vector) { return std::min(first + vector * lanes, size - lanes); };
    std::array sums = {hn::Zero(whole), hn::Zero(whole), hn::Zero(whole), hn::Zero(whole)};
    for (const float* row : rows) {
#pragma GCC unroll 4
      for (int vector = 0; vector < group; ++vector) {
        sums[vector] = hn::Add(sums[vector], hn::LoadU(whole, row + start_of(vector)));
      }
    }
#pragma GCC unroll 4
    for (int vector = 0; vector < group; ++vector) {
      hn::StoreU(hn::Mul(sums[vector], hn::Set(whole, share)), whole, means + start_of(vector));
    }
  }
  const int rest = first < size ? std::max(std::min(first, size - lanes), 0) : size;
  cover_with_vectors(size - rest, [=](auto floats, int index) HWY_ATTR {
    auto sum = hn::Zero(floats);
    for (const float* row : rows) {
      sum = hn::Add(sum, hn::LoadU(floats, row + rest + index));
    }
    hn::StoreU(hn::Mul(sum, hn::Set(floats, share)), floats, means + rest + index);
  });
}

/// Replaces each value by `function(floats, value, index)`. The last vector may overlap the one before it, so it is
/// computed before any value has changed.
template <class Function>
HWY_INLINE void replace_each(std::span<float> values, Function function) {
  const auto size = static_cast<int>(values.size());
  const auto result = [&](auto floats, int index)
                          HWY_ATTR { return function(floats, hn::LoadU(floats, &values[index]), index); };
  if (size < lanes) {
    for (int index = 0; index < size; ++index) {
      values[index] = hn::GetLane(result(Floats<1>(), index));
    }
    return;
  }
  constexpr Floats<lanes> floats;
  const auto last = result(floats, size - lanes);
  for (int index = 0; index + lanes < size; index += lanes) {
    hn::StoreU(result(floats, index), floats, &values[index]);
  }
  hn::StoreU(last, floats, &values[size - lanes]);
}

void add_row_kernel(const float* row, std::span<float> sums) {
  replace_each(sums,
               [=](auto floats, auto sum, int index) HWY_ATTR { return hn::Add(sum, hn::LoadU(floats, row + index)); });
}

void reciprocal_magnitudes_kernel(std::span<float> powers, float min_power) {
  replace_each(powers, [=](auto floats, auto power, int /*index*/) HWY_ATTR {
    return hn::Div(hn::Set(floats, 1), hn::Sqrt(hn::Add(power, hn::Set(floats, min_power))));
  });
}

void reciprocal_squares_kernel(std::span<float> values) {
  replace_each(values, [](auto floats, auto value, int /*index*/)
                           HWY_ATTR { return hn::Div(hn::Set(floats, 1), hn::Mul(value, value)); });
}

float rise_ratios_kernel(const RiseSpectra& spectra, float* HWY_RESTRICT ratios, int size) {
  constexpr Floats<lanes> whole;
  auto highest = hn::Zero(whole);
  cover_with_vectors(size, [&](auto floats, int index) HWY_ATTR {
    const auto three_bins = [&](const float* power) HWY_ATTR {
      return hn::Add(hn::Add(hn::LoadU(floats, power + index), hn::LoadU(floats, power + index + 1)),
                     hn::LoadU(floats, power + index + 2));
    };
    const auto before = three_bins(spectra.before);
    const auto floor = hn::Min(three_bins(spectra.floor), hn::Add(before, before));
    const auto ratio =
        hn::Div(three_bins(spectra.after), hn::Max(hn::Max(before, floor), hn::Set(floats, spectra.min_power)));
    hn::StoreU(ratio, floats, ratios + index);
    if constexpr (std::is_same_v<decltype(floats), Floats<lanes>>) {
      highest = hn::Max(highest, ratio);
    } else {
      highest = hn::Max(highest, hn::Set(whole, hn::GetLane(ratio)));
    }
  });
  return hn::GetLane(hn::MaxOfLanes(whole, highest));
}

/// Selects by a branchless insertion sort that keeps only each column's lowest `max_column_rank + 1` values.
void column_order_kernel(std::span<const float* const> rows, int rank, float* selected, int size) {
  cover_with_vectors(size, [=](auto floats, int index) HWY_ATTR {
    static_assert(max_column_rank == 3);
    auto first = hn::Set(floats, std::numeric_limits<float>::max());
    auto second = first;
    auto third = first;
    auto fourth = first;
    for (const float* row : rows) {
      const auto offered = hn::LoadU(floats, row + index);
      fourth = hn::Min(fourth, hn::Max(third, offered));
      third = hn::Min(third, hn::Max(second, offered));
      second = hn::Min(second, hn::Max(first, offered));
      first = hn::Min(first, offered);
    }
    const auto lower = rank == 0 ? first : second;
    const auto upper = rank == 2 ? third : fourth;
    hn::StoreU(rank < 2 ? lower : upper, floats, selected + index);
  });
}

/// Returns the highest value that has at most `rank` others under it. Eight lanes suit the usual dozen values.
float select_by_pairs(std::span<const float> values, int rank) {
  float selected = std::numeric_limits<float>::lowest();
  cover_with_vectors<std::min(lanes, 8)>(static_cast<int>(values.size()), [&](auto floats, int index) HWY_ATTR {
    const auto tried = hn::LoadU(floats, &values[index]);
    auto under = hn::Zero(floats);
    for (const float value : values) {
      under = hn::Add(under, hn::IfThenElseZero(hn::Lt(hn::Set(floats, value), tried), hn::Set(floats, 1)));
    }
    const auto low_enough = hn::Le(under, hn::Set(floats, static_cast<float>(rank)));
    selected = hn::GetLane(hn::MaxOfLanes(
        floats, hn::Max(hn::Set(floats, selected), hn::IfThenElse(low_enough, tried, hn::Set(floats, selected)))));
  });
  return selected;
}

/// Maps a float's bits to an integer that is ordered as the floats are, or such an integer back to the bits.
HWY_INLINE int32_t in_order(int32_t bits) { return bits < 0 ? bits ^ std::numeric_limits<int32_t>::max() : bits; }

HWY_INLINE int count_under(std::span<const float> values, float limit) {
  constexpr Floats<lanes> floats;
  const auto under = [&](size_t index)
                         HWY_ATTR { return hn::Lt(hn::LoadU(floats, &values[index]), hn::Set(floats, limit)); };
  size_t count = 0;
  size_t index = 0;
  for (; index + lanes < values.size(); index += lanes) {
    count += hn::CountTrue(floats, under(index));
  }
  const size_t last = values.size() - lanes;
  return static_cast<int>(count + hn::CountTrue(floats, hn::AndNot(hn::FirstN(floats, index - last), under(last))));
}

/// Bisects the range of all floats until a limit has just `rank` values under it, or equal values prevent that. The
/// result is the lowest value that is not under the limit.
float select_by_bisection(std::span<const float> values, int rank) {
  constexpr float infinity = std::numeric_limits<float>::infinity();
  const auto float_at = [](int64_t place) { return std::bit_cast<float>(in_order(static_cast<int32_t>(place))); };
  int64_t low = in_order(std::bit_cast<int32_t>(-infinity));
  int64_t high = in_order(std::bit_cast<int32_t>(infinity)) + 1;
  for (int count = -1; count != rank && high - low > 1;) {
    const int64_t middle = (low + high) >> 1;
    count = count_under(values, float_at(middle));
    // Arithmetic on the comparison keeps the compiler from making a branch of it, which would be a coin's toss.
    const auto too_high = static_cast<int64_t>(count > rank);
    high += too_high * (middle - high);
    low += (1 - too_high) * (middle - low);
  }
  constexpr Floats<lanes> floats;
  auto lowest = hn::Set(floats, infinity);
  for (size_t index = 0; index < values.size(); index += lanes) {
    const auto some = hn::LoadU(floats, &values[std::min(index, values.size() - lanes)]);
    lowest = hn::Min(lowest, hn::IfThenElse(hn::Lt(some, hn::Set(floats, float_at(low))), lowest, some));
  }
  return hn::GetLane(hn::MinOfLanes(floats, lowest));
}

float order_statistic_kernel(std::span<const float> values, int rank) {
  constexpr size_t most_for_pairs = 48;
  return values.size() <= most_for_pairs ? select_by_pairs(values, rank) : select_by_bisection(values, rank);
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(multiply_kernel);
HWY_EXPORT(squared_magnitudes_kernel);
HWY_EXPORT(column_means_kernel);
HWY_EXPORT(add_row_kernel);
HWY_EXPORT(reciprocal_magnitudes_kernel);
HWY_EXPORT(reciprocal_squares_kernel);
HWY_EXPORT(rise_ratios_kernel);
HWY_EXPORT(column_order_kernel);
HWY_EXPORT(order_statistic_kernel);

void multiply(std::span<const float> left, std::span<const float> right, std::span<float> products) {
  HWY_DYNAMIC_DISPATCH(multiply_kernel)(left.data(), right.data(), products.data(), static_cast<int>(products.size()));
}

void squared_magnitudes(std::span<const std::complex<float>> bins, std::span<float> power) {
  HWY_DYNAMIC_DISPATCH(squared_magnitudes_kernel)
  (reinterpret_cast<const float*>(bins.data()), power.data(), static_cast<int>(power.size()));
}

void column_means(std::span<const float* const> rows, std::span<float> means) {
  HWY_DYNAMIC_DISPATCH(column_means_kernel)(rows, means.data(), static_cast<int>(means.size()));
}

void add_row(std::span<const float> row, std::span<float> sums) {
  HWY_DYNAMIC_DISPATCH(add_row_kernel)(row.data(), sums);
}

void to_reciprocal_magnitudes(std::span<float> powers, float min_power) {
  HWY_DYNAMIC_DISPATCH(reciprocal_magnitudes_kernel)(powers, min_power);
}

void to_reciprocal_squares(std::span<float> values) { HWY_DYNAMIC_DISPATCH(reciprocal_squares_kernel)(values); }

float rise_ratios(const RiseSpectra& spectra, std::span<float> ratios) {
  return HWY_DYNAMIC_DISPATCH(rise_ratios_kernel)(spectra, ratios.data(), static_cast<int>(ratios.size()));
}

void column_order_statistics(std::span<const float* const> rows, int rank, std::span<float> selected) {
  HWY_DYNAMIC_DISPATCH(column_order_kernel)(rows, rank, selected.data(), static_cast<int>(selected.size()));
}

float order_statistic(std::span<const float> values, int rank) {
  return HWY_DYNAMIC_DISPATCH(order_statistic_kernel)(values, rank);
}

}  // namespace oa
#endif
