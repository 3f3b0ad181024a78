#pragma once

#include <span>

/// The inner loops that use the widest vectors of the processor that they run on.
namespace oa {

float dot(std::span<const float> left, std::span<const float> right);

/// The sum of squares.
inline float energy(std::span<const float> samples) { return dot(samples, samples); }

/// The largest magnitude.
float peak(std::span<const float> samples);

/// A filter's length, and that of its output, must be multiples of this.
inline constexpr int filter_multiple = 16;

/// Output n is the dot product of the taps with the input from `n * step` on.
void filter_and_decimate(const float* input, std::span<const float> taps, int step, std::span<float> output);

}  // namespace oa
