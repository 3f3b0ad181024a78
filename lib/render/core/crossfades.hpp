// Splits a crossfade into a weighted sum of fixed placements and viewpoints, for which gains can be calculated once.
// Two crossfades can overlap: a track's, between two placements, and the frame's, between two viewpoints. As in ITU-R
// BS.2127, it is the gains that are interpolated, and not the positions.

#pragma once

#include <optional>

#include <objectaudio/scene/frame.hpp>
#include <objectaudio/space/listener.hpp>

namespace oa {

/// Selects the direct part of a track's sound, the diffuse part, or the sum of both.
enum class SignalPart : uint8_t { direct, diffuse, both };

/// True if any object is at least partly diffuse at some time in the frame.
bool has_diffuse_sound(const Frame& frame);
/// The placement's gain times the amplitude of the selected part: sqrt(1 - diffuse) for the direct part and
/// sqrt(diffuse) for the diffuse part. Fields and beds are wholly direct.
double level_of(SignalPart signal_part, const TrackInfo& track, const Placement& placement);

/// The listener at the start of a frame and at its end. If a frame's viewpoint differs from that of the frame just
/// before it, the frame crossfades from the old viewpoint to the new over its whole length.
class FrameListeners {
 public:
  /// Call once for every frame, before processing the frame's tracks.
  void advance(const Frame& frame);
  void reset() { next_position_.reset(); }

  const Listener& from() const { return from_; }
  const Listener& to() const { return to_; }
  /// True if `from()` and `to()` have different viewpoints.
  bool viewpoint_changes() const { return viewpoint_changes_; }
  /// The weight of the listener `to()`, from 0 to 1, at `offset` samples into the frame.
  double progress(int offset) const { return viewpoint_changes_ ? static_cast<double>(offset) / samples_ : 1; }

 private:
  std::optional<int64_t> next_position_;  ///< The sample position at which the previous frame ended.
  Listener from_;
  Listener to_;
  bool viewpoint_changes_ = false;
  int samples_ = 1;
};

class Crossfades {
 public:
  /// Call once for every frame, before processing the frame's tracks.
  void advance(const Frame& frame) { listeners_.advance(frame); }
  void reset() { listeners_.reset(); }
  /// True if the current frame crossfades between two viewpoints.
  bool viewpoint_changes() const { return listeners_.viewpoint_changes(); }

  /// Calls `action(placement, listener, first_level, next_level)` for each pair of a placement and a listener that is
  /// audible in the stretch, so at most four times. The levels apply at the stretch's first sample and one past its
  /// last.
  template <class Action>
  void for_each_part(const Track& track, const Stretch& stretch, SignalPart signal_part, Action action) const {
    const double first_view_progress = listeners_.progress(stretch.offset);
    const double next_view_progress = listeners_.progress(stretch.offset + stretch.samples);
    for (const bool new_placement : {false, true}) {
      const Placement& placement = new_placement ? *stretch.to : *stretch.from;
      const double level = level_of(signal_part, track.info, placement);
      for (const bool new_viewpoint : {false, true}) {
        const double first =
            level * weight(new_placement, stretch.first_progress) * weight(new_viewpoint, first_view_progress);
        const double next =
            level * weight(new_placement, stretch.next_progress) * weight(new_viewpoint, next_view_progress);
        if (first != 0 || next != 0) {
          action(placement, new_viewpoint ? listeners_.to() : listeners_.from(), static_cast<float>(first),
                 static_cast<float>(next));
        }
      }
    }
  }

 private:
  static double weight(bool at_end, double progress) { return at_end ? progress : 1 - progress; }

  FrameListeners listeners_;
};

}  // namespace oa
