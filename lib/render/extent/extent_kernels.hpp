// The SIMD inner loops of the extent panners: Spreader for polar extents, and RoomPanner for Cartesian ones.

#pragma once

#include <objectaudio/render/extent/direction_tiles.hpp>

namespace oa {

/// The directions within some angle of an arc of a great circle. The arc's middle is `front`, and it extends equally
/// towards `right` and away from it.
struct ArcRegion {
  std::array<float, 3> front;
  std::array<float, 3> right;
  float half_arc_sine;
  float half_arc_cosine;
  float outer_rad;  ///< The angle from the arc at which a virtual source's weight reaches 0.
  float fade_rad;   ///< The weight is 1 up to this much inside `outer_rad`, and falls linearly from there.
};

/// Virtual sources in tiles, with their gains. Each tile has a row of gains only for the outputs that it reaches.
struct TiledSources {
  std::vector<DirectionTile> tiles;
  /// The centre and the angular radius of a cap that covers each tile. The caps are themselves packed in tiles.
  std::vector<DirectionTile> cap_centres;
  std::vector<TileValues> cap_radii_rad;
  std::vector<TileValues> rows;
  std::vector<int> row_outputs;
  std::vector<float> row_totals;   ///< The sum of each row, for a tile whose weights are all 1.
  std::vector<size_t> first_rows;  ///< The index of each tile's first row, and lastly the number of rows.
};

/// Adds to `sums[output]` each virtual source's gain times its weight in `region`.
void add_weighted_gains(const TiledSources& sources, const ArcRegion& region, std::span<float> sums);

/// Given the natural logarithms of gains and of weights, returns the sum of each product of the two to the power of
/// `exponent`. The sizes must be a multiple of `tile_size`.
float sum_of_powers(std::span<const float> log_gains, std::span<const float> log_weights, float exponent);

}  // namespace oa
