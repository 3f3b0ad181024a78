#pragma once

#include <objectaudio/guard/load_model.hpp>
#include <objectaudio/guard/turn_search.hpp>

namespace oa {

/// The loads of a regular solid that may be turned any way at any sample (Cengarle and Mateos, 2012).
/// Decorrelators belong to particular loudspeakers, so diffuse sound counts unfiltered, in phase with the direct.
class WorstCaseLoad : public LoadModel {
 public:
  WorstCaseLoad(Solid solid, PeakCache& peaks) : peaks_(peaks), finder_(solid), search_(solid) {}

  void push(const HeldScene::HeldFrame& held) override;
  void drop_before(int64_t position) override;
  void reset() override;
  float headroom(Precision precision) const override;
  float trusted_share(Precision precision) const override { return precision == Precision::rough ? 0.8F : 1; }
  void find(const HeldScene& scene, SampleRange range, std::span<const float> gains, float floor, Precision precision,
            std::vector<Load>& loads) override;
  void explain(const HeldScene& scene, const Load& load, std::span<Contribution> contributions) override;

 private:
  void find_in_tile(const SourceFrame& frame, const FeedInput& input, SampleRange tile, float floor,
                    Precision precision, std::vector<Load>& loads);

  PeakCache& peaks_;
  SourceFinder finder_;
  TurnSearch search_;
  RecyclingVector<SourceFrame> frames_;
  std::vector<float> per_source_;
  AudioBuffer signals_;
};

}  // namespace oa
