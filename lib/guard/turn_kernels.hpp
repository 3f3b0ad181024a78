#pragma once

#include <array>
#include <span>

/// The inner loops of TurnSearch.

namespace oa {

/// Right, front and up, in floats.
using Turn = std::array<std::array<float, 3>, 3>;

inline constexpr int turns_at_once = 16;
/// Several turns, number by number.
using Turns = std::array<std::array<std::array<float, turns_at_once>, 3>, 3>;

/// One sample of a source, with the table of its pattern.
struct SourceSample {
  std::array<float, 3> direction;
  float value;
  const float* table;
  float cells_per_radius;
};

/// What the loudspeaker gets after each of some steps from a turn. The steps are in that turn's axes.
void sum_after_steps(std::span<const SourceSample> sources, const Turn& turn, const Turns& steps,
                     std::span<float, turns_at_once> sums);

/// A signal, as an offset from the first, and its gain.
struct Term {
  int offset;
  float gain;
};

struct TermRow {
  Term* first;
  size_t count;

  std::span<const Term> terms() const { return {first, count}; }
};

inline constexpr int scan_samples = 64;

/// The peak of each row's sum, over `scan_samples`.
void scan_rows(const float* signals, std::span<const TermRow> rows, std::span<float> peaks);
/// Where that of one row is.
int index_of_peak_sum(const float* signals, std::span<const Term> terms);

struct Ramp {
  Term first;
  float slope;  ///< From one sample to the next.
};

/// The same with changing gains, over any multiple of `scan_samples`.
int index_of_ramped_peak(const float* signals, int samples, std::span<const Ramp> ramps);

}  // namespace oa
