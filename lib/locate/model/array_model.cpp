#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/locate/model/rig_geometry.hpp>

namespace oa {
namespace {

struct PropagationTuning {
  /// Beyond this, a rig is surely in another unit than metres.
  double largest_extent_m = 3000;
  /// Rays bend with the wind's and the temperature's gradients, and round the terrain. Beyond a stadium's distances,
  /// that adds this share of a path. Fitted to the gunshots.
  double straight_path_m = 120;
  double bending = 0.004;
  /// The chance that the direct path is blocked: by a player on any ground, and by buildings where the array's span
  /// is that of a town. Fitted to the gunshots.
  double least_detour_chance = 0.02;
  double town_detour_chance = 0.25;
  double town_span_m = 400;
  /// The median length of a detour: round a body, plus a share of the array's span. Fitted to the gunshots.
  double least_detour_m = 0.5;
  double detour_per_span = 0.012;
  /// Nearer than this, a source is no point and its level stops growing.
  double near_field_m = 0.5;
  /// The ground and the windshield fill a microphone's nulls to about -14 dB.
  double deepest_null = 0.2;
  /// An interference tube of 23 cm starts to narrow the pattern at one wavelength, and squares it an octave above.
  double narrowing_hz = 1500;
  /// The share of a pattern's attenuation, in nepers, that is uncertain because the aim is.
  double aim_uncertainty = 0.3;
  /// In nepers for each metre and hertz squared. ISO 9613-1 gives about 9 dB/km at 2 kHz in mild, damp air.
  double absorption = 2.5e-10;
};
constexpr PropagationTuning propagation;

/// Sets the model's distances from the places of the microphones in use.
void measure_extent(const std::vector<Vec3>& places, ArrayModel& array) {
  for (const Vec3 one : places) {
    for (const Vec3 other : places) {
      array.span_m = std::max(array.span_m, distance(one, other));
      array.height_range_m = std::max(array.height_range_m, one.z - other.z);
    }
  }
  constexpr int steps = 16;
  const Area& area = array.area;
  std::vector<double> distances_m(places.size());
  for (int point = 0; point < square(steps + 1) && !places.empty(); ++point) {
    const int row = point / (steps + 1);
    const Vec3 at{area.left_m + area.length_m() * (point % (steps + 1)) / steps,
                  area.near_m + area.width_m() * row / steps, 0};
    std::ranges::transform(places, distances_m.begin(), [at](Vec3 place) { return distance(at, place); });
    std::ranges::sort(distances_m);
    array.farthest_m = std::max(array.farthest_m, distances_m.back());
    array.third_nearest_m = std::max(array.third_nearest_m, distances_m[std::min<size_t>(2, places.size() - 1)]);
  }
}

}  // namespace

ArrayModel::ArrayModel(const Rig& rig) : area(search_area(rig)), air{speed_of_sound_m_s(rig.temperature_c)} {
  for (int index = 0; index < rig.size(); ++index) {
    Sensor& sensor = sensors.emplace_back();
    sensor.microphone = rig.microphones[index];
    sensor.working = !sensor.microphone.off;
    sensor.twin = twin_of(rig, index);
    sensor.log_gain = nepers_from_db(sensor.microphone.gain_db);
  }
  for (int index = 0; index < size(); ++index) {
    if (const auto front = sensors[index].microphone.behind) {
      sensors[*front].rear_capsule = index;
    }
  }
  choose_sensors();

  std::vector<Vec3> places;
  double earliest_channel_s = 0;
  for (const Sensor& sensor : sensors) {
    if (sensor.in_search) {
      places.push_back(sensor.microphone.place_m);
      earliest_channel_s = std::min(earliest_channel_s, sensor.microphone.delay_s);
      latest_channel_s = std::max(latest_channel_s, sensor.microphone.delay_s);
    }
  }
  delay_range_s = latest_channel_s - earliest_channel_s;
  measure_extent(places, *this);
  if (const double extent_m = std::max(span_m, farthest_m); extent_m > propagation.largest_extent_m) {
    throw SettingsError(fmt::format(
        "{}: a microphone is {:.0f} m from another or from the pitch, and the limit is {:.0f} m. Give positions in "
        "metres, from the centre of the pitch.",
        rig.source(), extent_m, propagation.largest_extent_m));
  }
}

double ArrayModel::survey_variance_m2(int channel, Vec3 source_m) const {
  const Vec3 way = normalised(place(channel) - source_m);
  const std::array<double, 4> slopes = {way.x, way.y, way.z, 1};
  double variance_m2 = 0;
  for (size_t row = 0; row < slopes.size(); ++row) {
    variance_m2 += slopes[row] * std::inner_product(slopes.begin(), slopes.end(),
                                                    &sensors[channel].covariance_m2[row * slopes.size()], 0.0);
  }
  return variance_m2;
}

TimingError ArrayModel::timing_error(int channel, Vec3 source_m, double measured_deviation_s) const {
  const double distance_m = distance(place(channel), source_m);
  const double variance_m2 = survey_variance_m2(channel, source_m) + square(scatter.turbulence * distance_m) +
                             square(propagation.bending * std::max(distance_m - propagation.straight_path_m, 0.0));
  return {std::sqrt(square(measured_deviation_s) + variance_m2 / square(air.speed_m_s)),
          propagation.least_detour_chance +
              propagation.town_detour_chance * square(span_m) / (square(span_m) + square(propagation.town_span_m)),
          (propagation.least_detour_m + propagation.detour_per_span * span_m) / air.speed_m_s};
}

ArrayModel::Pickup ArrayModel::pickup(int channel, Vec3 source_m, double frequency_hz) const {
  const Sensor& sensor = sensors[channel];
  const double distance_m = std::max(distance(source_m, sensor.microphone.place_m), propagation.near_field_m);
  const double pattern = std::max(std::abs(sensor.microphone.gain_towards(source_m)), propagation.deepest_null);
  const double log_pattern = std::log(pattern) * std::clamp(frequency_hz / propagation.narrowing_hz, 1.0, 2.0);
  return {sensor.log_gain + log_pattern - std::log(distance_m) - air_absorption(frequency_hz, distance_m),
          std::sqrt(square(sensor.log_gain_deviation) + square(propagation.aim_uncertainty * log_pattern))};
}

void ArrayModel::choose_sensors() {
  for (Sensor& sensor : sensors) {
    sensor.in_search = sensor.working && !(sensor.twin && sensors[*sensor.twin].working);
  }
}

double air_absorption(double frequency_hz, double distance_m) {
  return propagation.absorption * square(frequency_hz) * distance_m;
}

}  // namespace oa
