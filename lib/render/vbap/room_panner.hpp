// The allocentric (room-relative) panner of ITU-R BS.2127, for ADM's Cartesian positions (section 7.3.10) and extents
// (section 7.3.11). The room is a cube from -1 to 1. A point is panned by a sine-cosine law on each axis in turn:
// between layers, between the rows of a layer, and between the loudspeakers of a row. An extent is a weighted sum over
// a grid of virtual sources. Gains and weights are products of one factor for each axis, so the sum is taken along each
// axis separately, and only once for all the loudspeakers that share a place on that axis.

#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include <objectaudio/render/extent/direction_tiles.hpp>
#include <objectaudio/render/vbap/loudspeaker_places.hpp>

namespace oa {

class RoomPanner {
 public:
  /// Returns nullopt unless the loudspeakers are those of a named layout, since only those have positions in the cube.
  static std::optional<RoomPanner> of(const Layout& layout);

  /// Sets one gain for each channel of the layout, as if the loudspeakers in `excluded` were not there. At least one
  /// must remain.
  void pan(Vec3 cube, const Extent& extent, const ChannelSet& excluded, std::span<float> gains);

 private:
  /// The number of virtual sources along an axis that spans the whole cube (BS.2127).
  static constexpr int max_steps = 40;
  using Triple = std::array<double, 3>;
  /// A value for each virtual source along one axis, padded for SIMD.
  using AlongAxis = std::array<float, tiles_for(max_steps) * tile_size>;

  /// A loudspeaker's coordinate on one axis, and those of its neighbours on either side. Where it has no neighbour,
  /// `below` or `above` equals `at`.
  struct AxisPosition {
    double below = 0;
    double at = 0;
    double above = 0;

    /// Makes the coordinate `other` a neighbour if it is the nearest so far on its side.
    void consider(double other);
    double gain(double position) const;
    bool operator==(const AxisPosition&) const = default;
  };

  /// The panning law along one axis, for the loudspeakers that have the same position and neighbours on it.
  struct AxisLaw {
    int axis = 0;
    AxisPosition position;
    AlongAxis log_gains{};  ///< The natural logarithm of the gain for each virtual source.
    double point_gain = 0;  ///< The gain for the current object's centre.
    double sum_of_all = 0;  ///< The current object's sum over all virtual sources along the axis.
    double sum_of_ends =
        0;  ///< The same for the first and the last virtual source, which lie on the room's boundaries.
  };

  struct Speaker {
    int channel = 0;
    std::array<AxisPosition, 3> axis_positions;
    std::array<size_t, 3> laws{};  ///< An index into `laws_` for each axis.
  };

  /// The evenly spaced coordinates of the virtual sources along one axis, from `lowest` to 1.
  struct Axis {
    double lowest = -1;
    int steps = max_steps;

    double at(int step) const { return lowest + (1 - lowest) * step / (steps - 1); }
    double spacing() const { return (1 - lowest) / (steps - 1); }
  };

  RoomPanner(std::vector<LoudspeakerPlace> places, int outputs);

  /// Sets `speakers_` and what follows from them to the loudspeakers that are not excluded. It does not allocate.
  void arrange(const ChannelSet& excluded);
  /// Returns an index into `laws_`, adding the law if it is new.
  size_t law_for(int axis, const AxisPosition& position);
  /// Sets each law's `log_gains`. Only extents need them, so this waits for the first one after each `arrange`.
  void tabulate_laws();

  /// BS.2127's effective size: a weighted mean of the sizes along the axes in use, in which the largest counts most.
  double effective_size(Triple sizes) const;
  double inside_share(const Triple& position, const Triple& sizes) const;
  /// The natural logarithm of each virtual source's weight along one axis.
  AlongAxis log_weights_of(int axis, double position, double size) const;
  /// Sets each law's sums of the weighted gains to the power of `exponent`.
  void sum_along_axes(const Triple& position, const Triple& sizes, double exponent);
  /// Sets `spread_` to the normalised gains of the extent. Virtual sources are summed as a p-norm, with p = `exponent`.
  void spread(const Triple& position, const Triple& sizes, double exponent);

  std::vector<LoudspeakerPlace> places_;
  ChannelSet excluded_;
  std::vector<Speaker> speakers_;
  std::vector<AxisLaw> laws_;
  bool has_log_gains_ = false;
  std::array<Axis, 3> axes_;
  int dimensions_ = 0;  ///< The number of axes along which the loudspeakers' positions differ.
  int size_axes_ = 0;   ///< The effective size counts x alone for a row, x and y for a layer, and otherwise all three.
  std::vector<double> inside_;  ///< For each loudspeaker, the sum over all virtual sources in the room.
  std::vector<double> walls_;   ///< For each loudspeaker, the sum over the virtual sources on the room's boundaries.
  std::vector<float> spread_;
};

}  // namespace oa
