#include <array>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/mix/fader_law.hpp>

namespace oa {
namespace {

using Knees = std::array<double, 5>;
constexpr Knees knee_travels = {0, 0.0625, 0.25, 0.5, 1};
constexpr Knees knee_levels_db = {-90, -60, -30, -10, 10};
constexpr double even_range_db = 63.5;

double along(const Knees& from, const Knees& to, double value) {
  const auto piece = std::upper_bound(from.begin() + 1, from.end() - 1, value) - from.begin() - 1;
  return std::lerp(to[piece], to[piece + 1], (value - from[piece]) / (from[piece + 1] - from[piece]));
}

}  // namespace

double travel_for(double gain, FaderLaw law) {
  const std::array travels = {along(knee_levels_db, knee_travels, db_from_gain(gain)), std::sqrt(gain), gain,
                              1 + db_from_gain(gain) / even_range_db};
  return std::clamp(travels[static_cast<size_t>(law)], 0.0, 1.0);
}

double gain_for(double travel, FaderLaw law) {
  travel = std::clamp(travel, 0.0, 1.0);
  const std::array gains = {gain_from_db(along(knee_travels, knee_levels_db, travel)), square(travel), travel,
                            gain_from_db((travel - 1) * even_range_db)};
  return travel > 0 ? gains[static_cast<size_t>(law)] : 0;
}

}  // namespace oa
