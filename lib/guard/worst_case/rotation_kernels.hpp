// The SIMD inner loops of RotationScan and RotationSearch, which sum the sources' signals as one loudspeaker would get
// them, for many orientations or many samples at once.

#pragma once

#include <array>
#include <span>

#include <objectaudio/guard/worst_case/extent_grid.hpp>

namespace oa {

/// A rotation matrix whose rows are a loudspeaker's right, front and up axes. The front axis points at the loudspeaker.
using Rotation = std::array<std::array<float, 3>, 3>;

inline constexpr int rotations_per_batch = 16;
/// A batch of rotation matrices, laid out for SIMD and indexed as [axis][coordinate][rotation].
using RotationBatch = std::array<std::array<std::array<float, rotations_per_batch>, 3>, 3>;

/// One sample of a source, with its direction and the lookup table of its gain pattern (see GainPatterns).
struct SourceSample {
  std::array<float, 3> direction;
  float value;
  const float* table;
  float cells_per_radius;
};

/// Sets `sums[i]` to the loudspeaker's sample value after step i of `steps` is applied to `rotation`. Each step is a
/// small rotation, expressed in the axes of `rotation`.
void sum_after_steps(std::span<const SourceSample> sources, const Rotation& rotation, const RotationBatch& steps,
                     std::span<float, rotations_per_batch> sums);

/// Sets `gains` to the loudspeaker's gain, in `rotation`, for each direction in `grid`. The gain pattern is given as in
/// SourceSample.
void look_up_gains(std::span<const DirectionTile> grid, const Rotation& rotation, const float* table,
                   float cells_per_radius, GridValues& gains);

/// Zeroes the value for each direction in `grid` whose cosine with `axis` is below `min_cosine`.
void keep_within(std::span<const DirectionTile> grid, const std::array<float, 3>& axis, float min_cosine,
                 GridValues& values);

/// One term of a weighted sum of signals: the offset of the signal's first sample from `signals`, and its gain.
struct Term {
  int offset;
  float gain;
};

/// The terms of one weighted sum, which gives the loudspeaker's signal for one scanned direction.
struct TermRow {
  Term* first;
  size_t count;

  std::span<const Term> terms() const { return {first, count}; }
};

/// The number of samples in one block of the scan.
inline constexpr int scan_samples = 64;

/// Sets `peaks[i]` to the peak absolute value of the weighted sum `rows[i]` over `scan_samples` samples.
void scan_rows(const float* signals, std::span<const TermRow> rows, std::span<float> peaks);
/// Returns the index of the sample, among the first `scan_samples`, at which the weighted sum has its peak absolute
/// value.
int index_of_peak_sum(const float* signals, std::span<const Term> terms);

/// A term of a weighted sum whose gain changes linearly with time.
struct Ramp {
  Term first;
  float slope;  ///< The change in gain per sample.
};

/// Returns the index of the sample at which a weighted sum with ramped gains has its peak absolute value. `samples`
/// must be a multiple of `scan_samples`.
int index_of_ramped_peak(const float* signals, int samples, std::span<const Ramp> ramps);

}  // namespace oa
