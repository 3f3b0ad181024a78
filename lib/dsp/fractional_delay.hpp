#pragma once

#include <span>

namespace oa {

/// Reading between samples needs this many on each side.
inline constexpr int interpolation_reach = 8;

/// Adds the band-limited signal at `first`, `first + step` and so on, counted in samples of `from`, to `to`. The gain
/// goes from `first_gain` to `next_gain`, as in `add_ramped`. It is flat to 0.1 dB up to 0.35 of the rate.
void add_interpolated(std::span<const float> from, double first, double step, float first_gain, float next_gain,
                      std::span<float> to);

}  // namespace oa
