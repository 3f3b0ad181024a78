#pragma once

#include <vector>

#include <objectaudio/dsp/random.hpp>
#include <objectaudio/simulate/sounds.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// The sounds of a match that are not its kicks and its referee's whistles, in no order: players' shouts on the pitch,
/// and from the stands, claps, seats that spring up, spells of whistling, and music from the loudspeakers.
std::vector<SimulatedSound> script_clutter(const Area& area, double duration_s, Random& random);

}  // namespace oa
