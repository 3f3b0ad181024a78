// Turns the settings of `poimix`, its trajectory and the located events into points of interest, and moves the faders
// for them. The streaming thread and the desk's thread share it, and each holds its lock only briefly.

#pragma once

#include <objectaudio/mix/assisted_mixer.hpp>
#include <objectaudio/space/trajectory.hpp>

#include "base/gobject/fields.hpp"
#include "base/gobject/live_setting.hpp"
#include "mix/mix_settings.hpp"

namespace oa::gst {

/// Returns the time on the system's monotonic clock.
inline double seconds_now() { return static_cast<double>(g_get_monotonic_time()) / G_USEC_PER_SEC; }

class Steering {
 public:
  /// Throws if a setting is bad.
  Steering(GstElement* element, const Rig& rig, const MixSettings& settings, bool has_input);

  int outputs() const { return outputs_; }

  /// The rig that the faders are for. Any thread may call it.
  std::shared_ptr<const Rig> rig();
  /// Takes the input's rig, from the streaming thread. Until then, the desk's thread follows the `rig` property.
  void set_rig(const Rig& rig);

  /// What the streaming thread knows of the input.
  struct Input {
    uint64_t rig_revision = 0;  ///< The value of `rig_revision` that is in force.
    std::vector<bool> dead;     ///< For each microphone, whether it is dead.
  };

  /// Moves the faders for that stream time, and copies their powers into `powers`. Returns the point of interest that
  /// has the most weight.
  Vec3 steer(const MixSettings& settings, double time_s, const Input& input, CueList& cues, std::vector<float>& powers);
  /// Moves the faders from the desk's thread. Returns false, and does nothing, if the streaming thread has just done
  /// so.
  bool steer_without_audio(const MixSettings& settings, double time_s);

  /// Returns the fields of the `poimix` message that describe the point of interest and the faders.
  Fields describe();

  /// Calls `action` with the faders and their rig, under the lock. The rig's pointer changes whenever the rig does.
  template <class Action>
  auto with_faders(Action action) {
    const std::lock_guard lock(mutex_);
    return action(faders_, rig_);
  }

 private:
  void find_points(const MixSettings& settings, double time_s, CueList* cues);
  void change_rig(const Rig& rig);
  void move_faders(const MixSettings& settings);

  GstElement* element_;
  int outputs_;
  std::mutex mutex_;
  std::shared_ptr<const Rig> rig_;
  std::optional<LiveRig> rig_without_input_;  ///< Empty if the element has an input.
  uint64_t rig_revision_;
  Faders faders_;
  LiveSetting<std::vector<PointOfInterest>> more_points_;
  LiveSetting<Trajectory> trajectory_;
  std::vector<PointOfInterest> points_;
  Vec3 main_point_m_;
  LiveSetting<std::vector<MicrophoneSetting>> microphones_;
  double audio_s_ = -1;
};

}  // namespace oa::gst
