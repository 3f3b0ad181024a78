// Finds the sample, and the rotation of a regular loudspeaker layout, at which one loudspeaker's signal is highest. The
// method is our own: multi-start hill climbing over 3D rotations. RotationScan supplies the starting candidates. Each
// round then tries smaller steps around every candidate, and prunes those that can no longer become the highest.
//
// A tilt changes the loudspeaker's direction, and a roll rotates the layout about the loudspeaker's axis.

#pragma once

#include <objectaudio/guard/load_model.hpp>
#include <objectaudio/guard/worst_case/rotation_scan.hpp>

namespace oa {

class RotationSearch {
 public:
  explicit RotationSearch(Solid solid);

  GainPatterns& patterns() { return patterns_; }

  /// Makes the plan that `run` needs for a frame, whose signals will lie `stride` samples apart.
  void plan(const SourceFrame& frame, int stride, ScanPlan& plan) { scan_.plan(patterns_, frame, stride, plan); }

  /// Returns the candidates, in no particular order. The highest is fully refined if it exceeds `threshold`; the others
  /// may be less so. They are valid until the next call.
  std::span<const RotationCandidate> run(const ScannedAudio& audio, float threshold, Precision precision);

 private:
  /// Stores in `near_` the sources that reach the loudspeaker in the candidate's rotation. `gather` reads that list.
  void find_near(const RotationCandidate& candidate);
  /// Copies the near sources' values at the candidate's sample into `gathered_`. A moving source becomes two entries if
  /// `both_ends` is true, and otherwise one at an interpolated direction.
  void gather(const RotationCandidate& candidate, bool both_ends);
  /// Adds to `gathered_` what the wide sources send from each point of the grid that reaches the loudspeaker.
  void gather_wide(const RotationCandidate& candidate);
  float gathered_energy() const;
  /// Tries each of the steps from the candidate's rotation, and moves the candidate by the one that gives the highest
  /// level.
  void step(RotationCandidate& candidate, std::span<const RotationBatch> steps);
  bool are_similar_samples(int one_sample, int other_sample) const;
  /// Makes candidates from up to `max_candidates` hits of the scan, skipping duplicates and those that cannot reach
  /// `threshold`.
  void start_candidates(std::span<const RotationScan::Hit> hits, float threshold, size_t max_candidates,
                        std::span<const RotationBatch> steps);
  /// Keeps active only the `max_candidates` highest candidates that reach `min_level` and do not duplicate a higher
  /// one.
  void prune(float min_level, float within_deg, size_t max_candidates);

  GainPatterns patterns_;
  RotationScan scan_;
  std::vector<RotationBatch> initial_steps_;          ///< The first steps from a scanned direction, in an exact search.
  std::vector<RotationBatch> rough_initial_steps_;    ///< The first steps from a scanned direction, in a rough search.
  std::vector<std::array<RotationBatch, 2>> rounds_;  ///< Two batches of steps for each round of hill climbing.
  std::vector<DirectionTile> grid_ = pack_into_tiles(grid_directions());
  ScannedAudio audio_;
  std::vector<int> near_;
  std::vector<SourceSample> gathered_;
  size_t gathered_count_ = 0;
  /// The direction index and the sample of each hit that has been tried as a starting point.
  std::vector<std::pair<int, int>> tried_;
  std::vector<RotationCandidate> candidates_;
  size_t active_count_ = 0;  ///< Only the first `active_count_` entries of `candidates_` are still being refined.
};

}  // namespace oa
