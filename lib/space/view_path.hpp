#pragma once

#include <array>
#include <map>
#include <optional>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// A viewpoint, of which any part may be left as the scene has it.
struct ViewSettings {
  std::optional<double> x_m;
  std::optional<double> y_m;
  std::optional<double> z_m;
  std::optional<double> yaw_deg;
  std::optional<double> pitch_deg;
  std::optional<double> roll_deg;
  std::optional<double> zoom;

  static constexpr std::array parts = {&ViewSettings::x_m,     &ViewSettings::y_m,       &ViewSettings::z_m,
                                       &ViewSettings::yaw_deg, &ViewSettings::pitch_deg, &ViewSettings::roll_deg,
                                       &ViewSettings::zoom};

  /// Each part that is set takes the place of the viewpoint's own.
  Viewpoint replacing(const Viewpoint& viewpoint) const;
  /// Each is a step or a turn from the viewpoint, in its own axes.
  Viewpoint relative_to(const Viewpoint& viewpoint) const;
  /// These, with the others' parts wherever these have none.
  ViewSettings over(const ViewSettings& others) const;

  bool operator==(const ViewSettings&) const = default;
};

/// In a straight line, and angles by the shorter way. A part that either end lacks is that of `to`.
ViewSettings between(const ViewSettings& from, const ViewSettings& to, double progress);

/// A listener's way through a scene. It is linear between its points, and holds before and after.
class ViewPath {
 public:
  /// Points may come in any order; two at one time make a jump.
  void add(double time_s, const ViewSettings& view) { points_.emplace(time_s, view); }
  bool empty() const { return points_.empty(); }
  ViewSettings at(double time_s) const;

 private:
  std::multimap<double, ViewSettings> points_;
};

}  // namespace oa
