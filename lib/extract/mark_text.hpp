#pragma once

#include <string_view>
#include <vector>

#include <objectaudio/locate/calibrate/marks.hpp>

namespace oa {

/// How far from the origin a mark may be on either axis, as for a rig's microphones.
inline constexpr double farthest_mark_m = 5000;

/// From such as "0:12=0,0; 95=-52.5,34": for each mark a time, as `parse_time` takes it, and then x and y in metres.
/// A mark that is given twice counts once. Throws SettingsError for other text, or for more than `Mark::max_count`.
std::vector<Mark> parse_marks(std::string_view text);

}  // namespace oa
