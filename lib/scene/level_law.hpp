#pragma once

#include <objectaudio/scene/track.hpp>
#include <objectaudio/space/listener.hpp>

namespace oa {

inline constexpr double most_level_rise_db = 12;

/// The law itself, for a track with a place in the world, in a unit of its own.
double level_heard(const TrackInfo& track, const Placement& placement, const Listener& listener);

/// The gain that makes a track's level right for another listener. Only places in the world have one: the ratio of
/// distances and of directivities, or the law of a virtual loudspeaker, and at most `most_level_rise_db`.
double level_change(const TrackInfo& track, const Placement& placement, const Listener& from, const Listener& to);

}  // namespace oa
