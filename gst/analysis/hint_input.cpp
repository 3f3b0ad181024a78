#include "analysis/hint_input.hpp"

#include <utility>

#include <fmt/core.h>

#include <objectaudio/scene/frame.hpp>

#include "base/osc/osc_numbers.hpp"

namespace oa::gst {

bool control_hint(const Area& area, const OscMessage& message, HintSettings& settings,
                  std::vector<OscMessage>& replies) {
  // The radius for a tracker that sends none. A kicked ball travels this far in the few tenths of a second that a
  // tracker lags.
  constexpr double usual_radius_m = 10;
  using Number = OscNumber<HintSettings>;
  using Address = OscNumbers<HintSettings>;
  const Number x{&HintSettings::hint_x_m, -HintSettings::farthest_m, HintSettings::farthest_m};
  const Number y{&HintSettings::hint_y_m, -HintSettings::farthest_m, HintSettings::farthest_m};
  const Number radius{&HintSettings::hint_radius_m, 0, HintSettings::farthest_m};
  const bool is_query = message.arguments.empty();

  // The list includes the addresses of poimix's point of interest, so that a tracker can send the same messages to both
  // elements.
  std::vector<Address> places = {{"/hint/xy", {x, y}}, {"/hint/xyz", {x, y}, 1}, {"/hint/x", {x}}, {"/hint/y", {y}}};
  std::ranges::move(point_addresses(x, y, area), std::back_inserter(places));
  bool has_place = false;
  for (const Address& address : places) {
    has_place = address.apply(message, settings, replies) || has_place;
  }
  if (has_place && !is_query && settings.hint_radius_m == 0) {
    settings.hint_radius_m = usual_radius_m;
  }
  has_place = has_place || (!is_query && Address{"/hint/xy", {x, y, radius}}.apply(message, settings, replies));
  if (has_place && !is_query) {
    ++settings.places_received;
  }
  return Address{"/hint/radius", {radius}}.apply(message, settings, replies) || has_place;
}

void HintInput::stop() {
  server_.reset();
  place_is_fresh_ = false;
  last_ = {};
}

void HintInput::watch_tracker(const HintSettings& settings, double time_s) {
  // The stream time advances by one frame per call. A larger or negative step is a seek, and must not count as silence
  // of the tracker.
  silent_s_ += std::clamp(time_s - std::exchange(last_time_s_, time_s), 0.0, 2 * default_frame_s);
  const FaultId lapse{"tracker-silent"};
  const HintSettings before = std::exchange(last_, settings);
  if (settings.places_received != before.places_received || settings.hint_x_m != before.hint_x_m ||
      settings.hint_y_m != before.hint_y_m) {
    place_is_fresh_ = true;
    silent_s_ = 0;
    health_.end_fault(lapse, "The tracker is back, and its hint is used again.");
  } else if (place_is_fresh_ && settings.hint_timeout_s > 0 && silent_s_ > settings.hint_timeout_s) {
    place_is_fresh_ = false;
    // A tracker that has withdrawn its hint with a radius of 0 is not at fault.
    if (settings.hint_radius_m > 0) {
      health_.begin_fault(lapse, Severity::warning,
                          fmt::format("The tracker has sent no place for {:g} s, so there is no hint until it does. "
                                      "Check the tracker, or raise hint-timeout.",
                                      settings.hint_timeout_s));
    }
  }
}

std::optional<Hint> HintInput::hint_at(const HintSettings& settings, double time_s) {
  if (server_) {
    watch_tracker(settings, time_s);
  }
  if (settings.hint_radius_m == 0 || (server_ && !place_is_fresh_)) {
    return std::nullopt;
  }
  return Hint{{settings.hint_x_m, settings.hint_y_m, 0}, settings.hint_radius_m};
}

}  // namespace oa::gst
