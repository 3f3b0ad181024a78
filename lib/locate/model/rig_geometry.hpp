#pragma once

#include <optional>

#include <objectaudio/error.hpp>
#include <objectaudio/space/rig.hpp>

/// What follows from a rig's layout alone, before any sound is heard.
namespace oa {

/// Where events may lie: the pitch, or else the microphones' bounds. One or two microphones, or a row of them, bound
/// no area, so they get room on every side that lacks it.
Area search_area(const Rig& rig);

/// The microphone that this one stands behind, or an earlier one at the same place.
std::optional<int> twin_of(const Rig& rig, int index);

/// The z at which the microphones' heights suggest the ground lies, if that is not 0. Either the heights are from
/// another datum, such as the sea, or all the microphones hang high above the pitch.
std::optional<double> other_ground_level_m(const Rig& rig);

/// Why this rig cannot fix a position everywhere, if it cannot.
Warnings weaknesses_of(const Rig& rig);

}  // namespace oa
