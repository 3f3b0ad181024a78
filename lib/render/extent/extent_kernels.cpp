#include <algorithm>
#include <bit>

#include <objectaudio/render/extent/extent_kernels.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/render/extent/extent_kernels.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/simd/lanes.hpp>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
namespace {

static_assert(tile_size % lanes == 0);
using Vector = hn::Vec<Floats<lanes>>;
constexpr Floats<lanes> floats;
constexpr size_t vectors_per_tile = tile_size / lanes;

HWY_INLINE Vector load(const TileValues& values, size_t vector) { return hn::Load(floats, &values[vector * lanes]); }

/// How far inside the region's outer edge each direction lies, in radians. It is negative for a direction outside.
HWY_INLINE Vector depths_in(const ArcRegion& region, const DirectionTile& tile, size_t vector) {
  const auto along = [&](const std::array<float, 3>& axis) HWY_ATTR {
    return hn::MulAdd(load(tile.x, vector), hn::Set(floats, axis[0]),
                      hn::MulAdd(load(tile.y, vector), hn::Set(floats, axis[1]),
                                 hn::Mul(load(tile.z, vector), hn::Set(floats, axis[2]))));
  };
  const Vector across = hn::Abs(along(region.right));
  const Vector ahead = along(region.front);
  const Vector end_ahead = hn::Set(floats, region.half_arc_cosine);
  // The cosines of the angles to the arc's whole circle and to its nearer end. The first applies beside the arc.
  const Vector to_circle = hn::Sqrt(hn::MulAdd(across, across, hn::Mul(ahead, ahead)));
  const Vector to_end = hn::MulAdd(across, hn::Set(floats, region.half_arc_sine), hn::Mul(ahead, end_ahead));
  const Vector cosine = hn::IfThenElse(hn::Ge(ahead, hn::Mul(end_ahead, to_circle)), to_circle, to_end);
  return hn::Sub(hn::Set(floats, region.outer_rad),
                 hn::Acos(floats, hn::Clamp(cosine, hn::Set(floats, -1), hn::Set(floats, 1))));
}

/// A bit for each tile of one pass, starting from the lowest.
using TileSet = uint64_t;
constexpr size_t tiles_per_pass = 64;

HWY_INLINE TileSet bits_of(hn::Mask<Floats<lanes>> mask) {
  std::array<uint8_t, sizeof(uint64_t)> bytes{};
  hn::StoreMaskBits(floats, mask, bytes.data());
  return bytes[0] | TileSet{bytes[1]} << 8;
}

HWY_INLINE void add_whole_tiles(const TiledSources& sources, size_t first, TileSet tiles, std::span<float> sums) {
  for (; tiles != 0; tiles &= tiles - 1) {
    const size_t tile = first + std::countr_zero(tiles);
    for (size_t row = sources.first_rows[tile]; row < sources.first_rows[tile + 1]; ++row) {
      sums[sources.row_outputs[row]] += sources.row_totals[row];
    }
  }
}

HWY_INLINE void add_edge_tiles(const TiledSources& sources, size_t first, TileSet tiles, const ArcRegion& region,
                               std::span<float> sums) {
  // All the weights come first, in a loop without branches, so that the processor overlaps their long calculations.
  std::array<TileValues, tiles_per_pass> weights;
  const Vector per_rad = hn::Set(floats, 1 / region.fade_rad);
  for (TileSet left = tiles; left != 0; left &= left - 1) {
    const int index = std::countr_zero(left);
    for (size_t vector = 0; vector < vectors_per_tile; ++vector) {
      const Vector depths = depths_in(region, sources.tiles[first + index], vector);
      hn::Store(hn::Clamp(hn::Mul(depths, per_rad), hn::Zero(floats), hn::Set(floats, 1)), floats,
                &weights[index][vector * lanes]);
    }
  }
  for (; tiles != 0; tiles &= tiles - 1) {
    const int index = std::countr_zero(tiles);
    for (size_t row = sources.first_rows[first + index]; row < sources.first_rows[first + index + 1]; ++row) {
      Vector products = hn::Zero(floats);
      for (size_t vector = 0; vector < vectors_per_tile; ++vector) {
        products = hn::MulAdd(load(weights[index], vector), load(sources.rows[row], vector), products);
      }
      sums[sources.row_outputs[row]] += hn::GetLane(hn::SumOfLanes(floats, products));
    }
  }
}

}  // namespace

void weighted_gains_kernel(const TiledSources& sources, const ArcRegion& region, std::span<float> sums) {
  for (size_t first = 0; first < sources.tiles.size(); first += tiles_per_pass) {
    TileSet outside = 0;
    TileSet inside = 0;
    const size_t count = std::min(tiles_per_pass, sources.tiles.size() - first);
    for (size_t index = 0; index < count; index += lanes) {
      const size_t caps = (first + index) / tile_size;
      const size_t vector = index % tile_size / lanes;
      const Vector depths = depths_in(region, sources.cap_centres[caps], vector);
      const Vector radii = load(sources.cap_radii_rad[caps], vector);
      outside |= bits_of(hn::Le(depths, hn::Neg(radii))) << index;
      inside |= bits_of(hn::Ge(depths, hn::Add(radii, hn::Set(floats, region.fade_rad)))) << index;
    }
    const TileSet touched = ~outside & (count < tiles_per_pass ? (TileSet{1} << count) - 1 : ~TileSet{});
    add_whole_tiles(sources, first, touched & inside, sums);
    add_edge_tiles(sources, first, touched & ~inside, region, sums);
  }
}

float powers_kernel(std::span<const float> log_gains, std::span<const float> log_weights, float exponent) {
  // Smaller terms are raised to this, which keeps them clear of denormal numbers and still adds nothing to a sum.
  constexpr float min_log = -80;
  Vector sum = hn::Zero(floats);
  for (size_t index = 0; index < log_gains.size(); index += lanes) {
    const Vector logs = hn::Add(hn::LoadU(floats, &log_gains[index]), hn::LoadU(floats, &log_weights[index]));
    sum = hn::Add(sum, hn::Exp(floats, hn::Max(hn::Mul(logs, hn::Set(floats, exponent)), hn::Set(floats, min_log))));
  }
  return hn::GetLane(hn::SumOfLanes(floats, sum));
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(weighted_gains_kernel);
HWY_EXPORT(powers_kernel);

void add_weighted_gains(const TiledSources& sources, const ArcRegion& region, std::span<float> sums) {
  HWY_DYNAMIC_DISPATCH(weighted_gains_kernel)(sources, region, sums);
}

float sum_of_powers(std::span<const float> log_gains, std::span<const float> log_weights, float exponent) {
  return HWY_DYNAMIC_DISPATCH(powers_kernel)(log_gains, log_weights, exponent);
}

}  // namespace oa
#endif
