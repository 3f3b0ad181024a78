// The polar extent panner of ITU-R BS.2127 (section 7.3.8), usable with any point-source panning law. The sphere is
// sampled by virtual sources 5 degrees apart. An object with a width and a height covers a patch of it, shaped like a
// rectangle with round ends, and gets the weighted mean of the gains of the virtual sources in that patch.
// Only the tiles of virtual sources (direction_tiles.hpp) that the patch touches are visited.

#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include <objectaudio/render/extent/extent_kernels.hpp>
#include <objectaudio/space/listener.hpp>

namespace oa {

class Spreader {
 public:
  /// The angular size of an object, as seen from one distance.
  struct Patch {
    double width_deg = 0;
    double height_deg = 0;

    /// The fraction of the power that is spread over the patch. The rest is panned as a point source.
    double spread_share() const;
  };

  /// The patches at the near and far ends of an object's depth, which have equal weight. An object with no depth has
  /// only one.
  struct Patches {
    std::array<Patch, 2> ends;
    int count = 1;

    /// The mean of the patches' shares. At 1, the object has no part that is a point source.
    double spread_share() const;
    const Patch* begin() const { return ends.data(); }
    const Patch* end() const { return ends.data() + count; }
  };

  /// True if the sound needs no spreading: it has no extent, and is no nearer than the loudspeakers.
  static bool is_point(const ApparentSource& sound) { return sound.distance >= 1 && sound.extent == Extent{}; }
  static Patches patches_of(const ApparentSource& sound);

  /// `pan(direction, gains)` is the point-source panning law. It is called here, once for each virtual source.
  Spreader(int outputs, const std::function<void(Vec3, std::span<float>)>& pan);

  /// Sets `gains` to the weighted mean of the virtual sources' gains over the patch. The power is not normalised.
  void mean_gains(Vec3 direction, Patch patch, std::span<float> gains);

 private:
  TiledSources sources_;
  /// The weighted sum for each output, and lastly for an extra output with gains of 1, which is the sum of the weights.
  std::vector<float> sums_;
};

}  // namespace oa
