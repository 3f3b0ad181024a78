// The forward model of the microphone array: when, and how loudly, a sound made at any position reaches each
// microphone. It starts from the rig file, and self-calibration keeps it up to date.
//
// Levels are in nepers (Np), the natural logarithm of an amplitude ratio: 1 Np is 8.69 dB.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include <objectaudio/locate/model/air.hpp>
#include <objectaudio/locate/model/scatter.hpp>
#include <objectaudio/locate/model/timing_error.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// One microphone of the rig, with its calibration and its health.
struct Sensor {
  /// The rig's entry, with its position and delay replaced by the current estimates.
  Microphone microphone;
  Vec3 axis;  ///< The unit vector in the direction of the microphone's aim, or zero if it has none.
  /// The covariance of x, y, z and the channel's delay (in metres of path), as a 4 × 4 matrix. It is conditional on all
  /// the other microphones being exact.
  std::array<double, 16> covariance_m2{};
  /// The channel of another microphone at the same position. While that microphone works, this one is not searched.
  std::optional<int> colocated_with;
  /// The channel of the second capsule that stands behind this microphone, if there is one.
  std::optional<int> rear_capsule;
  /// False if the microphone is switched off or has been found dead.
  bool working = true;
  /// Whether the channel is searched for arrivals. `ArrayModel::choose_sensors` sets this.
  bool in_search = true;
  bool inverted = false;
  bool humming = false;
  /// True if the channel's clear arrivals mostly disagree with the located positions, as when two channels are swapped.
  bool misplaced = false;
  double log_gain = 0;  ///< The channel's gain in nepers, relative to the other microphones.
  /// The standard deviation of `log_gain`, in nepers.
  double log_gain_deviation = 0;

  bool faces_crowd() const { return microphone.role == MicrophoneRole::crowd; }
};

struct ArrayModel {
  /// Throws SettingsError if the rig's distances are too large to be in metres.
  explicit ArrayModel(const Rig& rig);

  std::vector<Sensor> sensors;
  /// The part of the ground in which events may lie.
  Area area;
  Air air;
  Scatter scatter;
  double ground_m = 0;          ///< The z coordinate of the pitch.
  double height_range_m = 0;    ///< The height of the highest microphone above the lowest.
  double span_m = 0;            ///< The array's aperture: the largest distance between two microphones.
  double farthest_m = 0;        ///< The largest distance from a point of the area to a microphone.
  double third_nearest_m = 0;   ///< The largest distance from a point of the area to its third nearest microphone.
  double latest_channel_s = 0;  ///< The longest delay that the rig gives a channel, or 0.
  double delay_range_s = 0;     ///< The longest channel delay in the rig less the shortest, with 0 counted among them.

  int size() const { return static_cast<int>(sensors.size()); }
  Vec3 place(int channel) const { return sensors[channel].microphone.place_m; }
  double delay_s(int channel) const { return sensors[channel].microphone.delay_s; }
  /// The time from a sound's emission until it appears in the channel: the time of flight plus the channel's delay.
  double travel_s(Vec3 source_m, int channel) const {
    return air.travel_s(source_m, place(channel)) + delay_s(channel);
  }

  /// The variance that the uncertainty of a microphone's position and delay adds to the length of a path.
  double survey_variance_m2(int channel, Vec3 source_m) const;
  /// The error distribution of an arrival time. It combines the measurement's standard deviation with turbulence, ray
  /// bending, blocked paths and the uncertainty of the microphone's position.
  TimingError timing_error(int channel, Vec3 source_m, double measured_deviation_s) const;

  /// The level that a source is predicted to have in one channel.
  struct Pickup {
    double log_amplitude = 0;  ///< The amplitude in nepers, for a source with amplitude 1 at 1 m.
    double deviation = 0;  ///< The standard deviation of `log_amplitude` that is due to the microphone's gain and aim.
  };
  /// Predicts a level from spherical spreading, air absorption, and the microphone's gain and polar pattern.
  Pickup pickup(int channel, Vec3 source_m, double frequency_hz) const;

  /// Sets each sensor's `in_search`. Call it after changing any sensor's `working`.
  void choose_sensors();
};

/// The attenuation of a sound by atmospheric absorption, in nepers.
double air_absorption(double frequency_hz, double distance_m);

}  // namespace oa
