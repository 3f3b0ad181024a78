// Runs a test's checks once for each instruction set that the SIMD kernels have and the processor supports.
#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace oa::test {

template <class Check>
void on_every_target(Check check) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace oa::test
