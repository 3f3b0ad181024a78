#pragma once

#include <objectaudio/guard/load_model.hpp>
#include <objectaudio/guard/turn_scan.hpp>

namespace oa {

/// Finds the sample, and the turn of a regular solid, at which one of its loudspeakers gets the most.
/// The candidates of a scan race uphill through all turns, in ever smaller steps, while those that can no longer win
/// drop out.
class TurnSearch {
 public:
  explicit TurnSearch(Solid solid);

  SolidPatterns& patterns() { return patterns_; }

  /// The highest is exact if it is above the floor. The others are rougher. They last until the next call.
  std::span<const TurnCandidate> run(const SourceAudio& audio, float floor, Precision precision);

 private:
  /// Lists the sources that reach the loudspeaker, for the next two.
  void find_near(const TurnCandidate& candidate);
  float near_energy(const TurnCandidate& candidate) const;
  void gather(const TurnCandidate& candidate, bool both_ends);
  void step(TurnCandidate& candidate, std::span<const Turns> steps);
  bool sound_alike(int one_sample, int other_sample) const;
  void open(std::span<const TurnScan::Hit> hits, float floor, size_t most, std::span<const Turns> steps);
  void thin_out(float least_level, float within_deg, size_t most);

  SolidPatterns patterns_;
  TurnScan scan_;
  std::vector<Turns> opening_;
  std::vector<Turns> rough_opening_;
  std::vector<std::array<Turns, 2>> rounds_;
  SourceAudio audio_;
  std::vector<int> near_;
  std::vector<SourceSample> gathered_;
  size_t gathered_count_ = 0;
  std::vector<std::pair<int, int>> opened_;  ///< The scanned direction and the sample.
  std::vector<TurnCandidate> candidates_;
  size_t racing_ = 0;  ///< The first so many.
};

}  // namespace oa
