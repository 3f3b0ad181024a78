#include <utility>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/simulate/bodies.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {
namespace {

/// A body as a screen across the line of sight.
struct Screen {
  double from_source_m = 0;
  double to_microphone_m = 0;
  double aside_m = 0;  ///< From the line to the body's middle.
  double above_m = 0;  ///< From the line to the top of its head. Its image in the ground reaches as far below.

  Screen(Vec3 feet_m, Vec3 source_m, Vec3 microphone_m) {
    const Vec3 path_m = microphone_m - source_m;
    const Vec3 body_m = feet_m - source_m;
    const double ground_m = std::max(std::hypot(path_m.x, path_m.y), 1e-9);
    from_source_m = (body_m.x * path_m.x + body_m.y * path_m.y) / ground_m;
    to_microphone_m = ground_m - from_source_m;
    aside_m = std::abs(body_m.x * path_m.y - body_m.y * path_m.x) / ground_m;
    above_m = body_m.z + body_height_m - path_m.z * from_source_m / ground_m;
  }

  /// The radius of the circle in the screen's plane through which the way is longer than the line by `detour_m`.
  double radius_m(double detour_m) const {
    const double way_m = from_source_m + to_microphone_m + detour_m;
    const double first_leg_m = (square(way_m) + square(from_source_m) - square(to_microphone_m)) / (2 * way_m);
    return std::sqrt(square(first_leg_m) - square(from_source_m));
  }

  /// The share of that circle that the body covers.
  double covered(double radius_m) const {
    const auto angle_to = [&](double edge_m) { return std::acos(std::clamp(edge_m / radius_m, -1.0, 1.0)); };
    const double first = angle_to(aside_m + body_width_m / 2);
    const double last = angle_to(aside_m - body_width_m / 2);
    const double head = std::asin(std::min(above_m / radius_m, 1.0));
    const double overhead = std::max(std::min(last, pi - head) - std::max(first, head), 0.0);
    return (last - first - overhead) / pi;
  }
};

}  // namespace

bool is_in_the_way(Vec3 feet_m, Vec3 source_m, Vec3 microphone_m) {
  // Further aside, the edges' waves are as weak as the body's echo, which stands for them.
  constexpr double widest_shadow_m = 1;
  constexpr double least_gap_m = 0.1;
  const Screen screen(feet_m, source_m, microphone_m);
  return std::min(screen.from_source_m, screen.to_microphone_m) > least_gap_m && screen.aside_m < widest_shadow_m &&
         screen.above_m > 0;
}

std::vector<float> diffraction_response(Vec3 feet_m, Vec3 source_m, Vec3 microphone_m, int rate_hz) {
  // By Huygens's principle, the response to a step is the open share of the circle whose wavelets are just arriving.
  const Screen screen(feet_m, source_m, microphone_m);
  const double corner_m = std::hypot(screen.aside_m + body_width_m / 2, screen.above_m);
  const double sample_m = speed_of_sound_m_s(room_temperature_c) / rate_hz;
  // An edge's wave rises within one sample, so each sample is taken in parts that are shared between two taps.
  constexpr size_t parts = 8;
  std::vector<float> response;
  double open_before = 0;
  double radius_m = 0;
  for (size_t part = 0; radius_m < corner_m; ++part) {
    radius_m = screen.radius_m((static_cast<double>(part) + 0.5) / parts * sample_m);
    const double open = 1 - screen.covered(radius_m);
    const double rise = open - std::exchange(open_before, open);
    const double late_share = static_cast<double>(part % parts) / parts;
    response.resize(part / parts + 2);
    response[part / parts] += static_cast<float>(rise * (1 - late_share));
    response.back() += static_cast<float>(rise * late_share);
  }
  return response;
}

}  // namespace oa
