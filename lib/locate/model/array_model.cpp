#include <algorithm>

#include <fmt/core.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/locate/model/array_model.hpp>

namespace oa {
namespace {

constexpr double largest_extent_m = 3000;
constexpr double first_survey_error_m = 0.1;

double diagonal_m(const Area& area) { return std::hypot(area.length_m(), area.width_m()); }

/// One or two microphones, or a row of them, bound no area, so they get room on every side that lacks it.
Area area_of(const Rig& rig) {
  Area area = rig.area();
  const double size_m = std::max(area.length_m(), area.width_m());
  const double margin_m = size_m < 1 || rig.size() < 3 ? std::max(30.0, size_m / 2) : size_m / 2;
  const double least_m = rig.size() < 3 ? 2 * margin_m + 1 : std::max(1.0, size_m / 20);
  if (!rig.pitch && area.length_m() < least_m) {
    area.left_m -= margin_m;
    area.right_m += margin_m;
  }
  if (!rig.pitch && area.width_m() < least_m) {
    area.near_m -= margin_m;
    area.far_m += margin_m;
  }
  return area;
}

double same_place_m(const Rig& rig) { return std::clamp(diagonal_m(area_of(rig)) / 150, 0.05, 1.0); }

std::optional<int> twin_of(const Rig& rig, int index) {
  const Microphone& microphone = rig.microphones[index];
  const double near_m = same_place_m(rig);
  for (int other = 0; other < index && !microphone.behind; ++other) {
    const Microphone& earlier = rig.microphones[other];
    if (!earlier.off && !earlier.behind && distance(earlier.place_m, microphone.place_m) < near_m) {
      return other;
    }
  }
  return microphone.behind;
}

bool in_a_row(const std::vector<Vec3>& places, double tolerance_m) {
  const auto farthest_from = [&](Vec3 from) {
    return std::ranges::max(places, {}, [from](Vec3 place) { return distance(place, from); });
  };
  const Vec3 first = farthest_from(places.front());
  const Vec3 along = farthest_from(first) - first;
  return std::ranges::all_of(places, [&](Vec3 place) {
    return std::abs((place.x - first.x) * along.y - (place.y - first.y) * along.x) <= tolerance_m * length(along);
  });
}

}  // namespace

double Hint::weight(Vec3 place, const Area& area) const {
  constexpr double wrong_chance = 0.03;
  const double variance = square(std::max(deviation_m(), 0.1));
  const double miss = square(place.x - place_m.x) + square(place.y - place_m.y);
  return wrong_chance + area.length_m() * area.width_m() * std::exp(-miss / (2 * variance)) / (2 * pi * variance);
}

ArrayModel::ArrayModel(const Rig& rig)
    : area(area_of(rig)), air(Air::at_temperature(rig.temperature_c)), survey_error_m(first_survey_error_m) {
  for (int index = 0; index < rig.size(); ++index) {
    Sensor& sensor = sensors.emplace_back();
    sensor.microphone = rig.microphones[index];
    sensor.working = !sensor.microphone.off;
    sensor.twin = twin_of(rig, index);
  }
  for (int index = 0; index < size(); ++index) {
    if (const auto front = sensors[index].microphone.behind) {
      sensors[*front].rear_capsule = index;
    }
  }
  choose_sensors();

  std::vector<Vec3> places;
  for (const Sensor& sensor : sensors) {
    if (sensor.in_search) {
      places.push_back(sensor.microphone.place_m);
    }
  }
  for (const Vec3 one : places) {
    for (const Vec3 other : places) {
      span_m = std::max(span_m, distance(one, other));
      height_deviation_m = std::max(height_deviation_m, (one.z - other.z) / 4);
    }
  }
  constexpr int steps = 16;
  std::vector<double> distances_m(places.size());
  for (int point = 0; point < square(steps + 1) && !places.empty(); ++point) {
    const int row = point / (steps + 1);
    const Vec3 at{area.left_m + area.length_m() * (point % (steps + 1)) / steps,
                  area.near_m + area.width_m() * row / steps, 0};
    std::ranges::transform(places, distances_m.begin(), [at](Vec3 place) { return distance(at, place); });
    std::ranges::sort(distances_m);
    farthest_m = std::max(farthest_m, distances_m.back());
    third_nearest_m = std::max(third_nearest_m, distances_m[std::min<size_t>(2, places.size() - 1)]);
  }
  if (const double extent_m = std::max(span_m, farthest_m); extent_m > largest_extent_m) {
    throw SettingsError(fmt::format(
        "{}: a microphone is {:.0f} m from another or from the pitch, and the limit is {:.0f} m. Give positions in "
        "metres, from the centre of the pitch.",
        rig.source(), extent_m, largest_extent_m));
  }
}

double ArrayModel::path_deviation_s(double distance_m) const {
  const double bending_m = distance_m * (0.0008 + 5e-5 * std::max(distance_m - 60, 0.0));
  return std::sqrt(square(survey_error_m) + square(bending_m)) / air.speed_m_s;
}

ArrayModel::Pickup ArrayModel::pickup(int channel, Vec3 source_m, double frequency_hz) const {
  const Sensor& sensor = sensors[channel];
  const double distance_m = std::max(distance(source_m, sensor.microphone.place_m), 0.5);
  // No null is deep outdoors, and directional microphones narrow with frequency.
  const double pattern = std::max(std::abs(sensor.microphone.gain_towards(source_m)), 0.2);
  const double log_pattern = std::log(pattern) * std::clamp(frequency_hz / 1500, 1.0, 2.0);
  const double absorption_per_m = 2.5e-10 * square(frequency_hz);
  return {sensor.log_gain + log_pattern - std::log(distance_m) - absorption_per_m * distance_m,
          std::sqrt(square(sensor.log_gain_deviation) + square(0.3 * log_pattern))};
}

void ArrayModel::choose_sensors() {
  for (Sensor& sensor : sensors) {
    sensor.in_search = sensor.working && !(sensor.twin && sensors[*sensor.twin].working);
  }
}

Warnings weaknesses_of(const Rig& rig) {
  const std::string source = rig.source();
  Warnings warnings;
  std::vector<Vec3> places;
  for (int index = 0; index < rig.size(); ++index) {
    const Microphone& microphone = rig.microphones[index];
    const std::optional<int> twin = twin_of(rig, index);
    if (!microphone.off && !twin) {
      places.push_back(microphone.place_m);
    } else if (!microphone.off && !microphone.behind) {
      warnings.push_back(fmt::format(
          "{}: microphones {} (\"{}\") and {} (\"{}\") stand at the same place, so they count as one for locating. "
          "Correct a position, or mark the second as \"behind\" the first.",
          source, *twin + 1, rig.microphones[*twin].name, index + 1, microphone.name));
    }
  }
  if (places.size() < 3) {
    warnings.push_back(fmt::format(
        "{}: too few microphones to fix a position: {} in use at different places, and it takes 3. {} Add microphones "
        "round the pitch, and give its size as \"pitch\".",
        source, places.size(),
        std::array{"Nothing can be located.", "Events are placed in the pick-up zone.",
                   "Events are placed along a hyperbola."}[places.size()]));
  } else if (in_a_row(places, same_place_m(rig))) {
    warnings.push_back(fmt::format(
        "{}: the microphones stand in one line, so delays cannot tell a place from its mirror image. Give \"pitch\" "
        "and \"aim\", or add a microphone off the line.",
        source));
  }
  return warnings;
}

}  // namespace oa
