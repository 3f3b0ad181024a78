// Predicts the highest loudspeaker sample level (load) on a regular layout that may have any rotation at any sample.
// The worst-case layout is from Cengarle and Mateos (2012). They align it with the two loudest sources, which is not
// always the worst rotation, so we search all rotations (see rotation_search.hpp).
//
// Decorrelation filters belong to particular loudspeakers, so diffuse sound is counted unfiltered, in phase with the
// direct sound.

#pragma once

#include <objectaudio/guard/load_model.hpp>
#include <objectaudio/guard/worst_case/rotation_search.hpp>

namespace oa {

class WorstCaseLoad : public LoadModel {
 public:
  WorstCaseLoad(Solid solid, PeakCache& peaks) : finder_(solid), search_(solid), peaks_(peaks) {}

  void push(const HeldScene::HeldFrame& held) override;
  void drop_before(int64_t position) override;
  void reset() override;
  float safety_factor(Precision precision) const override;
  float trusted_gain_ratio(Precision precision) const override {
    return precision == Precision::rough ? rough_trusted_gain_ratio : 1;
  }
  void find(const HeldScene& scene, SampleRange range, int mix, std::span<const float> gains, float threshold,
            Precision precision, std::vector<Load>& loads) override;
  void add_contributions(const HeldScene& scene, const Load& load, std::span<Contribution> contributions) override;

 private:
  /// After a rough search, gains may fall to this fraction without a new search. Lower is faster but less safe.
  static constexpr float rough_trusted_gain_ratio = 0.8F;

  struct PlannedFrame : SourceFrame {
    ScanPlan plan;
  };

  /// An upper bound on the loads in `chunk`, from the tracks' peaks.
  float bound_of(const SourceFrame& frame, const SendInput& input, SampleRange chunk);
  void find_in_chunk(PlannedFrame& frame, const SendInput& input, SampleRange chunk, float threshold,
                     Precision precision, std::vector<Load>& loads);

  SourceFinder finder_;
  RotationSearch search_;
  PeakCache& peaks_;
  RecyclingVector<PlannedFrame> frames_;
  std::vector<float> per_source_;
  AudioBuffer signals_;
};

}  // namespace oa
