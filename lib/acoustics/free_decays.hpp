#pragma once

#include <objectaudio/acoustics/decay_fit.hpp>

namespace oa {

/// Finds where a band's sound dies away, in its power frame by frame, and fits the model there. Nothing if it never
/// does.
std::optional<BandDecay> estimate_blindly(std::span<const float> powers, double band_hz);

}  // namespace oa
