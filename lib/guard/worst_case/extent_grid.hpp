// Decomposes an object's extent into plane waves from a fixed grid of directions, for the worst-case search. Each of
// the Spreader's virtual sources is shared among the three points of the grid that surround it.

#pragma once

#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/render/extent/spreader.hpp>
#include <objectaudio/render/vbap/point_panner.hpp>

namespace oa {

/// The number of directions in the grid. More are more accurate but slow the search.
inline constexpr int grid_points = 500;
inline constexpr size_t grid_tiles = tiles_for(grid_points);

/// One value for each point of the grid, padded with zeros to whole tiles.
struct alignas(cache_line_bytes) GridValues : std::array<float, grid_tiles * tile_size> {};

/// The grid's unit vectors, sorted into tiles.
std::vector<Vec3> grid_directions();

class ExtentGrid {
 public:
  /// `on_solid` pans to the regular layout, on which an extent's power is to be 1.
  explicit ExtentGrid(const PointPanner& on_solid);

  /// Returns the gain from the spread part of a sound to each point of the grid. It is valid until the next call.
  /// The last result for each track's `slot` is kept, because one crossfade usually starts where the last ended.
  const GridValues& spread(const ApparentSource& sound, int slot);

 private:
  struct Result {
    GridValues gains{};
    ApparentSource sound;  ///< At first it has a direction of zero, which matches no sound.
  };

  void calculate(const ApparentSource& sound, GridValues& gains);

  Spreader spreader_;
  /// A row for each point of the grid, with its panning gains on the solid in each of a few trial rotations.
  AudioBuffer trial_gains_;
  std::vector<RampedInput> trial_terms_;
  AlignedVector<float> trial_;
  std::vector<float> patch_gains_ = std::vector<float>(grid_points);
  std::vector<Result> last_results_;
};

}  // namespace oa
