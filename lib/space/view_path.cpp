#include <algorithm>

#include <objectaudio/space/view_path.hpp>

namespace oa {

Viewpoint ViewSettings::replacing(const Viewpoint& viewpoint) const {
  const auto& [place_m, turn, old_zoom] = viewpoint;
  return {{x_m.value_or(place_m.x), y_m.value_or(place_m.y), z_m.value_or(place_m.z)},
          {wrap_degrees(yaw_deg.value_or(turn.yaw_deg)), wrap_degrees(pitch_deg.value_or(turn.pitch_deg)),
           wrap_degrees(roll_deg.value_or(turn.roll_deg))},
          zoom.value_or(old_zoom)};
}

Viewpoint ViewSettings::relative_to(const Viewpoint& viewpoint) const {
  const Viewpoint step = replacing({});
  const Axes axes = Axes::of(viewpoint.orientation);
  return {viewpoint.place_m + axes.to_world(step.place_m),
          step.orientation == Orientation{} ? viewpoint.orientation
                                            : axes.to_world(Axes::of(step.orientation)).orientation(),
          std::clamp(viewpoint.zoom * step.zoom, least_zoom, most_zoom)};
}

ViewSettings ViewSettings::over(const ViewSettings& others) const {
  ViewSettings merged = *this;
  for (const auto part : parts) {
    merged.*part = this->*part ? this->*part : others.*part;
  }
  return merged;
}

ViewSettings between(const ViewSettings& from, const ViewSettings& to, double progress) {
  ViewSettings result = to;
  for (const auto part : ViewSettings::parts) {
    if (from.*part && to.*part && progress < 1) {
      const bool angle =
          part == &ViewSettings::yaw_deg || part == &ViewSettings::pitch_deg || part == &ViewSettings::roll_deg;
      const double step = *(to.*part) - *(from.*part);
      result.*part = *(from.*part) + (angle ? wrap_degrees(step) : step) * progress;
    }
  }
  return result;
}

ViewSettings ViewPath::at(double time_s) const {
  if (points_.empty()) {
    return {};
  }
  const auto after = points_.upper_bound(time_s);
  if (after == points_.begin() || after == points_.end()) {
    return (after == points_.begin() ? after : std::prev(after))->second;
  }
  const auto before = std::prev(after);
  return between(before->second, after->second, (time_s - before->first) / (after->first - before->first));
}

}  // namespace oa
