#include <algorithm>

#include <objectaudio/guard/worst_case/gain_patterns.hpp>
#include <objectaudio/guard/worst_case/rotation_kernels.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/guard/worst_case/rotation_kernels.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/simd/lanes.hpp>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
static_assert(rotations_per_batch % lanes == 0);
using Vector = hn::Vec<Floats<lanes>>;
constexpr Floats<lanes> floats;

HWY_INLINE Vector times_vector(const std::array<Vector, 3>& vectors, float x, float y, float z) {
  return hn::MulAdd(vectors[0], hn::Set(floats, x),
                    hn::MulAdd(vectors[1], hn::Set(floats, y), hn::Mul(vectors[2], hn::Set(floats, z))));
}

/// Looks up a gain pattern (see GainPatterns) for directions that are given in the loudspeaker's axes.
HWY_INLINE Vector gains_in(const float* table, float cells_per_radius, Vector right, Vector front, Vector up) {
  const Vector edge = hn::Set(floats, GainPatterns::radius_cells);
  const Vector two = hn::Set(floats, 2);
  const Vector squared = hn::Max(hn::MulAdd(two, front, two), hn::Set(floats, 1e-6F));
  const Vector scale = hn::Div(hn::Set(floats, cells_per_radius), hn::Sqrt(squared));
  // The direction opposite the loudspeaker maps to the whole rim of the table's map, and near it rounding could
  // select any cell. Such directions are sent to the table's edge.
  const Vector column = hn::IfThenElse(hn::Lt(squared, hn::Set(floats, 1e-5F)), edge,
                                       hn::Clamp(hn::Mul(right, scale), hn::Neg(edge), edge));
  const Vector row = hn::Round(hn::Min(hn::Mul(hn::Abs(up), scale), edge));
  const Vector cell = hn::MulAdd(row, hn::Set(floats, GainPatterns::row_cells), hn::Add(column, edge));
  return hn::GatherIndex(floats, table, hn::NearestInt(cell));
}

void steps_kernel(std::span<const SourceSample> sources, const Rotation& rotation, const RotationBatch& steps,
                  float* sums) {
  for (int first = 0; first < rotations_per_batch; first += lanes) {
    std::array<std::array<Vector, 3>, 3> axes;
    for (size_t axis = 0; axis < 3; ++axis) {
      const std::array step = {hn::LoadU(floats, &steps[axis][0][first]), hn::LoadU(floats, &steps[axis][1][first]),
                               hn::LoadU(floats, &steps[axis][2][first])};
      for (size_t part = 0; part < 3; ++part) {
        axes[axis][part] = times_vector(step, rotation[0][part], rotation[1][part], rotation[2][part]);
      }
    }
    Vector sum = hn::Zero(floats);
    for (const SourceSample& source : sources) {
      const auto [x, y, z] = source.direction;
      const Vector gains = gains_in(source.table, source.cells_per_radius, times_vector(axes[0], x, y, z),
                                    times_vector(axes[1], x, y, z), times_vector(axes[2], x, y, z));
      sum = hn::MulAdd(hn::Set(floats, source.value), gains, sum);
    }
    hn::StoreU(sum, floats, sums + first);
  }
}

HWY_INLINE std::array<Vector, 3> directions_in(const DirectionTile& tile, size_t first) {
  return {hn::Load(floats, &tile.x[first]), hn::Load(floats, &tile.y[first]), hn::Load(floats, &tile.z[first])};
}

void within_kernel(std::span<const DirectionTile> grid, const std::array<float, 3>& axis, float min_cosine,
                   float* values) {
  const auto [x, y, z] = axis;
  for (const DirectionTile& tile : grid) {
    for (size_t first = 0; first < tile_size; first += lanes, values += lanes) {
      const auto within = hn::Ge(times_vector(directions_in(tile, first), x, y, z), hn::Set(floats, min_cosine));
      hn::Store(hn::IfThenElseZero(within, hn::Load(floats, values)), floats, values);
    }
  }
}

void grid_gains_kernel(std::span<const DirectionTile> grid, const Rotation& rotation, const float* table,
                       float cells_per_radius, float* gains) {
  for (const DirectionTile& tile : grid) {
    for (size_t first = 0; first < tile_size; first += lanes, gains += lanes) {
      const std::array directions = directions_in(tile, first);
      const auto along = [&](size_t axis) HWY_ATTR {
        return times_vector(directions, rotation[axis][0], rotation[axis][1], rotation[axis][2]);
      };
      hn::Store(gains_in(table, cells_per_radius, along(0), along(1), along(2)), floats, gains);
    }
  }
}

/// Returns the peak absolute value of the weighted sum over `scan_samples` samples. The sum's samples are also stored
/// in `sums`, unless that is empty.
HWY_INLINE float sum_row(const float* signals, std::span<const Term> terms, std::span<float> sums = {}) {
  constexpr int vectors = std::min(scan_samples / lanes, 8);
  Vector largest = hn::Zero(floats);
  for (int first = 0; first < scan_samples; first += vectors * lanes) {
    std::array<Vector, vectors> totals;
    totals.fill(hn::Zero(floats));
    for (const Term& term : terms) {
      const float* signal = signals + term.offset + first;
#pragma GCC unroll 8
      for (ptrdiff_t vector = 0; vector < vectors; ++vector) {
        totals[vector] =
            hn::MulAdd(hn::Set(floats, term.gain), hn::LoadU(floats, signal + vector * lanes), totals[vector]);
      }
    }
#pragma GCC unroll 8
    for (ptrdiff_t vector = 0; vector < vectors; ++vector) {
      if (!sums.empty()) {
        hn::StoreU(totals[vector], floats, &sums[first + vector * lanes]);
      }
    }
#pragma GCC unroll 8
    for (ptrdiff_t vector = 0; vector < vectors; vector += 2) {
      largest = hn::Max(largest, hn::Max(hn::Abs(totals[vector]), hn::Abs(totals[vector + 1])));
    }
  }
  return hn::GetLane(hn::MaxOfLanes(floats, largest));
}

void scan_kernel(const float* signals, std::span<const TermRow> rows, std::span<float> peaks) {
  for (size_t row = 0; row < peaks.size(); ++row) {
    peaks[row] = sum_row(signals, rows[row].terms());
  }
}

int peak_index_kernel(const float* signals, std::span<const Term> terms) {
  std::array<float, scan_samples> sums;
  const Vector largest = hn::Set(floats, sum_row(signals, terms, sums));
  for (int first = 0; first < scan_samples; first += lanes) {
    if (const auto lane = hn::FindFirstTrue(floats, hn::Eq(hn::Abs(hn::LoadU(floats, &sums[first])), largest));
        lane >= 0) {
      return first + static_cast<int>(lane);
    }
  }
  return 0;
}

int ramped_peak_index_kernel(const float* signals, int samples, std::span<const Ramp> ramps) {
  constexpr int vectors = 4;
  Vector largest = hn::Zero(floats);
  Vector peak_indices = hn::Zero(floats);
  for (int first = 0; first < samples; first += vectors * lanes) {
    std::array<Vector, vectors> steady;
    std::array<Vector, vectors> rising;
    steady.fill(hn::Zero(floats));
    rising.fill(hn::Zero(floats));
    for (const Ramp& ramp : ramps) {
#pragma GCC unroll 4
      for (ptrdiff_t vector = 0; vector < vectors; ++vector) {
        const Vector signal = hn::LoadU(floats, signals + ramp.first.offset + first + vector * lanes);
        steady[vector] = hn::MulAdd(hn::Set(floats, ramp.first.gain), signal, steady[vector]);
        rising[vector] = hn::MulAdd(hn::Set(floats, ramp.slope), signal, rising[vector]);
      }
    }
#pragma GCC unroll 4
    for (int vector = 0; vector < vectors; ++vector) {
      const Vector time = hn::Add(hn::Iota(floats, 0), hn::Set(floats, static_cast<float>(first + vector * lanes)));
      const Vector level = hn::Abs(hn::MulAdd(time, rising[vector], steady[vector]));
      peak_indices = hn::IfThenElse(hn::Gt(level, largest), time, peak_indices);
      largest = hn::Max(level, largest);
    }
  }
  const auto highest = hn::Eq(largest, hn::MaxOfLanes(floats, largest));
  return static_cast<int>(hn::GetLane(hn::MaxOfLanes(floats, hn::IfThenElseZero(highest, peak_indices))));
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(steps_kernel);
HWY_EXPORT(within_kernel);
HWY_EXPORT(grid_gains_kernel);
HWY_EXPORT(scan_kernel);
HWY_EXPORT(peak_index_kernel);
HWY_EXPORT(ramped_peak_index_kernel);

void sum_after_steps(std::span<const SourceSample> sources, const Rotation& rotation, const RotationBatch& steps,
                     std::span<float, rotations_per_batch> sums) {
  HWY_DYNAMIC_DISPATCH(steps_kernel)(sources, rotation, steps, sums.data());
}

void look_up_gains(std::span<const DirectionTile> grid, const Rotation& rotation, const float* table,
                   float cells_per_radius, GridValues& gains) {
  HWY_DYNAMIC_DISPATCH(grid_gains_kernel)(grid, rotation, table, cells_per_radius, gains.data());
}

void keep_within(std::span<const DirectionTile> grid, const std::array<float, 3>& axis, float min_cosine,
                 GridValues& values) {
  HWY_DYNAMIC_DISPATCH(within_kernel)(grid, axis, min_cosine, values.data());
}

void scan_rows(const float* signals, std::span<const TermRow> rows, std::span<float> peaks) {
  HWY_DYNAMIC_DISPATCH(scan_kernel)(signals, rows, peaks);
}

int index_of_ramped_peak(const float* signals, int samples, std::span<const Ramp> ramps) {
  return HWY_DYNAMIC_DISPATCH(ramped_peak_index_kernel)(signals, samples, ramps);
}

int index_of_peak_sum(const float* signals, std::span<const Term> terms) {
  return HWY_DYNAMIC_DISPATCH(peak_index_kernel)(signals, terms);
}

}  // namespace oa
#endif
