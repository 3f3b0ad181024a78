#include <objectaudio/guard/worst_case/footprint_kernels.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/guard/worst_case/footprint_kernels.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/simd/lanes.hpp>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
using Vector = hn::Vec<Floats<lanes>>;
constexpr Floats<lanes> floats;

void add_footprints_kernel(const FootprintTiles& footprints, FootprintPair factors, float* values) {
  const uint8_t* index = footprints.indices;
  for (const FootprintTile& tile : footprints.tiles) {
    float* const sums = values + ptrdiff_t{*index++} * tile_size;
    for (size_t first = 0; first < tile_size; first += lanes) {
      const Vector sum = hn::MulAdd(hn::Set(floats, factors.from), hn::Load(floats, &tile.from[first]),
                                    hn::Load(floats, sums + first));
      hn::Store(hn::MulAdd(hn::Set(floats, factors.to), hn::Load(floats, &tile.to[first]), sum), floats, sums + first);
    }
  }
}

FootprintPair dot_footprints_kernel(const FootprintTiles& footprints, const float* values) {
  Vector from = hn::Zero(floats);
  Vector to = hn::Zero(floats);
  const uint8_t* index = footprints.indices;
  for (const FootprintTile& tile : footprints.tiles) {
    const float* const tile_values = values + ptrdiff_t{*index++} * tile_size;
    for (size_t first = 0; first < tile_size; first += lanes) {
      from = hn::MulAdd(hn::Load(floats, tile_values + first), hn::Load(floats, &tile.from[first]), from);
      to = hn::MulAdd(hn::Load(floats, tile_values + first), hn::Load(floats, &tile.to[first]), to);
    }
  }
  return {hn::GetLane(hn::SumOfLanes(floats, from)), hn::GetLane(hn::SumOfLanes(floats, to))};
}

float magnitudes_kernel(const GridValues& one, float one_factor, const GridValues& other, float other_factor) {
  Vector sum = hn::Zero(floats);
  for (size_t first = 0; first < one.size(); first += lanes) {
    const Vector scaled = hn::Mul(hn::Set(floats, other_factor), hn::Load(floats, &other[first]));
    sum = hn::Add(sum, hn::Abs(hn::MulAdd(hn::Set(floats, one_factor), hn::Load(floats, &one[first]), scaled)));
  }
  return hn::GetLane(hn::SumOfLanes(floats, sum));
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(add_footprints_kernel);
HWY_EXPORT(dot_footprints_kernel);
HWY_EXPORT(magnitudes_kernel);

void add_footprints(const FootprintTiles& footprints, FootprintPair factors, GridValues& values) {
  HWY_DYNAMIC_DISPATCH(add_footprints_kernel)(footprints, factors, values.data());
}

FootprintPair dot_footprints(const FootprintTiles& footprints, const GridValues& values) {
  return HWY_DYNAMIC_DISPATCH(dot_footprints_kernel)(footprints, values.data());
}

float sum_of_magnitudes(const GridValues& one, float one_factor, const GridValues& other, float other_factor) {
  return HWY_DYNAMIC_DISPATCH(magnitudes_kernel)(one, one_factor, other, other_factor);
}

}  // namespace oa
#endif
