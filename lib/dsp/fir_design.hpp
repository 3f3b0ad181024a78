#pragma once

#include <vector>

#include <objectaudio/dsp/fft.hpp>

namespace oa {

/// A filter of 2 * (bins - 1) taps with this response, from 0 Hz to half the rate, and a delay of half its length.
std::vector<float> filter_with_response(std::span<const Complex> response);

}  // namespace oa
