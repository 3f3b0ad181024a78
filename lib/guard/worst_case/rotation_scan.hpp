// The coarse first stage of the worst-case search (see rotation_search.hpp). It computes a loudspeaker's signal at
// every sample for a fixed grid of loudspeaker directions, and keeps the highest peaks as starting points for
// refinement. It ignores roll about the loudspeaker's axis by using gain patterns averaged around that axis.

#pragma once

#include <objectaudio/guard/worst_case/rotation_kernels.hpp>
#include <objectaudio/guard/worst_case/sources.hpp>

namespace oa {

/// The weighted sum of a frame's signals that gives the loudspeaker's signal, for each scanned direction. It depends on
/// the sources' places alone, so all searches of a frame share it.
struct ScanPlan {
  std::vector<Term> terms;
  std::vector<TermRow> rows;  ///< The part of `terms` for each direction. It is empty until the plan is made.
};

/// A range of one frame's signals, whose length is a multiple of `scan_samples`.
struct ScannedAudio {
  const SourceFrame* frame = nullptr;
  const ScanPlan* plan = nullptr;
  AudioView signals;  ///< A channel for each of the frame's sources, and then for each of its wide sources.
  int64_t position = 0;

  AudioView wide_signals() const { return signals.select(static_cast<int>(frame->sources.size()), frame->wide.size()); }
  /// True if the sample is in the second half of the audio. Each half gets its own candidates, because a steady sound
  /// from moving sources has its worst cases at the two ends.
  bool in_second_half(int sample) const { return 2 * sample >= signals.samples; }
};

/// A possible worst case: a sample index, a rotation of the layout, and the loudspeaker's absolute sample value there.
struct RotationCandidate {
  float level = 0;
  int sample = 0;
  Rotation rotation{};
};

inline float dot_product(const Source::Vector& one, const Source::Vector& other) {
  return one[0] * other[0] + one[1] * other[1] + one[2] * other[2];
}
inline Rotation rotation_of(const Axes& axes) {
  return {floats_of(axes.right), floats_of(axes.front), floats_of(axes.up)};
}

class RotationScan {
 public:
  /// The number of loudspeaker directions scanned, which puts them about 19 degrees apart.
  static constexpr int directions = 110;

  /// The number of peaks kept for each direction in each half of the audio.
  static constexpr size_t hits_per_half = 2;
  static constexpr size_t max_hits = 2 * hits_per_half * directions;

  /// The peak of one block of samples, for one scanned direction.
  struct Hit {
    float level = 0;
    int first_sample = 0;  ///< The start of the block of `scan_samples` samples that contains the peak.
    int direction = 0;
  };

  explicit RotationScan(const GainPatterns& patterns);

  /// Makes the plan for a frame whose signals will lie `stride` samples apart.
  void plan(const GainPatterns& patterns, const SourceFrame& frame, int stride, ScanPlan& plan);

  /// Returns each direction's highest peaks in each half of the audio, sorted highest first. Peaks far below
  /// `threshold`, or far below the highest peak, are omitted.
  std::span<const Hit> run(const ScannedAudio& audio, float threshold);
  /// Finds the exact sample of a hit that the latest `run` returned, and gives it as a candidate.
  RotationCandidate candidate_of(const ScannedAudio& audio, const Hit& hit) const;

  /// Moves a candidate to the sample at which the loudspeaker's signal is highest for the candidate's rotation, using
  /// the full gain patterns and not their averages. `near` lists the sources that reach the loudspeaker, apart from the
  /// wide ones.
  void find_best_sample(const GainPatterns& patterns, const ScannedAudio& audio, std::span<const int> near,
                        RotationCandidate& candidate);

 private:
  /// The loudspeaker's gain for one source in each scanned direction, padded for SIMD.
  using ScannedGains = std::array<float, tiles_for(directions) * tile_size>;

  ScannedGains gains_for(const GainPatterns::Pattern& pattern, const Source::Vector& direction) const;
  ScannedGains gains_for(const GridValues& footprint);

  std::vector<Rotation> rotations_;
  /// The x, y and z coordinates of the scanned directions.
  std::array<std::array<float, directions>, 3> fronts_{};
  AlignedVector<ScannedGains> grid_gains_;  ///< The gains for each point of the ExtentGrid.
  std::vector<RampedInput> grid_terms_;
  std::vector<Ramp> ramps_;
  std::array<Hit, max_hits> hits_{};
};

}  // namespace oa
