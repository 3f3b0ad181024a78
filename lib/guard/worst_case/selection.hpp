// A filtered loop that avoids branch mispredictions by collecting its test results in a bit mask first.

#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace oa {

/// Calls `action(index)`, in order, for each index below `count` for which `test(index)` is true. When few indices
/// pass, and unpredictably, this is several times as fast as a branch for each index.
template <class Test, class Action>
void for_each_passing(int count, Test test, Action action) {
  constexpr int mask_bits = 64;
  for (int first = 0; first < count; first += mask_bits) {
    uint64_t passed = 0;
    for (int index = std::min(first + mask_bits, count) - 1; index >= first; --index) {
      passed = 2 * passed + static_cast<uint64_t>(test(index));
    }
    for (; passed != 0; passed &= passed - 1) {
      action(first + std::countr_zero(passed));
    }
  }
}

}  // namespace oa
