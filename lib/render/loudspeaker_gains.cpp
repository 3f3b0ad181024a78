#include <algorithm>

#include <objectaudio/render/loudspeaker_gains.hpp>

namespace oa {

void LoudspeakerGains::calculate(const TrackInfo& track, const Placement& placement, const Viewpoint& viewpoint,
                                 std::span<float> gains) const {
  const size_t row = outputs();
  switch (track.kind) {
    case TrackKind::object:
      panner_.pan(heard_direction(placement.position, viewpoint), gains);
      break;
    case TrackKind::field:
      panner_.pan({0, 90}, gains.first(row));
      break;
    case TrackKind::bed:
      for (size_t channel = 0; channel < track.bed.size(); ++channel) {
        route_bed_channel(track.bed[channel], placement, viewpoint, gains.subspan(channel * row, row));
      }
      break;
  }
}

void LoudspeakerGains::route_bed_channel(const Loudspeaker& channel, const Placement& placement,
                                         const Viewpoint& viewpoint, std::span<float> gains) const {
  const bool locked = std::holds_alternative<HeadLocked>(placement.position);
  const Orientation listener = locked ? Orientation{} : viewpoint.orientation;
  const bool unturned = listener == Orientation{} && placement.orientation == Orientation{};
  const auto same = std::ranges::find_if(layout_.loudspeakers, [&](const Loudspeaker& speaker) {
    return channel.lfe ? speaker.lfe : unturned && speaker.name == channel.name;
  });
  if (same != layout_.loudspeakers.end()) {
    gains[same - layout_.loudspeakers.begin()] = 1;
  } else if (!channel.lfe) {
    panner_.pan(direction_of(to_local(to_world(unit_vector(channel.direction), placement.orientation), listener)),
                gains);
  }
}

}  // namespace oa
