// Groups directions into tiles: small sets of neighbours, which SIMD code handles together. An object with an extent
// usually touches only a few tiles of the sphere, so the rest can be skipped.

#pragma once

#include <array>
#include <span>
#include <vector>

#include <objectaudio/dsp/aligned_vector.hpp>
#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// The number of directions in a tile, which is the number of floats in the widest SIMD vector.
inline constexpr int tile_size = 16;

/// One value for each direction of a tile.
struct alignas(cache_line_bytes) TileValues : std::array<float, tile_size> {};

/// The unit vectors of a tile, laid out for SIMD.
struct DirectionTile {
  TileValues x{};
  TileValues y{};
  TileValues z{};
};

inline std::array<float, 3> floats_of(Vec3 vector) {
  return {static_cast<float>(vector.x), static_cast<float>(vector.y), static_cast<float>(vector.z)};
}

constexpr size_t tiles_for(size_t directions) { return (directions + tile_size - 1) / tile_size; }

/// Reorders unit vectors so that each run of `tile_size` covers a compact region. The runs are the leaves of a k-d
/// tree.
void sort_into_tiles(std::span<Vec3> directions);

/// Packs each run of `tile_size` unit vectors into a tile. The last tile is padded with zero vectors.
std::vector<DirectionTile> pack_into_tiles(std::span<const Vec3> directions);

}  // namespace oa
