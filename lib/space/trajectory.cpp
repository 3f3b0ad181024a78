#include <objectaudio/space/trajectory.hpp>

namespace oa {

Position between(const Position& from, const Position& to, double progress) {
  const auto* from_place = std::get_if<WorldPosition>(&from);
  const auto* to_place = std::get_if<WorldPosition>(&to);
  if (from_place != nullptr && to_place != nullptr) {
    return WorldPosition{from_place->place_m + (to_place->place_m - from_place->place_m) * progress};
  }
  const auto* first = std::get_if<Direction>(&from);
  const auto* last = std::get_if<Direction>(&to);
  if (first != nullptr && last != nullptr) {
    return Direction{wrap_degrees(first->azimuth_deg + progress * wrap_degrees(last->azimuth_deg - first->azimuth_deg)),
                     std::lerp(first->elevation_deg, last->elevation_deg, progress),
                     std::lerp(first->distance, last->distance, progress)};
  }
  return progress < 0.5 ? from : to;
}

void Trajectory::add(int channel, double time_s, const Position& position) {
  paths_[channel].emplace(time_s, position);
}

std::optional<Position> Trajectory::at(int channel, double time_s) const {
  auto found = paths_.find(channel);
  if (found == paths_.end()) {
    found = paths_.find(every_channel);
  }
  if (found == paths_.end()) {
    return std::nullopt;
  }
  const auto& path = found->second;
  const auto next = path.upper_bound(time_s);
  if (next == path.begin()) {
    return next->second;
  }
  const auto previous = std::prev(next);
  if (next == path.end()) {
    return previous->second;
  }
  return between(previous->second, next->second, (time_s - previous->first) / (next->first - previous->first));
}

}  // namespace oa
