#pragma once

#include <optional>
#include <vector>

#include <objectaudio/simulate/channel_strip.hpp>
#include <objectaudio/simulate/goals.hpp>
#include <objectaudio/simulate/weather.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// A microphone is put somewhere else. It hears the sounds that are made from `time_s` on from there.
struct MicrophoneMove {
  double time_s = 0;
  int channel = 0;  ///< From 0.
  Vec3 place_m;
  double turn_deg = 0;  ///< To the left of the rig's aim.
};

/// The ground as it really is, which need not be quite as the rig says.
struct Venue {
  Rig rig;  ///< Each channel is recorded with its microphone's `delay_s` and `gain_db`.
  Vec3 wind_m_s;
  std::optional<double> crowd_db = 68;  ///< The SPL at each microphone. Without it, the background is digital silence.
  bool reflections = true;              ///< From the grass and the fronts of the four stands, and reverberation.
  std::vector<Roar> roars;
  Weather weather;
  std::vector<StripSettings> desk;    ///< By channel. Channels past its end are not processed.
  std::vector<MicrophoneMove> moves;  ///< Each microphone's are in order of time.

  /// The rig's microphone, after its last move up to that time.
  Microphone microphone_at(int channel, double time_s) const {
    const Microphone& first = rig.microphones[channel];
    Microphone moved = first;
    for (const MicrophoneMove& move : moves) {
      if (move.channel == channel && move.time_s <= time_s) {
        moved.place_m = move.place_m;
        moved.aim_deg = first.aim_deg ? std::optional(wrap_degrees(*first.aim_deg + move.turn_deg)) : std::nullopt;
      }
    }
    return moved;
  }
};

}  // namespace oa
