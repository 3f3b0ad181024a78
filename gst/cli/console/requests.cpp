#include "cli/console/requests.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/mix/mix_text.hpp>

namespace oa::cli {
namespace {

using RequestJson = nlohmann::json;

RequestJson::object_t members_of(std::string_view message) {
  constexpr int deepest = 8;
  // With a callback, the parser takes the square of their number in time.
  constexpr int most_objects = 2 * max_microphones;
  if (message.size() > largest_message_bytes) {
    throw SettingsError(fmt::format("A message may have up to {} KiB.", largest_message_bytes >> 10));
  }
  int objects = 0;
  const auto screen = [&](int depth, RequestJson::parse_event_t event, const RequestJson&) {
    objects += event == RequestJson::parse_event_t::object_start ? 1 : 0;
    if (depth > deepest || objects > most_objects) {
      throw SettingsError(fmt::format("A message may have up to {} objects, nested {} deep.", most_objects, deepest));
    }
    return true;
  };
  return RequestJson::parse(message, screen).get<RequestJson::object_t>();
}

std::vector<PointOfInterest> points_from(const RequestJson& given, const Rig& rig) {
  constexpr double reach_m = 100;
  const Area reach = rig.area().grown(reach_m);
  std::vector<PointOfInterest> points;
  for (const auto& [x_m, y_m] : given.get<std::vector<std::array<double, 2>>>()) {
    points.push_back({reach.nearest_to({x_m, y_m, 0})});
  }
  if (points.empty() || points.size() > max_points_of_interest) {
    throw SettingsError(fmt::format("There may be from 1 to {} points.", max_points_of_interest));
  }
  return points;
}

}  // namespace

Requests parse_requests(std::string_view message, const Rig& rig, std::span<const MicrophoneSetting> microphones) try {
  Requests requests;
  for (const auto& [name, value] : members_of(message)) {
    if (name == "points") {
      requests.points = points_from(value, rig);
    } else if (name == "exponent") {
      requests.exponent = std::clamp(value.get<double>(), 0.0, highest_exponent);
    } else if (name == "sensitivity") {
      requests.sensitivity = std::clamp(value.get<double>(), 0.0, 1.0);
    } else if (name == "follow") {
      requests.follow = value.get<bool>();
    } else if (name == "bypass") {
      requests.bypass = value.get<bool>();
    } else if (name == "microphone") {
      requests.microphones = parse_microphones(microphones_text(microphones) + "," + value.get<std::string>(), rig);
    } else if (name == "learn") {
      requests.learn = static_cast<int>(std::clamp<double>(value.get<double>(), 0, rig.size()));
    } else if (name == "save") {
      Warnings warnings;
      requests.save = parse_rig("The rig", RequestJson(value.get<RequestJson::object_t>()).dump(), warnings);
    } else {
      throw SettingsError(fmt::format("The console has no control \"{:.40}\".", name));
    }
  }
  return requests;
} catch (const RequestJson::exception&) {
  throw FormatError("A message was not understood.");
}

}  // namespace oa::cli
