#pragma once

#include <objectaudio/capture/bearings.hpp>
#include <objectaudio/capture/stage.hpp>

namespace oa {

/// A map of directions for each microphone, and what they add up to on a grid over the stage: equations 26 and 32 of
/// the paper. The maps are tables and not spherical harmonics, which makes them sharper and far cheaper to read.
class ActivityMap {
 public:
  explicit ActivityMap(const Stage& stage);

  double step_m() const { return step_m_; }

  void clear();
  /// With a sign of -1, takes it out again.
  void add(int microphone, const Bearing& bearing, float sign = 1);
  /// The busiest place, apart from those that have been passed over since `clear`. Nothing if all is quiet.
  std::optional<Vec3> highest();
  /// With the places next to it.
  void pass_over(Vec3 place_m);

 private:
  static constexpr size_t hearers = 8;

  struct Node {
    Vec3 place_m;
    std::array<int, hearers> cells{};  ///< Among all the microphones' maps.
    std::array<float, hearers> weights{};
  };

  void add_node(const Stage& stage, Vec3 place_m);

  double step_m_;
  std::vector<Node> nodes_;
  std::vector<bool> passed_;
  AudioBuffer kernel_;
  AudioBuffer maps_;
  AudioBuffer roots_;
};

}  // namespace oa
