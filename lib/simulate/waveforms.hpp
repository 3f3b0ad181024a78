#pragma once

#include <objectaudio/simulate/sounds.hpp>

namespace oa {

/// The sound's waveform for all directions, at an arbitrary level and with no limit to its band.
std::vector<float> make_waveform(const SimulatedSound& sound, int rate_hz);

/// The same for a kick towards `facing_deg`, whose waveform differs by direction. The parts are orthogonal over
/// azimuth.
std::vector<Multipole> make_directional_kick(const SimulatedSound& sound, double facing_deg, int rate_hz);

}  // namespace oa
