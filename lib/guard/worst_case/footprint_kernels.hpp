// The SIMD inner loops of WideSources. A footprint is stored only for the tiles of the ExtentGrid that it touches.

#pragma once

#include <objectaudio/guard/worst_case/extent_grid.hpp>

namespace oa {

/// One tile of a wide source's footprints, before and after its crossfade.
struct FootprintTile {
  TileValues from;
  TileValues to;
};
/// The tiles that a wide source touches, and the index of each in the grid.
struct FootprintTiles {
  std::span<const FootprintTile> tiles;
  const uint8_t* indices;
};
/// A number for each of a wide source's two footprints.
struct FootprintPair {
  float from;
  float to;
};

/// Adds both footprints to `values`, each times its factor.
void add_footprints(const FootprintTiles& footprints, FootprintPair factors, GridValues& values);
/// The dot product of each footprint with `values`.
FootprintPair dot_footprints(const FootprintTiles& footprints, const GridValues& values);
/// The sum over the grid of the absolute value of `one_factor * one + other_factor * other`.
float sum_of_magnitudes(const GridValues& one, float one_factor, const GridValues& other, float other_factor);

}  // namespace oa
