#pragma once

#include <array>
#include <optional>
#include <vector>

#include <objectaudio/locate/model/air.hpp>
#include <objectaudio/locate/model/scatter.hpp>
#include <objectaudio/locate/model/timing_error.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// A microphone, with what has been learnt of it.
struct Sensor {
  /// As in the rig, but with the place and the delay that are in use.
  Microphone microphone;
  /// The covariance of x, y, z and the delay as a distance, as a 4 × 4 matrix, were all other microphones exact.
  std::array<double, 16> covariance_m2{};
  /// An earlier microphone at the same place. While that one works, this one adds no time of arrival of its own.
  std::optional<int> twin;
  std::optional<int> rear_capsule;
  bool working = true;
  bool in_search = true;
  bool inverted = false;
  bool humming = false;
  bool misplaced = false;  ///< What it hears clearly has mostly fitted no place, as if its channel were another's.
  double log_gain = 0;     ///< In nepers, relative to the other microphones.
  double log_gain_deviation = 0;

  bool faces_crowd() const { return microphone.role == MicrophoneRole::crowd; }
};

/// The microphone array and its air, as the locator knows them: the rig, and what has been learnt since it started.
/// This is the forward model, which says when and how loudly a sound at any place reaches each microphone.
struct ArrayModel {
  /// Throws SettingsError if the rig is too large to be meant.
  explicit ArrayModel(const Rig& rig);

  std::vector<Sensor> sensors;
  Area area;
  Air air;
  Scatter scatter;
  double ground_m = 0;          ///< The z of the pitch.
  double height_range_m = 0;    ///< From the lowest microphone to the highest.
  double span_m = 0;            ///< Between the two microphones that are farthest apart.
  double farthest_m = 0;        ///< From anywhere in the area to any microphone.
  double third_nearest_m = 0;   ///< From anywhere in the area to the third nearest microphone.
  double latest_channel_s = 0;  ///< The longest delay that the rig gives a channel, or 0.
  double delay_range_s = 0;     ///< From the shortest delay that the rig gives a channel to the longest.

  int size() const { return static_cast<int>(sensors.size()); }
  Vec3 place(int channel) const { return sensors[channel].microphone.place_m; }
  double delay_s(int channel) const { return sensors[channel].microphone.delay_s; }
  /// From a sound being made to its being in the channel.
  double travel_s(Vec3 source_m, int channel) const {
    return air.travel_s(source_m, place(channel)) + delay_s(channel);
  }

  /// What the uncertainty of a microphone's place and delay adds to the variance of a path's length.
  double survey_variance_m2(int channel, Vec3 source_m) const;
  /// Of an arrival that was measured with this standard deviation. It adds the path, and the microphone's survey.
  TimingError timing_error(int channel, Vec3 source_m, double measured_deviation_s) const;

  struct Pickup {
    double log_amplitude = 0;  ///< Of a source with amplitude 1 at 1 m.
    double deviation = 0;      ///< What the microphone's gain and pattern add to the uncertainty of that.
  };
  Pickup pickup(int channel, Vec3 source_m, double frequency_hz) const;

  /// Sets each sensor's `in_search`, after a change to any sensor's `working`.
  void choose_sensors();
};

/// How much of a sound's amplitude the air absorbs, in nepers.
double air_absorption(double frequency_hz, double distance_m);

}  // namespace oa
