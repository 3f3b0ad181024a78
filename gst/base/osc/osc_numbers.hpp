// Maps the numeric arguments of Open Sound Control (OSC) messages to members of a settings struct, and answers queries
// for them.

#pragma once

#include <algorithm>

#include <objectaudio/control/osc.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa::gst {

/// A setting that an OSC argument sets. The argument is clamped, and the setting is `origin` plus `scale` times it.
template <class Settings>
struct OscNumber {
  double Settings::*member;
  double lowest;
  double highest;
  double scale = 1;
  double origin = 0;

  /// These two scale ADM-OSC's x and y, which run from -1 to 1, to the length and the width of an area.
  static OscNumber along(double Settings::*member, const Area& area) {
    return {member, -1, 1, std::max(area.length_m(), 1.0) / 2, (area.left_m + area.right_m) / 2};
  }
  static OscNumber across(double Settings::*member, const Area& area) {
    return {member, -1, 1, std::max(area.width_m(), 1.0) / 2, (area.near_m + area.far_m) / 2};
  }
};

/// An OSC address, and the settings that its arguments set.
template <class Settings>
struct OscNumbers {
  const char* path;
  std::vector<OscNumber<Settings>> numbers;
  size_t ignored = 0;  ///< The number of further arguments that are accepted but not used, such as a height.

  /// Stores the message's arguments in the settings. A message with no arguments is a query, and gets the current
  /// values as a reply. Returns false if the address or the arguments do not match.
  bool apply(const OscMessage& message, Settings& settings, std::vector<OscMessage>& replies) const {
    const auto values = message.numbers(numbers.size() + ignored);
    if (!message.matches(path) || (!values && !message.arguments.empty())) {
      return false;
    }
    OscMessage reply{path, {}};
    for (size_t index = 0; index < numbers.size(); ++index) {
      const auto& [member, lowest, highest, scale, origin] = numbers[index];
      settings.*member = values ? origin + scale * std::clamp((*values)[index], lowest, highest) : settings.*member;
      reply.arguments.emplace_back(
          static_cast<float>(std::clamp((settings.*member - origin) / scale, lowest, highest)));
    }
    reply.arguments.resize(numbers.size() + ignored, 0.0F);
    if (!values) {
      replies.push_back(reply);
    }
    return true;
  }
};

/// The addresses at which a tracker sends a point of interest: in metres, or as ADM-OSC's first object within `area`.
template <class Settings>
std::vector<OscNumbers<Settings>> point_addresses(const OscNumber<Settings>& x, const OscNumber<Settings>& y,
                                                  const Area& area) {
  const auto adm_x = OscNumber<Settings>::along(x.member, area);
  const auto adm_y = OscNumber<Settings>::across(y.member, area);
  return {{"/poi/xy", {x, y}},       {"/poi/xyz", {x, y}, 1},           {"/poi/x", {x}},
          {"/poi/y", {y}},           {"/adm/obj/1/xy", {adm_x, adm_y}}, {"/adm/obj/1/xyz", {adm_x, adm_y}, 1},
          {"/adm/obj/1/x", {adm_x}}, {"/adm/obj/1/y", {adm_y}}};
}

}  // namespace oa::gst
