// Counts heap allocations, for the tests that steady-state processing makes none. It counts them in two ways, neither
// of which needs a particular C library, and which make this folder a program of its own:
// - It replaces the global operator new.
// - The linker's --wrap sends it the calls of malloc, calloc and realloc in the project's own object files, which is
//   how Eigen allocates.
//
// It does not see allocations inside shared C libraries (FFTW, soxr, Opus).

#pragma once

#include <cstddef>

#include <gtest/gtest.h>

namespace oa::test {

/// The number of allocations since the program started.
size_t& allocations();

struct StepCounts {
  int steps = 0;
  int warm_up = 0;  ///< How many of the first steps may allocate, while buffers grow to fit the stream.
};

/// Calls `step(index)` for each step, and fails the test if any step after the warm-up allocates.
template <class Step>
void expect_no_allocation(StepCounts counts, Step step) {
  size_t before = 0;
  for (int index = 0; index < counts.steps; ++index) {
    before = index == counts.warm_up ? allocations() : before;
    step(index);
  }
  EXPECT_EQ(allocations() - before, 0);
}

}  // namespace oa::test
