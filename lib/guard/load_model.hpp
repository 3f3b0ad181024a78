#pragma once

#include <objectaudio/guard/feeds.hpp>

namespace oa {

/// One sample of one loudspeaker.
struct Load {
  float level = 0;  ///< Linear, without its sign.
  int64_t position = 0;
  int phase = 0;
  int channel = -1;  ///< Of a layout that stands still.
  Axes axes;         ///< The loudspeaker is to their front.
};

/// How well a search has to find the highest load. A limiter that is already at work can leave room instead.
enum class Precision : uint8_t { exact, rough };

/// Knows what a scene would send to some loudspeakers.
class LoadModel {
 public:
  virtual ~LoadModel() = default;

  /// Every frame comes here, as the scene takes it.
  virtual void push(const HeldScene::HeldFrame& held) = 0;
  virtual void drop_before(int64_t position) = 0;
  virtual void reset() = 0;

  /// How far a sample of the frames that it holds reaches to either side, through filters.
  virtual int reach_samples() const { return 0; }
  /// The share of the ceiling that leaves room for what the model cannot know of a limiter's effect.
  virtual float headroom(Precision precision) const = 0;
  /// Once the loads that it has found are relieved, the headroom covers gains that have fallen to this share.
  virtual float trusted_share(Precision /*precision*/) const { return 1; }

  /// Adds the highest load in the range, if that is above the floor, with a gain for each slot of the scene.
  /// It may add lower ones too. The range lies within the frames that it holds.
  virtual void find(const HeldScene& scene, SampleRange range, std::span<const float> gains, float floor,
                    Precision precision, std::vector<Load>& loads) = 0;

  /// Adds each slot's part in a load that it has found.
  virtual void explain(const HeldScene& scene, const Load& load, std::span<Contribution> contributions) = 0;
};

}  // namespace oa
