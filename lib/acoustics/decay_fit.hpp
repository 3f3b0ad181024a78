#pragma once

#include <span>

#include <objectaudio/acoustics/room_profile.hpp>

/// Maximum likelihood for decays: the paper's equation 10, with steady noise added to the model. It is summed over
/// short frames' powers and not over samples, which is the same thing while the envelope is steady within a frame.
/// "The paper" in this folder is Li's "Performing Venue Information Retrieval from Recorded Soundtracks" (2014).

namespace oa {

inline constexpr double decay_frame_s = 0.01;

/// Each starts at a level of its own.
using Decays = std::span<const std::span<const float>>;

/// The reverberation time of one slope.
double fit_one_slope(std::span<const float> powers, double noise);

/// `guess_s` is near the later slope's time.
DecayCurve fit_two_slopes(Decays decays, double noise, double guess_s);

}  // namespace oa
