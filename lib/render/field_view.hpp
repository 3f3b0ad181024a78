#pragma once

#include <vector>

#include <objectaudio/scene/track.hpp>
#include <objectaudio/space/harmonics.hpp>
#include <objectaudio/space/listener.hpp>

namespace oa {

/// Turns a field into what a listener hears of it: a full 3D field of the same order, in the axes of their head.
/// It takes the field apart into plane waves, moves each, and puts them together again, which for a rotation is exact.
/// The sounds of a 2D field are on its horizon. Those of a field with a position are on a sphere round that.
class FieldView {
 public:
  FieldView();

  /// A row for each of the track's channels, with a gain for each AmbiX channel. It lasts until the next call.
  AudioView matrix(const TrackInfo& track, const Placement& placement, const Listener& listener);

 private:
  /// Plane waves that add up to a field of one format.
  struct Waves {
    std::vector<Vec3> directions;
    std::vector<float> weights;
    std::vector<float> gains;  ///< For each wave, from each channel.
  };

  static Waves on_sphere(int order, int rings);
  static Waves on_horizon(int order, int points);
  void keep_orders_apart();

  /// For each order: the fewest waves that a rotation needs, and more for what bends the sphere.
  std::vector<Waves> to_turn_;
  std::vector<Waves> to_bend_;
  std::vector<Waves> flat_;
  AudioBuffer encoded_;
  AudioBuffer matrix_;
};

}  // namespace oa
