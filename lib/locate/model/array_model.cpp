#include <algorithm>

#include <fmt/core.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/locate/model/rig_geometry.hpp>

namespace oa {
namespace {

struct PropagationTuning {
  /// A rig with larger distances than this is assumed to be in another unit than metres, and is refused.
  double max_extent_m = 3000;
  /// Gradients of wind and temperature, and the terrain, bend long rays. The part of a path beyond `straight_path_m`
  /// has a standard deviation of `bending_fraction` times its length. Fitted to the gunshot recordings.
  double straight_path_m = 120;
  double bending_fraction = 0.004;
  /// The probability that the direct path is blocked (non-line-of-sight, NLOS). Players give the minimum on any ground.
  /// Buildings add up to `town_nlos_probability`, half of it at an aperture of `town_span_m`. Fitted to the gunshot
  /// recordings.
  double min_nlos_probability = 0.02;
  double town_nlos_probability = 0.25;
  double town_span_m = 400;
  /// The median extra length of a blocked path: the way round a body, plus a fraction of the array's aperture. Fitted
  /// to the gunshot recordings.
  double min_nlos_path_m = 0.5;
  double nlos_path_per_span = 0.012;
  /// Nearer than this, a source is no longer a point, and its predicted level stops growing.
  double near_field_m = 0.5;
  /// The lowest gain of a polar pattern: the ground and the windshield fill a microphone's nulls to about -14 dB.
  double min_pattern_gain = 0.2;
  /// A shotgun's interference tube of 23 cm starts to narrow the polar pattern at this frequency, where it is one
  /// wavelength long. An octave higher, the pattern is squared.
  double narrowing_hz = 1500;
  /// The standard deviation that an inexact aim gives a level, as a fraction of the pattern's attenuation in nepers.
  double aim_uncertainty = 0.3;
  /// Atmospheric absorption, in nepers per metre and hertz squared. ISO 9613-1 gives about 9 dB/km at 2 kHz in mild,
  /// damp air.
  double absorption_np_per_m_hz2 = 2.5e-10;
};
constexpr PropagationTuning propagation;

/// Sets the model's aperture, height range and largest distances from the positions of the microphones in use.
void measure_extent(const std::vector<Vec3>& places, ArrayModel& array) {
  for (const Vec3 one : places) {
    for (const Vec3 other : places) {
      array.span_m = std::max(array.span_m, distance(one, other));
      array.height_range_m = std::max(array.height_range_m, one.z - other.z);
    }
  }
  // The area is sampled on a grid with this many intervals along each side.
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

/// The variance that a sensor's uncertain position and delay add to the length of `path`.
inline double variance_along_m2(const Sensor& sensor, Vec3 path) {
  const Vec3 direction = normalised(path);
  const auto row = [&](size_t index) {
    const double* cells = &sensor.covariance_m2[4 * index];
    return dot(direction, {cells[0], cells[1], cells[2]}) + cells[3];
  };
  return dot(direction, {row(0), row(1), row(2)}) + row(3);
}

}  // namespace

ArrayModel::ArrayModel(const Rig& rig) : area(search_area(rig)), air{speed_of_sound_m_s(rig.temperature_c)} {
  for (int index = 0; index < rig.size(); ++index) {
    Sensor& sensor = sensors.emplace_back();
    sensor.microphone = rig.microphones[index];
    sensor.axis = sensor.microphone.aim_deg ? unit_vector({*sensor.microphone.aim_deg}) : Vec3{};
    sensor.working = !sensor.microphone.off;
    sensor.colocated_with = colocated_channel(rig, index);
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
  if (const double extent_m = std::max(span_m, farthest_m); extent_m > propagation.max_extent_m) {
    throw SettingsError(fmt::format(
        "{}: a microphone is {:.0f} m from another or from the pitch, and the limit is {:.0f} m. Give positions in "
        "metres, from the centre of the pitch.",
        rig.source(), extent_m, propagation.max_extent_m));
  }
}

double ArrayModel::survey_variance_m2(int channel, Vec3 source_m) const {
  return variance_along_m2(sensors[channel], place(channel) - source_m);
}

TimingError ArrayModel::timing_error(int channel, Vec3 source_m, double measured_deviation_s) const {
  const Vec3 path = place(channel) - source_m;
  const double distance_m = length(path);
  const double variance_m2 =
      variance_along_m2(sensors[channel], path) + square(scatter.turbulence * distance_m) +
      square(propagation.bending_fraction * std::max(distance_m - propagation.straight_path_m, 0.0));
  return {std::sqrt(square(measured_deviation_s) + variance_m2 / square(air.speed_m_s)),
          propagation.min_nlos_probability +
              propagation.town_nlos_probability * square(span_m) / (square(span_m) + square(propagation.town_span_m)),
          (propagation.min_nlos_path_m + propagation.nlos_path_per_span * span_m) / air.speed_m_s};
}

ArrayModel::Pickup ArrayModel::pickup(int channel, Vec3 source_m, double frequency_hz) const {
  const Sensor& sensor = sensors[channel];
  const Vec3 ray = source_m - sensor.microphone.place_m;
  const double ray_m = length(ray);
  const double distance_m = std::max(ray_m, propagation.near_field_m);
  // This is `Microphone::gain_towards`, without its trigonometry.
  const double off_axis = sensor.microphone.aim_deg && ray_m > 0 ? 1 - dot(ray, sensor.axis) / ray_m : 0;
  const double pattern = std::max(std::abs(1 - sensor.microphone.pattern * off_axis), propagation.min_pattern_gain);
  const double log_pattern = std::log(pattern) * std::clamp(frequency_hz / propagation.narrowing_hz, 1.0, 2.0);
  return {sensor.log_gain + log_pattern - std::log(distance_m) - air_absorption(frequency_hz, distance_m),
          std::sqrt(square(sensor.log_gain_deviation) + square(propagation.aim_uncertainty * log_pattern))};
}

void ArrayModel::choose_sensors() {
  for (Sensor& sensor : sensors) {
    sensor.in_search = sensor.working && !(sensor.colocated_with && sensors[*sensor.colocated_with].working);
  }
}

double air_absorption(double frequency_hz, double distance_m) {
  return propagation.absorption_np_per_m_hz2 * square(frequency_hz) * distance_m;
}

}  // namespace oa
