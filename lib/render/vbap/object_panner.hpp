// Pans one object to loudspeakers, by the steps of ITU-R BS.2127's gain calculator (section 7.3): screen scaling, edge
// lock, channel lock, divergence, extent and zone exclusion. Polar and world positions go to PointPanner (VBAP), with
// Spreader for extent. Cartesian positions go to RoomPanner on named layouts, and are otherwise converted to polar.
// Another panning law for objects would be chosen in `pan_source`.
//
// Channel lock and zones concern the real loudspeakers, so they apply to where the object is after the listener turns.
#pragma once

#include <objectaudio/render/extent/spreader.hpp>
#include <objectaudio/render/vbap/channel_lock.hpp>
#include <objectaudio/render/vbap/point_panner.hpp>
#include <objectaudio/render/vbap/room_panner.hpp>
#include <objectaudio/render/vbap/zone_exclusion.hpp>

namespace oa {

class ObjectPanner {
 public:
  explicit ObjectPanner(const Layout& layout);

  const PointPanner& points() const { return points_; }
  const PlaybackScreen& screen() const { return screen_; }

  /// `gains` has a value for each channel of the layout, which the caller has zeroed.
  void pan(const TrackInfo& track, const Placement& placement, const Listener& listener, std::span<float> gains);
  /// Like `pan`, for a bed's channel: it is a point at any distance, and the listener faces the front.
  void pan_point(const Position& position, std::span<float> gains);

 private:
  /// An object's position and size, and how it diverges, in the terms that belong to that kind of position.
  struct Shape {
    Position position;
    Extent extent;
    std::optional<Divergence> divergence;
  };

  bool is_in_room(const Position& position) const { return room_ && std::holds_alternative<RoomPosition>(position); }
  /// The object on the loudspeaker that it locks to, in the listener's axes. Returns nothing if none is near enough.
  std::optional<Shape> locked(const Shape& object, const ChannelLock& lock, const Listener& listener,
                              const ChannelSet& excluded) const;
  void pan_modified(const TrackInfo& track, const Placement& placement, const Listener& listener,
                    std::span<float> gains);
  /// Only a position in the room heeds `excluded`.
  void pan_source(const Position& position, const Extent& extent, const Listener& listener, const ChannelSet& excluded,
                  std::span<float> gains);
  void pan_polar(const ApparentSource& sound, std::span<float> gains);

  PointPanner points_;
  Spreader spreader_;
  std::optional<RoomPanner> room_;
  PlaybackScreen screen_;
  ChannelLocker locker_;
  ZoneExclusion zones_;
  std::vector<float> point_gains_;
  std::vector<float> spread_gains_;
  std::vector<float> source_gains_;
};

}  // namespace oa
