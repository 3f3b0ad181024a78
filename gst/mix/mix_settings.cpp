#include "mix/mix_settings.hpp"

#include <fmt/format.h>

#include <objectaudio/mix/mix_text.hpp>

#include "base/osc/osc_numbers.hpp"

namespace oa::gst {
namespace {

using Settings = MixSettings;

void declare_desk(PropertyTable<Settings>& table) {
  table
      .text("midi-port", "The desk's MIDI port: part of its name, \"virtual\" to make one, or the path of a raw device",
            &Settings::midi_port, When::stopped)
      .text("desk", "The IP address and UDP port at which a desk takes OSC, as in 192.168.1.50:10023", &Settings::desk,
            When::stopped)
      .text("desk-path",
            "The OSC address of the desk's faders, with # for each digit of the channel, where the rig gives none",
            &Settings::desk_path, When::stopped)
      .text("desk-subscribe", "An OSC address to send the desk every 5 s, so that it reports touches, such as /xremote",
            &Settings::desk_subscribe, When::stopped)
      .choice("fader-law", "How the desk turns a fader's travel into a gain", &Settings::law, "OaFaderLaw",
              {{LawChoice::automatic, "auto", "midi-volume for MIDI, and console for OSC"},
               {LawChoice::console, "console", "Up to +10 dB, with 0 dB at three quarters"},
               {LawChoice::midi_volume, "midi-volume", "The square of the travel"},
               {LawChoice::linear, "linear", "The travel"},
               {LawChoice::decibels, "decibels", "Even from -63.5 dB to 0"},
               {LawChoice::db_value, "db-value", "OSC carries the level in dB; MIDI is as with decibels"}},
              When::stopped)
      .whole_number("learn", "The channel, from 1, whose fader the next MIDI control that is moved becomes; 0 is none",
                    &Settings::learn, 0, max_microphones, When::playing)
      .choice("takeover", "When a fader that has been touched goes back under control", &Settings::rule, "OaTakeover",
              {{Takeover::Rule::time, "time", "After takeover-time"},
               {Takeover::Rule::move, "move", "When the point next moves"},
               {Takeover::Rule::threshold, "threshold", "When it is more than takeover-threshold from the law"}},
              When::playing)
      .number("takeover-time", "How long a touched fader is left alone with takeover=time, in seconds",
              &Settings::after_s, 0, 3600, When::playing)
      .number("takeover-threshold", "How far a touched fader may be from the law with takeover=threshold, in dB",
              &Settings::threshold_db, 0, 120, When::playing);
}

bool switch_microphone(const Rig& rig, const OscMessage& message, Settings& settings) try {
  const auto* channel = message.arguments.size() == 2 ? std::get_if<int32_t>(message.arguments.data()) : nullptr;
  const auto* state = channel != nullptr ? std::get_if<std::string>(&message.arguments[1]) : nullptr;
  if (state != nullptr) {
    settings.microphones =
        microphones_text(parse_microphones(fmt::format("{},{}={}", settings.microphones, *channel, *state), rig));
  }
  return state != nullptr;
} catch (const SettingsError&) {
  return false;
}

}  // namespace

void MixSettings::declare(PropertyTable<Settings>& table) {
  declare_rig(table, "The file that says where the microphones stand (JSON or CSV)");
  table
      .number("x", "The point of interest, in metres to the right of the rig's origin", &Settings::x_m, -farthest_m,
              farthest_m, When::playing)
      .number("y", "The point of interest, in metres in front of the rig's origin", &Settings::y_m, -farthest_m,
              farthest_m, When::playing)
      .number(
          "exponent",
          "The power of the distance by which gains fall: 0 opens every microphone, and a high one only the nearest",
          &Settings::exponent, 0, max_exponent, When::playing)
      .text("more-points", "Up to 7 more points that share the power, each as x,y in metres, as in \"10,5; -30,0\"",
            &Settings::more_points, When::playing)
      .number("pair-width",
              "The distance between a left and a right point, in metres; if it starts above 0, the output is stereo",
              &Settings::pair_m, 0, farthest_m, When::playing)
      .choice("follow", "What moves the point of interest", &Settings::follow, "OaFollow",
              {{Follow::manual, "manual", "x and y, OSC or a trajectory"},
               {Follow::events, "events", "The events that opaedetect finds"}},
              When::playing)
      .flag(
          "look-ahead",
          "Hold the audio back so that faders are up before their events; unless set, if it starts with follow=events",
          &Settings::look_ahead, When::stopped)
      .text("trajectory",
            "A CSV file of time,x,y in seconds and metres, which overrides x and y; each channel in it is a point",
            &Settings::trajectory, When::playing)
      .text("trajectory-location", "A CSV file to write the point's way to, which trajectory can replay",
            &Settings::trajectory_location, When::stopped)
      .text("microphones",
            "The microphones that are off, manual or at a level in dB, by channel or name, as in 3=off,7=manual,8=-6",
            &Settings::microphones, When::playing)
      .flag("bypass", "Stop all automatic control: each fader stays where it is, until its microphone is switched",
            &Settings::bypass, When::playing)
      .number("interval", "The time between messages, in seconds", &Settings::interval_s, 0.01, 3600, When::playing);
  declare_osc(table);
  declare_desk(table);
}

bool control_mix(const Rig& rig, const OscMessage& message, Settings& settings, std::vector<OscMessage>& replies) {
  using Number = OscNumber<Settings>;
  const Number x{&Settings::x_m, -Settings::farthest_m, Settings::farthest_m};
  const Number y{&Settings::y_m, -Settings::farthest_m, Settings::farthest_m};
  std::vector<OscNumbers<Settings>> addresses = point_addresses(x, y, rig.area());
  addresses.push_back({"/poi/exponent", {{&Settings::exponent, 0, max_exponent}}});
  bool understood = false;
  for (const OscNumbers<Settings>& address : addresses) {
    understood = address.apply(message, settings, replies) || understood;
  }
  const auto apply_switch = [&](const char* path, bool on) {
    if (const auto value = message.numbers(1); message.matches(path) && (value || message.arguments.empty())) {
      understood = true;
      if (value) {
        return value->front() != 0;
      }
      replies.push_back({path, {static_cast<int32_t>(on)}});
    }
    return on;
  };
  settings.bypass = apply_switch("/poi/bypass", settings.bypass);
  settings.follow = apply_switch("/poi/follow", settings.follow == Follow::events) ? Follow::events : Follow::manual;
  return understood || (message.matches("/poi/microphone") && switch_microphone(rig, message, settings));
}

}  // namespace oa::gst
