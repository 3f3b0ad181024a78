#pragma once

#include <string>
#include <string_view>

#include <objectaudio/space/rig.hpp>

/// Parts of a pitch, as the main camera sees it: thirds from `left` by `middle` to `right`, and from `near` by `centre`
/// to `far`.

namespace oa {

inline constexpr Area football_pitch{-52.5, 52.5, -34, 34};

/// As in "left-far".
std::string area_name(Vec3 place_m, const Area& pitch);

/// From such a name, either half of one, or two corners as "X,Y,X,Y". Thirds at the edge reach beyond the pitch.
/// Throws SettingsError.
Area parse_area(std::string_view text, const Area& pitch);

}  // namespace oa
