#pragma once

#include <optional>
#include <string>
#include <vector>

#include <objectaudio/space/coordinates.hpp>
#include <objectaudio/space/midi_control.hpp>

namespace oa {

inline constexpr int max_microphones = 1024;
/// The most that a rig may state, either way from 0 for a delay or a gain.
inline constexpr double max_channel_delay_s = 0.1;
inline constexpr double max_channel_gain_db = 60;
inline constexpr double max_survey_m = 20;
inline constexpr double max_registration_m = 100;

/// What the four channels of a first-order microphone are.
enum class MicrophoneFormat : uint8_t { a_format, ambix, fuma };
/// How it stands: the right way up, hanging, or with its top to the front and its own front downwards.
enum class Mount : uint8_t { upright, inverted, end_fire };

/// What a microphone is there to pick up. One that faces the crowd is not expected to hear the play.
enum class MicrophoneRole : uint8_t { pitch, crowd };

inline constexpr double cardioid_pattern = 0.5;

struct Microphone {
  std::string name;
  Vec3 place_m;
  std::optional<double> aim_deg;      ///< An azimuth. Without one, the microphone counts as omnidirectional.
  double pattern = 0.75;              ///< A in (1 - A) + A cos(angle).
  std::optional<double> sensitivity;  ///< The detector's, for this microphone alone.
  bool off = false;
  Mount mount = Mount::upright;
  std::optional<int> behind;        ///< The index of the microphone that this second capsule stands behind.
  std::optional<MidiControl> midi;  ///< Its fader on a desk.
  std::string osc;                  ///< The same, as an address.
  double delay_s = 0;               ///< How late its channel is, as from a radio link.
  double gain_db = 0;               ///< How hot its channel is.
  MicrophoneRole role = MicrophoneRole::pitch;
  std::optional<double> survey_m;  ///< In place of the rig's `survey_m`, for this microphone alone.

  /// The polar pattern towards a place; negative in the rear lobe.
  double gain_towards(Vec3 source_m) const;
};

/// A rectangle on the ground.
struct Area {
  double left_m = 0;
  double right_m = 0;
  double near_m = 0;
  double far_m = 0;

  static Area centred(double length_m, double width_m) {
    return {-length_m / 2, length_m / 2, -width_m / 2, width_m / 2};
  }
  Area grown(double margin_m) const {
    return {left_m - margin_m, right_m + margin_m, near_m - margin_m, far_m + margin_m};
  }
  double length_m() const { return right_m - left_m; }
  double width_m() const { return far_m - near_m; }
  Vec3 nearest_to(Vec3 place_m) const;
  double distance_m(Vec3 place_m) const { return distance(place_m, nearest_to(place_m)); }
  bool operator==(const Area&) const = default;
};

/// Where the microphones stand, in channel order.
struct Rig {
  std::string name;
  std::string path;  ///< Where it was read from, for messages.
  std::vector<Microphone> microphones;
  std::optional<Area> pitch;
  double temperature_c = 20;
  std::optional<Viewpoint> viewpoint;
  std::optional<MicrophoneFormat> format;  ///< With one, each microphone has four channels.
  double radius_m = 0;                     ///< Of A-format capsules from their centre.
  /// The standard deviation of each microphone's position, along any horizontal line. It is learnt unless given.
  std::optional<double> survey_m;
  /// The standard deviation of an error that all the positions share: where the array as a whole stands on the pitch.
  std::optional<double> registration_m;
  /// The file gives its microphones a `channel`, so the audio may have more channels, after the last that it names.
  bool numbered_channels = false;

  int size() const { return static_cast<int>(microphones.size()); }
  int channels_per_microphone() const { return format ? 4 : 1; }
  /// How many channels it describes. They are the audio's first.
  int channels() const { return channels_per_microphone() * size(); }
  /// What a message about it starts with.
  std::string source() const { return path.empty() ? "The rig" : path; }

  /// The smallest rectangle that holds the microphones.
  Area bounds() const;
  /// Where events may lie.
  Area area() const { return pitch ? *pitch : bounds(); }

  /// Throws SettingsError unless there is one microphone for each channel. With `numbered_channels`, further channels
  /// are allowed.
  void require_channels(int channels) const;
  /// Or a first-order one for each four.
  void require_first_order_channels(int channels) const;
};

/// In dry, still air.
double speed_of_sound_m_s(double temperature_c);
/// The temperature at which dry air has that speed of sound.
double temperature_for_speed_c(double speed_m_s);
/// What renderers assume.
inline constexpr double room_temperature_c = 20;

}  // namespace oa
