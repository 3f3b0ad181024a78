// Converts a frame into a list of sources, each a direction with a mono signal, for the worst-case search. A
// loudspeaker's signal, in any rotation of the layout, is then the sum of each source's signal times the loudspeaker's
// gain for that direction. Objects and bed channels that share a direction become one source. Ambisonic fields are
// decomposed into plane waves, and objects with an extent become WideSources.
//
// Zones belong to the room, and cannot turn with the layout. So an object with zones is panned to the solid as it
// stands, and each loudspeaker that then plays it becomes a source.

#pragma once

#include <objectaudio/guard/worst_case/gain_patterns.hpp>
#include <objectaudio/guard/worst_case/wide_sources.hpp>
#include <objectaudio/render/core/crossfades.hpp>
#include <objectaudio/render/core/field_view.hpp>
#include <objectaudio/render/vbap/object_panner.hpp>

namespace oa {

/// A direction that sound comes from, with the index of the pattern in GainPatterns that gives a loudspeaker's gain for
/// it.
struct Source {
  using Vector = std::array<float, 3>;

  /// A crossfade between two nearby directions, which a rough search can treat as a single direction.
  struct Move {
    Vector from{};
    Vector to{};
    Blend blend;

    bool operator==(const Move&) const = default;
  };

  Vector direction{};
  int pattern = GainPatterns::point;
  std::optional<Move> move;
};

inline Vec3 vector_of(const Source::Vector& parts) { return {parts[0], parts[1], parts[2]}; }

/// One frame, as sources and the sends that mix the tracks into them.
struct SourceFrame {
  SampleRange range;
  std::vector<Source> sources;
  SendList sends;  ///< Each send's `output` is an index into `sources`.
  WideSources wide;
};

class SourceFinder {
 public:
  explicit SourceFinder(Solid solid);

  /// Fills `frame` with the sources of `held`. Call for every frame, in order.
  void decompose(const HeldScene::HeldFrame& held, SourceFrame& frame);
  void reset() { crossfades_.reset(); }

 private:
  /// A fixed grid of directions. A grid point is added to a frame's sources only once some sound comes from it.
  struct Lattice {
    std::vector<Source> points;
    std::vector<int> sources;  ///< For each grid point, its index among the current frame's sources, or -1.
    /// For an Ambisonic field's grid: a row for each channel, with its gain to each grid point.
    AudioBuffer waves;
  };

  /// A point source whose gain ramps over the current stretch.
  struct Point {
    Vec3 direction;
    float first_gain = 0;
    float next_gain = 0;
    int pattern = GainPatterns::point;
  };

  /// Adds a source and a send for each entry of `points_`, or one moving source for two nearby entries, then clears
  /// `points_`.
  void add_points(Send send, SourceFrame& frame);
  void add_object(const Track& track, const Stretch& stretch, Send send, SourceFrame& frame);
  /// Adds a source of an object to `points_`, and its spread part to `first_footprint_` and `next_footprint_`.
  void add_sound(const ApparentSource& sound, int pattern, float first_gain, float next_gain);
  void add_modified(const TrackInfo& track, const Placement& placement, const Listener& listener, float first_gain,
                    float next_gain);
  void add_bed(const Track& track, const Stretch& stretch, Send send, SourceFrame& frame);
  void add_field(const Track& track, const Stretch& stretch, Send send, SourceFrame& frame);
  /// Adds a send from each channel to each grid point that has a non-zero gain in `first` or `next`.
  static void add_rows(Lattice& lattice, AudioView first, AudioView next, Send send, SourceFrame& frame);

  /// The current object's gain to each point of `extent_grid_`, at the start and at the end of the stretch.
  GridValues first_footprint_{};
  GridValues next_footprint_{};

  Crossfades crossfades_;
  FieldView fields_;
  Layout solid_;
  ObjectPanner solid_panner_;
  std::vector<float> solid_gains_;
  std::vector<Point> points_;

  std::vector<Lattice> field_lattices_;
  AudioBuffer first_;  ///< The gain from each channel of a field to each point of its lattice, at the stretch's start.
  AudioBuffer next_;   ///< The same at the stretch's end.

  ExtentGrid extent_grid_;
  Lattice extent_lattice_;   ///< The points of `extent_grid_`, as sources.
  int slot_ = 0;             ///< The slot of the current object.
  bool has_extent_ = false;  ///< True if the footprints hold gains for the current stretch of an object.
};

}  // namespace oa
