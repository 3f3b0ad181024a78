#pragma once

#include <string>
#include <vector>

#include <objectaudio/dsp/random.hpp>
#include <objectaudio/simulate/sounds.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// Twelve shotgun microphones round a football pitch, at the goals, the corners and along the touchlines.
Rig football_rig();

/// A random seat in one of the two stands along the area.
Vec3 seat_near(const Area& area, Random& random);

/// Passes across the rig's area and a referee who follows them. With `fans`, a drum and whistles in the stands too.
std::vector<SimulatedSound> script_match(const Rig& rig, double duration_s, bool fans, uint64_t seed);

/// One line of a truth file, without its line end: `type`, `time`, `duration`, `x`, `y`, `z` and, on the pitch,
/// `audible`.
std::string truth_to_json(const SimulatedSound& sound, bool audible);

}  // namespace oa
