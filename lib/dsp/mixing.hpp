#pragma once

#include <span>

namespace oa {

/// Adds `from`, times a gain, to `to`.
void add_scaled(std::span<const float> from, float gain, std::span<float> to);

/// The same with a gain that is `first_gain` at the first sample and would be `next_gain` one past the last.
void add_ramped(std::span<const float> from, float first_gain, float next_gain, std::span<float> to);

/// Multiplies in place by such a ramp.
void apply_ramp(std::span<float> samples, float first_gain, float next_gain);

}  // namespace oa
