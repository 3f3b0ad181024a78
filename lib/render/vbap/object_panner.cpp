#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/render/vbap/object_panner.hpp>
#include <objectaudio/space/room_cube.hpp>

namespace oa {
namespace {

/// Converts the direction that the listener hears back to a Cartesian position. Panning it as a polar position would
/// switch the panning law at the slightest head rotation.
Vec3 heard_in_cube(const Position& position, const Listener& listener) {
  if (listener.faces_front()) {
    return std::get<RoomPosition>(position).cube;
  }
  const ApparentSource sound = listener.hear(position);
  Direction direction = direction_of(sound.direction);
  direction.distance = sound.distance;
  return polar_to_cube(direction);
}

Extent heard_box(const Extent& box, const Listener& listener) {
  return listener.faces_front() ? box : box_along(box, listener.axes());
}

}  // namespace

ObjectPanner::ObjectPanner(const Layout& layout)
    : points_(layout),
      spreader_(layout.size(), [this](Vec3 direction, std::span<float> gains) { points_.pan(direction, gains); }),
      room_(RoomPanner::of(layout)),
      screen_(playback_screen_of(layout)),
      locker_(places_of(layout)),
      zones_(places_of(layout)),
      point_gains_(layout.size()),
      spread_gains_(layout.size()),
      source_gains_(layout.size()) {}

void ObjectPanner::pan(const TrackInfo& track, const Placement& placement, const Listener& listener,
                       std::span<float> gains) {
  static constexpr ChannelSet none;
  if (placement.modifiers) {
    pan_modified(track, placement, listener, gains);
  } else {
    pan_source(placement.position, placement.extent, listener, none, gains);
  }
}

void ObjectPanner::pan_point(const Position& position, std::span<float> gains) {
  if (is_in_room(position)) {
    room_->pan(std::get<RoomPosition>(position).cube, {}, {}, gains);
  } else {
    points_.pan(Listener().hear(position).direction, gains);
  }
}

std::optional<ObjectPanner::Shape> ObjectPanner::locked(const Shape& object, const ChannelLock& lock,
                                                        const Listener& listener, const ChannelSet& excluded) const {
  if (is_in_room(object.position)) {
    const auto place = locker_.lock_in_cube(within_cube(heard_in_cube(object.position, listener)), lock, excluded);
    return place ? std::optional(Shape{*place, heard_box(object.extent, listener), object.divergence}) : std::nullopt;
  }
  const ApparentSource heard = listener.hear(object.position, object.extent);
  const auto direction = locker_.lock_polar(heard.direction * heard.distance, lock);
  return direction
             ? std::optional(Shape{*direction, heard.extent, polar_divergence(object.position, object.divergence)})
             : std::nullopt;
}

void ObjectPanner::pan_modified(const TrackInfo& track, const Placement& placement, const Listener& listener,
                                std::span<float> gains) {
  const Modifiers& modifiers = *placement.modifiers;
  const Shape free{screen_.position_of(track, placement), placement.extent, modifiers.divergence};
  const bool in_room = is_in_room(free.position);
  const ChannelSet in_zones = zones_.excluded_by(modifiers.excluded_zones);
  const ChannelSet excluded = in_room ? zones_.with_whole_rows(in_zones) : in_zones;
  const auto on_loudspeaker =
      modifiers.channel_lock ? locked(free, *modifiers.channel_lock, listener, excluded) : std::nullopt;
  const Shape& object = on_loudspeaker ? *on_loudspeaker : free;
  const Listener heard_by = on_loudspeaker ? Listener() : listener;
  // The sources add up in power, so `gains` holds squares until the end.
  for (const auto& [position, share] : ObjectSources(object.position, object.divergence, heard_by)) {
    std::ranges::fill(source_gains_, 0.0F);
    pan_source(position, object.extent, heard_by, excluded, source_gains_);
    for (size_t output = 0; output < gains.size(); ++output) {
      gains[output] += static_cast<float>(share) * square(source_gains_[output]);
    }
  }
  if (!in_room) {
    zones_.downmix(excluded, gains);
  }
  for (float& gain : gains) {
    gain = std::sqrt(gain);
  }
}

void ObjectPanner::pan_source(const Position& position, const Extent& extent, const Listener& listener,
                              const ChannelSet& excluded, std::span<float> gains) {
  if (is_in_room(position)) {
    room_->pan(heard_in_cube(position, listener), heard_box(extent, listener), excluded, gains);
  } else {
    pan_polar(listener.hear(position, extent), gains);
  }
}

void ObjectPanner::pan_polar(const ApparentSource& sound, std::span<float> gains) {
  if (Spreader::is_point(sound)) {
    points_.pan(sound.direction, gains);
    return;
  }
  const auto patches = Spreader::patches_of(sound);
  if (patches.spread_share() < 1) {
    points_.pan(sound.direction, point_gains_);
  } else {
    std::ranges::fill(point_gains_, 0.0F);
  }
  for (const Spreader::Patch& patch : patches) {
    spreader_.mean_gains(sound.direction, patch, spread_gains_);
    normalise(spread_gains_);
    const auto share = static_cast<float>(patch.spread_share());
    for (size_t output = 0; output < gains.size(); ++output) {
      gains[output] += (1 - share) * square(point_gains_[output]) + share * square(spread_gains_[output]);
    }
  }
  for (float& gain : gains) {
    gain = std::sqrt(gain / static_cast<float>(patches.count));
  }
}

}  // namespace oa
