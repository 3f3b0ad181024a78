// A SIMD product of spectra in the FFT's own layout, for fast convolution. The kernel is in kernels.cpp.
#pragma once

#include <complex>
#include <span>

namespace oa {

/// Multiplies each bin of `spectrum` by that of `response`, which is at least as long.
void multiply_spectrum(std::span<std::complex<float>> spectrum, std::span<const std::complex<float>> response);

}  // namespace oa
