// Lookup tables of one loudspeaker's gain as a function of source direction (its gain pattern, like a microphone's
// polar pattern), for a layout on the vertices of a regular (Platonic) solid. The gains are those of LoudspeakerGains.
//
// By symmetry, one loudspeaker stands for all of the solid's. Directions are given in that loudspeaker's axes: it lies
// straight ahead (+y), with a nearest neighbour to its right (+x).

#pragma once

#include <array>
#include <span>
#include <vector>

#include <objectaudio/guard/worst_case/rotation_kernels.hpp>
#include <objectaudio/render/vbap/point_panner.hpp>
#include <objectaudio/space/harmonics.hpp>

namespace oa {

class GainPatterns {
 public:
  /// Pattern indices: `point` is for a point source (VBAP), and `of_field(order)` is for a plane wave in an Ambisonic
  /// field of that order (AllRAD). `locked` is for a point source with channel lock, which plays
  /// at full level if this loudspeaker is the nearest. Elsewhere it is like `point`, since the lock may not reach.
  static constexpr int point = 0;
  static constexpr int of_field(int order) { return 1 + order; }
  static constexpr int locked = 2 + max_ambisonic_order;
  static constexpr int count = locked + 1;

  /// A table is a Lambert azimuthal equal-area map of the sphere, centred on the loudspeaker. Only the upper half is
  /// stored, since the lower is its mirror image. This is the table's half-width in cells.
  static constexpr int radius_cells = 200;
  static constexpr int row_cells = 2 * radius_cells + 1;

  struct Pattern {
    std::vector<float> table;
    /// The number of cells that the whole sphere's map would have along its radius. It exceeds `radius_cells` if the
    /// table covers only the directions near the loudspeaker.
    float cells_per_radius = radius_cells;
    /// The gain is 0 where the cosine of the angle from the loudspeaker is below this value.
    float min_cosine = -1;
    float highest = 0;  ///< The largest absolute gain in the table.
    /// The gain at each angle from the loudspeaker, averaged around the loudspeaker's axis and indexed by
    /// `angle_index`.
    std::array<float, 256> by_angle{};

    float at(Vec3 direction) const;
  };

  /// Quantises the cosine of an angle from the loudspeaker to an index into `Pattern::by_angle`.
  static uint8_t angle_index(float cosine) { return static_cast<uint8_t>(static_cast<int>(128 + 127.5F * cosine)); }

  explicit GainPatterns(Solid solid);

  /// Call before using the pattern `of_field(order)`. The first call for each order takes some milliseconds.
  void prepare_field(int order);

  /// Call before using the pattern `locked`.
  void prepare_locked();

  const Pattern& operator[](int pattern) const { return patterns_[pattern]; }
  /// The loudspeaker's gain, in `rotation`, for a point source at each point of the ExtentGrid.
  GridValues grid_gains(const Rotation& rotation) const;
  /// The period of the solid's rotational symmetry about the loudspeaker's axis.
  double symmetry_deg() const { return symmetry_deg_; }

 private:
  explicit GainPatterns(const Layout& layout);

  PointPanner panner_;
  std::vector<Vec3> neighbours_;  ///< The nearest other loudspeakers, in this one's axes.
  Axes axes_;                     ///< The loudspeaker's axes, in the coordinates of the solid's layout.
  std::array<Pattern, count> patterns_;
  double symmetry_deg_ = 0;
  std::vector<DirectionTile> grid_ = pack_into_tiles(grid_directions());
};

}  // namespace oa
