// SIMD inner loops for analysis and filtering: dot products, peaks, decimation and products of spectra. They use the
// Highway library, which picks the widest instruction set of the processor at run time.
#pragma once

#include <array>
#include <complex>
#include <span>

namespace oa {

float dot(std::span<const float> left, std::span<const float> right);

/// The sum of the squares of the samples.
inline float energy(std::span<const float> samples) { return dot(samples, samples); }

/// Scales `values` so that their sum of squares is 1. Values that are all 0 stay unchanged.
void normalise(std::span<float> values);

/// The largest absolute value among the samples.
float peak(std::span<const float> samples);
/// The index of the first sample that has the largest absolute value.
int index_of_peak(std::span<const float> samples);

/// True if any sample equals one of `values`.
bool contains_any(std::span<const float> samples, const std::array<float, 3>& values);

/// `filter_and_decimate` and `sum_products` work in whole SIMD vectors, so their lengths must be multiples of this.
inline constexpr int filter_multiple = 16;

/// A decimating FIR filter: output n is the dot product of `taps` with the input from index `n * step` on. The sizes of
/// `taps` and `output` must be multiples of `filter_multiple`.
void filter_and_decimate(const float* input, std::span<const float> taps, int step, std::span<float> output);

/// Two spectra to be multiplied, each in split-complex form: all its real parts, followed by all its imaginary parts.
struct SpectrumPair {
  const float* left = nullptr;
  const float* right = nullptr;
};

/// Writes the real parts of `bins` to the first half of `parts`, and the imaginary parts to the second half. Each half
/// may be longer than `bins`; the padding is left unchanged.
void to_split_complex(std::span<const std::complex<float>> bins, std::span<float> parts);

/// Multiplies the two spectra of each pair bin by bin, and writes the sum over all pairs in split-complex form. The
/// number of bins must be a multiple of `filter_multiple`.
void sum_products(std::span<const SpectrumPair> pairs, std::span<float> sum);

}  // namespace oa
