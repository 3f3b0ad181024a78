#pragma once

#include <objectaudio/space/coordinates.hpp>

/// Between ADM's Cartesian and polar positions, as in section 10 of ITU-R BS.2127. The corners of the cube are where
/// the loudspeakers of 4+5+0 stand.
namespace oa {

Direction cube_to_polar(Vec3 cube);
Vec3 polar_to_cube(const Direction& direction);

/// The polar extent of a box in the cube that is seen in this direction.
Extent cube_extent_to_polar(const Extent& box, const Direction& direction);

/// The size of a box along other axes.
Extent box_along(const Extent& box, const Axes& axes);

}  // namespace oa
