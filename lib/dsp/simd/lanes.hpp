// The SIMD vector types that the Highway kernels share. This header has no include guard, since Highway includes each
// kernel's file, and so this one, once for each instruction set.

#include <algorithm>

#include <hwy/highway.h>

namespace oa::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// The number of floats in a SIMD vector. Of a scalable vector (SVE, RVV), only the guaranteed 128 bits are used.
constexpr int lanes = HWY_HAVE_SCALABLE ? 4 : HWY_LANES(float);
/// Highway's tag for a vector of `Lanes` floats. Samples that are left over after the whole vectors go through
/// `Floats<1>`, which rounds as the wide vectors do, so a sample's value does not depend on where a buffer ends.
template <int Lanes>
using Floats = hn::CappedTag<float, Lanes>;

/// Calls `visit(floats, index)` for vectors that cover `size` values. The last vector may overlap the one before it, so
/// visiting a value twice must be harmless.
template <int Lanes = lanes, class Visit>
HWY_ATTR HWY_INLINE void cover_with_vectors(int size, Visit visit) {
  if (size < Lanes) {
    for (int index = 0; index < size; ++index) {
      visit(Floats<1>(), index);
    }
    return;
  }
  for (int index = 0; index < size; index += Lanes) {
    visit(Floats<Lanes>(), std::min(index, size - Lanes));
  }
}

}  // namespace oa::HWY_NAMESPACE
