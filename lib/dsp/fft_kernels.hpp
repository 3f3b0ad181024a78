// SIMD inner loops over spectra of interleaved complex numbers: their product, and the step that makes an FFT of real
// samples out of a complex FFT of half the size.
#pragma once

#include <complex>
#include <span>

namespace oa {

/// Writes the product of `left` and `right`, bin by bin.
void multiply_spectra(std::span<const std::complex<float>> left, std::span<const std::complex<float>> right,
                      std::span<std::complex<float>> products);

/// Converts in place between the spectrum of 2M real samples, and that of the M complex numbers which their pairs form.
/// `bins` has M + 1 values, and the first and the last are left alone. `twiddles` has (1 - i exp(-iπk/M)) / 2 for each
/// k up to M/2. The `inverse` conversion gives the pairs' spectrum, multiplied by 2.
void convert_real_spectrum(std::span<std::complex<float>> bins, std::span<const std::complex<float>> twiddles,
                           bool inverse);

}  // namespace oa
