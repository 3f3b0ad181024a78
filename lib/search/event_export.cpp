#include <filesystem>

#include <fmt/core.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/event_log.hpp>
#include <objectaudio/formats/json_object.hpp>
#include <objectaudio/formats/text.hpp>
#include <objectaudio/formats/time_text.hpp>
#include <objectaudio/search/event_export.hpp>
#include <objectaudio/search/pitch_areas.hpp>

namespace oa {
namespace {

std::string csv_cell(std::string_view text) {
  const std::string plain = printable(text);
  std::string cell = trimmed(plain).find_first_of("=+-@") == 0 ? "'" : "";
  for (const char letter : plain) {
    cell.append(letter == '"' ? 2 : 1, letter);
  }
  return cell.find_first_of("\",;") == std::string::npos ? cell : '"' + cell + '"';
}

std::string label_of(const Event& event) {
  const auto& at = event.location;
  return printable(event.type) + (at ? fmt::format(" at x {:.1f} m, y {:.1f} m", at->place_m.x, at->place_m.y) : "");
}

/// WebVTT knows no references for quotes.
std::string cue_text(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    const size_t special = std::string_view("&<>").find(letter);
    escaped +=
        special == std::string_view::npos ? std::string(1, letter) : std::array{"&amp;", "&lt;", "&gt;"}[special];
  }
  return escaped;
}

Event event_of_line(const JsonObject& line, int rate_hz) {
  constexpr double latest_s = 1e8;
  const auto number = [&](std::string_view key, double low, double high) {
    const double value = line.number(key).value_or(0);
    require_between(line.place(), key, value, low, high);
    return value;
  };
  static_cast<void>(line.required("time", line.number("time")));
  Event event{.type = std::string(trimmed(line.required("type", line.text("type")))),
              .start = to_samples(number("time", -latest_s, latest_s), rate_hz),
              .duration_samples = to_samples(number("duration", 0, latest_s), rate_hz),
              .confidence = line.number("confidence") ? number("confidence", 0, 1) : 1,
              .channel = static_cast<int>(number("channel", 0, max_microphones))};
  if (line.number("x") && line.number("y")) {
    constexpr double farthest_m = 1e6;
    const auto coordinate = [&](std::string_view key) { return number(key, -farthest_m, farthest_m); };
    Location& at = event.location.emplace(
        Location{{coordinate("x"), coordinate("y"), coordinate("z")}, number("error", 0, farthest_m)});
    const std::string fix = lower_case(trimmed(line.text("fix").value_or("tdoa")));
    at.fix = fix_named(fix);
    if (name_of(at.fix) != fix) {
      line.fail(fmt::format(R"("fix" is "{:.40}", but must be tdoa, hyperbola, zone or bearings.)", printable(fix)));
    }
    at.microphones = static_cast<int>(number("microphones", 0, max_microphones));
  }
  return event;
}

}  // namespace

std::string events_as_table(const EventList& list, const Area& pitch) {
  std::string text =
      list.events.empty() ? "" : "time          type      length  confidence       x       y   error  area\n";
  for (const Event& event : list.events) {
    text += fmt::format("{}  {:<8}  {:6.2f}  {:10.2f}", time_text(to_seconds(event.start, list.rate_hz)),
                        printable(event.type), to_seconds(event.duration_samples.value_or(0), list.rate_hz),
                        event.confidence);
    const auto& at = event.location;
    text += at ? fmt::format("  {:6.1f}  {:6.1f}  {:6.1f}  {}\n", at->place_m.x, at->place_m.y, at->error_m,
                             area_name(at->place_m, pitch))
               : "\n";
  }
  return text;
}

std::string events_as_csv(const EventList& list) {
  std::string text = "type,time,duration,confidence,channel,x,y,z,error,fix,microphones\n";
  for (const Event& event : list.events) {
    text += fmt::format("{},{:.4f},{:.3f},{:.2f},{},", csv_cell(event.type), to_seconds(event.start, list.rate_hz),
                        to_seconds(event.duration_samples.value_or(0), list.rate_hz), event.confidence, event.channel);
    const auto& at = event.location;
    text += at ? fmt::format("{:.2f},{:.2f},{:.2f},{:.2f},{},{}\n", at->place_m.x, at->place_m.y, at->place_m.z,
                             at->error_m, name_of(at->fix), at->microphones)
               : ",,,,,\n";
  }
  return text;
}

std::string events_as_log(const EventList& list) {
  std::string text;
  for (const Event& event : list.events) {
    text += event_to_json(event, list.rate_hz) + "\n";
  }
  return text;
}

std::string events_as_audacity_labels(const EventList& list) {
  std::string text;
  for (const Event& event : list.events) {
    text += fmt::format("{:.6f}\t{:.6f}\t{}\n", to_seconds(event.start, list.rate_hz),
                        to_seconds(event.start + event.duration_samples.value_or(0), list.rate_hz), label_of(event));
  }
  return text;
}

std::string events_as_webvtt(const EventList& list) {
  constexpr double shortest_cue_s = 1;
  std::string text = "WEBVTT\n";
  for (const Event& event : list.events) {
    const double start_s = std::max(to_seconds(event.start, list.rate_hz), 0.0);
    const double shown_s = std::max(to_seconds(event.duration_samples.value_or(0), list.rate_hz), shortest_cue_s);
    text +=
        fmt::format("\n{} --> {}\n[{}]\n", time_text(start_s), time_text(start_s + shown_s), cue_text(label_of(event)));
  }
  return text;
}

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
  EventList list;
  size_t number = 1;
  for (size_t begin = 0, end = 0; end != std::string::npos; begin = end + 1, ++number) {
    end = text.find('\n', begin);
    const std::string line(trimmed(std::string_view(text).substr(begin, end - begin)));
    const std::string place = fmt::format("{}, line {}", path, number);
    if (end == std::string::npos && !line.empty() && !line.ends_with('}') && !list.events.empty()) {
      warnings.push_back(place + ": is cut off, and is left out.");
    } else if (!line.empty()) {
      const nlohmann::json value = parse_json(place, line);
      Warnings of_other_fields;
      list.events.push_back(event_of_line(JsonObject(value, place,
                                                     {"type", "time", "duration", "confidence", "channel", "x", "y",
                                                      "z", "error", "fix", "microphones"},
                                                     of_other_fields),
                                          list.rate_hz));
    }
  }
  std::ranges::stable_sort(list.events, {}, &Event::start);
  return list;
}

}  // namespace oa
