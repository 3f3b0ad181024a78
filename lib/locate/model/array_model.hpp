#pragma once

#include <optional>
#include <vector>

#include <objectaudio/error.hpp>
#include <objectaudio/locate/model/air.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// A camera's or a tracker's idea of where play is.
struct Hint {
  Vec3 place_m;
  double radius_m = 0;  ///< Play is within this 95 times in 100.

  double deviation_m() const { return radius_m / 2.45; }
  /// How much likelier it makes a place than the same area with no hint. It is never 0, since hints can be wrong.
  double weight(Vec3 place, const Area& area) const;
};

/// A microphone, with what has been learnt of it.
struct Sensor {
  Microphone microphone;
  /// An earlier microphone at the same place. While that one works, this one adds no delay of its own.
  std::optional<int> twin;
  std::optional<int> rear_capsule;
  bool working = true;
  bool in_search = true;
  bool inverted = false;
  bool humming = false;
  double log_gain = 0;  ///< In nepers, relative to the others.
  double log_gain_deviation = 0.25;
};

/// The ground as the locator knows it: the rig, and what it has learnt since it started.
struct ArrayModel {
  /// Throws SettingsError if the rig is too large to be meant.
  explicit ArrayModel(const Rig& rig);

  std::vector<Sensor> sensors;
  Area area;
  Air air;
  double height_deviation_m = 0;  ///< How uneven the microphones' heights show the ground to be.
  double survey_error_m = 0;      ///< The standard deviation of a microphone's place, along any line.
  double span_m = 0;              ///< Between the two microphones that are farthest apart.
  double farthest_m = 0;          ///< From anywhere in the area to any microphone.
  double third_nearest_m = 0;     ///< From anywhere in the area to the third nearest microphone.

  int size() const { return static_cast<int>(sensors.size()); }
  Vec3 place(int channel) const { return sensors[channel].microphone.place_m; }
  double travel_s(Vec3 source_m, int channel) const { return air.travel_s(source_m, place(channel)); }

  /// The standard deviation of a time of flight: the survey, turbulence and, far away, bending round the terrain.
  double path_deviation_s(double distance_m) const;

  struct Pickup {
    double log_amplitude = 0;  ///< Of a source with amplitude 1 at 1 m.
    double deviation = 0;      ///< What the microphone's gain and pattern add to its uncertainty.
  };
  Pickup pickup(int channel, Vec3 source_m, double frequency_hz) const;

  /// After a change to any sensor's `working`.
  void choose_sensors();
};

/// Why this rig cannot fix a position everywhere, if it cannot.
Warnings weaknesses_of(const Rig& rig);

}  // namespace oa
