#pragma once

#include <algorithm>
#include <cmath>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// The radius that holds 95 % of a circular normal distribution, in standard deviations: √(-2 ln 0.05).
inline constexpr double radius_95 = 2.45;

/// A camera's or a tracker's idea of where play is.
struct Hint {
  /// No hint is ever trusted to rule a place out: this share of them is taken to be wrong altogether.
  static constexpr double wrong_chance = 0.03;
  /// The radius of a ball.
  static constexpr double least_deviation_m = 0.1;

  Vec3 place_m;
  double radius_m = 0;  ///< Play is within this 95 times in 100.

  double deviation_m() const { return std::max(radius_m / radius_95, least_deviation_m); }

  /// How much likelier the hint makes a place than that place would be with no hint.
  double weight(Vec3 place, const Area& area) const {
    const double variance = square(deviation_m());
    const double miss = square(place.x - place_m.x) + square(place.y - place_m.y);
    return wrong_chance + area.length_m() * area.width_m() * std::exp(-miss / (2 * variance)) / (2 * pi * variance);
  }
};

}  // namespace oa
