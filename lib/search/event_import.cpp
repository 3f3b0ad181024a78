#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/io/file.hpp>
#include <objectaudio/search/event_import.hpp>
#include <objectaudio/space/rig.hpp>
#include <objectaudio/text/json_object.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/text_file.hpp>

namespace oa {
namespace {

constexpr int event_log_version = 1;

Event event_of_line(const JsonObject& line, int rate_hz) {
  require_version(line.place(), line.number("version").value_or(event_log_version), event_log_version);
  constexpr double max_time_s = 1e8;  // About three years, which is longer than any recording.
  const auto number = [&](std::string_view key, double low, double high) {
    const double value = line.number(key).value_or(0);
    require_between(line.place(), key, value, low, high);
    return value;
  };
  static_cast<void>(line.required("time", line.number("time")));
  Event event{.type = std::string(trimmed(line.required("type", line.text("type")))),
              .start = to_samples(number("time", -max_time_s, max_time_s), rate_hz),
              .duration_samples = to_samples(number("duration", 0, max_time_s), rate_hz),
              .confidence = line.number("confidence") ? number("confidence", 0, 1) : 1,
              .channel = static_cast<int>(number("channel", 0, max_microphones))};
  if (line.number("x") && line.number("y")) {
    constexpr double max_coordinate_m = 1e6;  // Far beyond any venue, so only corrupt values are rejected.
    const auto coordinate = [&](std::string_view key) { return number(key, -max_coordinate_m, max_coordinate_m); };
    Location& at = event.location.emplace(
        Location{{coordinate("x"), coordinate("y"), coordinate("z")}, number("error", 0, max_coordinate_m)});
    const std::string fix = lower_case(trimmed(line.text("fix").value_or("tdoa")));
    at.fix = fix_named(fix);
    if (name_of(at.fix) != fix) {
      line.fail(fmt::format(R"("fix" is "{:.40}", but must be tdoa, hyperbola, zone or bearings.)", printable(fix)));
    }
    at.microphones = static_cast<int>(number("microphones", 0, max_microphones));
  }
  return event;
}

/// Returns where the JSON value that starts with the line `first`, at `begin` in `text`, ends. An array is the rest of
/// the file, and an indented object, as jq prints it, ends at the next brace in the first column.
size_t end_of_value(std::string_view text, size_t begin, std::string_view first) {
  if (first.starts_with('[')) {
    return std::string_view::npos;
  }
  const size_t last_line = first == "{" ? text.find("\n}", begin) : std::string_view::npos;
  return text.find('\n', last_line == std::string_view::npos ? begin : last_line + 1);
}

/// Adds one event, an array of them, or those in the report of `objectaudio events --json`.
void add_events(const nlohmann::json& value, const std::string& place, EventList& list, Warnings& warnings,
                ForeignKeys& foreign) {
  const auto add = [&](const nlohmann::json& event, const std::string& where) {
    const std::initializer_list<std::string_view> fields = {
        "version", "type", "time", "duration", "confidence", "channel", "x", "y", "z", "error", "fix", "microphones"};
    list.events.push_back(event_of_line(JsonObject(event, where, fields, warnings, &foreign), list.rate_hz));
  };
  const nlohmann::json& events = value.contains("events") && !value.contains("type") ? value.at("events") : value;
  if (!events.is_array()) {
    add(value, place);
    return;
  }
  for (size_t index = 0; index < events.size(); ++index) {
    add(events[index], fmt::format("{}, event {}", place, index + 1));
  }
}

}  // namespace

bool is_event_log(const std::string& path) {
  if (const std::string name = lower_case(path); name.ends_with(".jsonl") || name.ends_with(".json")) {
    return true;
  }
  std::array<char, 2> start{};
  if (std::error_code unknown; std::filesystem::is_regular_file(path, unknown)) {
    File::open(path).read(std::as_writable_bytes(std::span(start)));
  }
  return start == std::array{'{', '"'};
}

EventList read_event_log(const std::string& path, Warnings& warnings) {
  const std::string text = read_text_file(path, warnings);
  ForeignKeys foreign;
  EventList list;
  size_t number = 1;
  for (size_t begin = 0, end = 0; end != std::string::npos; begin = end + 1, ++number) {
    end = text.find('\n', begin);
    const std::string_view line = trimmed(std::string_view(text).substr(begin, end - begin));
    const std::string place = fmt::format("{}, line {}", path, number);
    if (end == std::string::npos && !line.empty() && !line.ends_with('}') && !list.events.empty()) {
      warnings.push_back(place + ": is cut off, and is left out.");
    } else if (!line.empty() && !line.starts_with('#') && !line.starts_with("//")) {
      end = end_of_value(text, begin, line);
      const std::string value(trimmed(std::string_view(text).substr(begin, end - begin)));
      add_events(parse_json(place, value), place, list, warnings, foreign);
      number += static_cast<size_t>(std::ranges::count(value, '\n'));
    }
  }
  std::ranges::stable_sort(list.events, {}, &Event::start);
  return list;
}

}  // namespace oa
