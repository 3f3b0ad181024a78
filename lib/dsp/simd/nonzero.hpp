// Visits the values of a sparse array that are not zero. SIMD collects the tests in a bit mask first, which avoids a
// mispredicted branch for each value. The kernel is in kernels.cpp.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

namespace oa {

inline constexpr size_t nonzero_mask_bits = 64;

/// Sets bit n if value n is not zero, for the first `nonzero_mask_bits` values at most. NaN is not zero.
uint64_t nonzero_mask(std::span<const float> values);

/// Calls `action(index)`, in order, for each index at which `values` or `others` is not zero. `others` has the same
/// size, or is empty.
template <class Action>
void for_each_nonzero(std::span<const float> values, std::span<const float> others, Action action) {
  for (size_t first = 0; first < values.size(); first += nonzero_mask_bits) {
    uint64_t left = nonzero_mask(values.subspan(first)) | (others.empty() ? 0 : nonzero_mask(others.subspan(first)));
    for (; left != 0; left &= left - 1) {
      action(static_cast<int>(first) + std::countr_zero(left));
    }
  }
}

template <class Action>
void for_each_nonzero(std::span<const float> values, Action action) {
  for_each_nonzero(values, {}, action);
}

}  // namespace oa
