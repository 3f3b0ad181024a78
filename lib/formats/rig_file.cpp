#include <array>
#include <map>

#include <fmt/core.h>

#include <objectaudio/formats/json_object.hpp>
#include <objectaudio/formats/midi.hpp>
#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/formats/table.hpp>
#include <objectaudio/formats/text.hpp>
#include <objectaudio/formats/text_file.hpp>

namespace oa {
namespace {

constexpr int rig_version = 1;
constexpr double farthest_m = 5000;

constexpr std::array<std::string_view, 3> format_names = {"a-format", "ambix", "fuma"};
constexpr std::array<std::string_view, 3> mount_names = {"upright", "inverted", "end-fire"};

template <class Choice>
std::optional<Choice> read_choice(const JsonObject& object, std::string_view key,
                                  std::span<const std::string_view> names) {
  const std::optional<std::string> given = object.text(key);
  const auto found = std::ranges::find(names, lower_case(trimmed(given.value_or(""))));
  if (given && found == names.end()) {
    object.fail(fmt::format(R"("{}" is {}. {})", key, in_quotes(*given), suggest_name(*given, names)));
  }
  return given ? std::optional(static_cast<Choice>(found - names.begin())) : std::nullopt;
}

/// A microphone as its file gives it, before names are resolved.
struct Entry {
  Microphone microphone;
  std::string behind;
  std::string place;
  std::string midi;
  bool surveyed = true;  ///< A channel that is off needs no place.
};

void require_near(const std::string& place, Vec3 place_m) {
  for (const double coordinate : {place_m.x, place_m.y, place_m.z}) {
    require_between(place, "a coordinate", coordinate, -farthest_m, farthest_m, " metres from the centre");
  }
}

void require_room_for_microphones(const std::string& path, size_t count) {
  if (count > max_microphones) {
    throw FormatError(
        fmt::format("{}: has more than {} microphones, which is the limit. Split the rig.", path, max_microphones));
  }
}

int index_of_front(const std::vector<Entry>& entries, const Entry& entry) {
  const auto is_front = [&](const Entry& other) { return &other != &entry && other.microphone.name == entry.behind; };
  if (const auto count = std::ranges::count_if(entries, is_front); count != 1) {
    std::vector<std::string_view> names;
    for (const Entry& other : entries) {
      if (&other != &entry) {
        names.emplace_back(other.microphone.name);
      }
    }
    const auto nearest = count == 0 ? nearest_name(entry.behind, names) : std::nullopt;
    throw FormatError(fmt::format(
        R"({}: "behind" is {}, and {} other microphones have that name. {})", entry.place, in_quotes(entry.behind),
        count, nearest ? fmt::format("Did you mean {}?", in_quotes(*nearest)) : "It must name one."));
  }
  return static_cast<int>(std::ranges::find_if(entries, is_front) - entries.begin());
}

/// None of a circle would be heard, since second capsules only vouch for their fronts.
void require_a_front(const std::string& place, const Rig& rig, int index) {
  for (int steps = 0; const auto front = rig.microphones[index].behind; ++steps) {
    if (steps == rig.size()) {
      throw FormatError(
          fmt::format(R"({}: "behind" leads round in a circle. Remove it from the microphone in front.)", place));
    }
    index = *front;
  }
}

void add_desk_controls(const Entry& entry, const Rig& rig, Microphone& microphone) {
  microphone.midi = parse_midi_control(entry.midi);
  if (!microphone.midi && !entry.midi.empty()) {
    throw FormatError(
        fmt::format(R"({}: "midi" is {}. Write it like "ch 1 cc 7", "ch 1 cc14 7", "ch 3 bend" or "ch 1 nrpn 300".)",
                    entry.place, in_quotes(entry.midi)));
  }
  if (microphone.midi && std::ranges::count(rig.microphones, microphone.midi, &Microphone::midi) > 1) {
    throw FormatError(fmt::format(R"({}: "midi" is {}, as for an earlier microphone. Give each its own fader.)",
                                  entry.place, in_quotes(entry.midi)));
  }
  if (!microphone.osc.empty() && !microphone.osc.starts_with('/')) {
    throw FormatError(fmt::format(R"({}: "osc" is {}, but must be an address such as /ch/01/mix/fader.)", entry.place,
                                  in_quotes(microphone.osc)));
  }
}

/// Where spare channels are drawn: out of the way, and within the bounds of the rest.
Vec3 corner_of(const std::vector<Entry>& entries) {
  Rig surveyed;
  for (const Entry& entry : entries) {
    if (entry.surveyed) {
      surveyed.microphones.push_back(entry.microphone);
    }
  }
  const Area bounds = surveyed.bounds();
  return {bounds.left_m, bounds.near_m, 0};
}

void add_microphones(const std::vector<Entry>& entries, Rig& rig) {
  if (std::ranges::none_of(entries, &Entry::surveyed)) {
    throw FormatError(rig.path + ": has no microphones. List one for each channel.");
  }
  const Vec3 corner_m = corner_of(entries);
  for (const Entry& entry : entries) {
    Microphone& microphone = rig.microphones.emplace_back(entry.microphone);
    require_near(entry.place, microphone.place_m);
    microphone.place_m = entry.surveyed ? microphone.place_m : corner_m;
    require_between(entry.place, "\"aim\"", microphone.aim_deg.value_or(0), -360, 360, " degrees");
    require_between(entry.place, "\"pattern\"", microphone.pattern, 0, 1);
    require_between(entry.place, "\"sensitivity\"", microphone.sensitivity.value_or(0), 0, 1);
    add_desk_controls(entry, rig, microphone);
    if (microphone.name.empty()) {
      microphone.name = fmt::format("microphone {}", rig.size());
    }
    if (!entry.behind.empty()) {
      microphone.behind = index_of_front(entries, entry);
    }
  }
  for (int index = 0; index < rig.size(); ++index) {
    require_a_front(entries[index].place, rig, index);
  }
}

Entry read_microphone(const nlohmann::json& value, const std::string& place, const Rig& rig, Warnings& warnings) {
  const JsonObject object(
      value, place, {"name", "position", "aim", "pattern", "sensitivity", "off", "behind", "midi", "osc", "mount"},
      warnings);
  const auto text = [&](std::string_view key) { return std::string(trimmed(object.text(key).value_or(""))); };
  Microphone microphone;
  microphone.name = text("name");
  microphone.off = object.flag("off").value_or(false);
  const bool surveyed = !microphone.off || object.find("position") != nullptr;
  microphone.place_m = surveyed ? object.required("position", object.vector("position")) : Vec3{};
  microphone.aim_deg = object.number("aim");
  microphone.pattern = object.number("pattern").value_or(rig.format ? cardioid_pattern : microphone.pattern);
  microphone.mount = read_choice<Mount>(object, "mount", mount_names).value_or(Mount::upright);
  microphone.sensitivity = object.number("sensitivity");
  microphone.osc = text("osc");
  return {microphone, text("behind"), place, text("midi"), surveyed};
}

void read_json(const std::string& text, Rig& rig, Warnings& warnings) {
  const nlohmann::json document = parse_json(rig.path, text);
  const JsonObject top(document, rig.path,
                       {"version", "name", "pitch", "temperature", "viewpoint", "format", "radius", "microphones"},
                       warnings);
  require_version(rig.path, top.number("version").value_or(rig_version), rig_version);
  rig.name = trimmed(top.text("name").value_or(""));
  rig.format = read_choice<MicrophoneFormat>(top, "format", format_names);
  rig.radius_m = top.number("radius").value_or(0);
  require_between(rig.path, "\"radius\"", rig.radius_m, 0, 0.1, " metres");
  rig.temperature_c = top.number("temperature").value_or(rig.temperature_c);
  require_between(rig.path, "\"temperature\"", rig.temperature_c, -50, 55, " degrees Celsius");
  if (const auto* value = top.find("pitch")) {
    const JsonObject pitch(*value, rig.path + ", pitch", {"length", "width"}, warnings);
    const auto side_m = [&](std::string_view key) {
      const double value_m = pitch.required(key, pitch.number(key));
      require_between(pitch.place(), fmt::format("\"{}\"", key), value_m, 0.1, 2 * farthest_m, " metres");
      return value_m;
    };
    const double length_m = side_m("length");
    rig.pitch = Area::centred(length_m, side_m("width"));
  }
  if (const auto* value = top.find("viewpoint")) {
    const JsonObject view(*value, rig.path + ", viewpoint", {"position", "yaw", "pitch", "roll"}, warnings);
    const auto angle_deg = [&](std::string_view key) { return wrap_degrees(view.number(key).value_or(0)); };
    const Vec3 place_m = view.vector("position").value_or(Vec3{});
    require_near(view.place(), place_m);
    rig.viewpoint = Viewpoint{place_m, {angle_deg("yaw"), angle_deg("pitch"), angle_deg("roll")}};
  }
  const auto* list = top.find("microphones");
  if (list == nullptr || !list->is_array()) {
    top.fail(R"(has no list of microphones. Add one: "microphones": [{"position": [0, 37, 0.8], "aim": 180}, ...].)");
  }
  require_room_for_microphones(rig.path, list->size());
  std::vector<Entry> entries;
  for (const auto& value : *list) {
    entries.push_back(
        read_microphone(value, fmt::format("{}, microphone {}", rig.path, entries.size() + 1), rig, warnings));
  }
  add_microphones(entries, rig);
}

Entry read_row(Table& table) {
  Microphone microphone;
  microphone.name = table.text("name");
  microphone.off = table.flag("off");
  const bool surveyed = !microphone.off || !table.text("x").empty() || !table.text("y").empty();
  if (surveyed) {
    microphone.place_m = {table.number("x"), table.number("y"), table.has("z") ? table.number("z") : 0};
  }
  microphone.aim_deg = table.optional_number("aim");
  if (const std::string_view pattern = table.text("pattern");
      !pattern.empty() && pattern.find_first_of("0123456789") == std::string_view::npos) {
    table.fail(fmt::format(R"("pattern" is {}. Give a number: 0 is omnidirectional, 0.5 a cardioid, 0.65 a shotgun.)",
                           in_quotes(pattern)));
  }
  microphone.pattern = table.optional_number("pattern").value_or(microphone.pattern);
  microphone.sensitivity = table.optional_number("sensitivity");
  microphone.osc = table.text("osc");
  return {microphone, std::string(table.text("behind")), table.place(), std::string(table.text("midi")), surveyed};
}

void read_csv(const std::string& text, Rig& rig, Warnings& warnings) {
  static constexpr std::array<Column, 12> columns = {{{"name", Quantity::plain, {"microphone", "mic", "label"}},
                                                      {"x", Quantity::length},
                                                      {"y", Quantity::length},
                                                      {"z", Quantity::length, {"height"}},
                                                      {"aim", Quantity::angle, {"azimuth"}},
                                                      {"pattern"},
                                                      {"sensitivity"},
                                                      {"off"},
                                                      {"behind"},
                                                      {"midi"},
                                                      {"osc"},
                                                      {"channel", Quantity::plain, {"ch"}}}};
  Table table(rig.path, text, columns, warnings);
  if (!table.has("x") || !table.has("y")) {
    table.fail("the header has no x or no y. A rig has the columns name,x,y,z,aim.");
  }
  std::map<int, Entry> rows;
  for (int channel = 0; table.next_row();) {
    const std::optional<double> given = table.optional_number("channel");
    channel = given ? whole_channel(table.place(), *given, 1, max_microphones) : channel + 1;
    require_room_for_microphones(table.place(), channel);
    if (const auto [earlier, is_new] = rows.try_emplace(channel, read_row(table)); !is_new) {
      table.fail(fmt::format("channel {} has a microphone already. Give each its own channel.", channel));
    }
  }
  std::vector<Entry> entries;
  for (auto& [channel, entry] : rows) {
    entries.resize(channel, {.microphone = {.off = true}, .place = rig.path, .surveyed = false});
    entries.back() = std::move(entry);
  }
  add_microphones(entries, rig);
}

nlohmann::ordered_json to_json(Vec3 place_m) { return {place_m.x, place_m.y, place_m.z}; }

}  // namespace

Rig read_rig(const std::string& path, Warnings& warnings) {
  return parse_rig(path, read_text_file(path, max_description_bytes, warnings), warnings);
}

Rig parse_rig(const std::string& path, const std::string& text, Warnings& warnings) {
  Rig rig;
  rig.path = path;
  const std::string_view start = trimmed(text).substr(0, 1);
  const std::string name = lower_case(path);
  // A table's title may start with anything.
  const bool named_as_table = name.ends_with(".csv") || name.ends_with(".tsv");
  if (start == "{" || name.ends_with(".json") || (!named_as_table && (start == "[" || start == "/"))) {
    read_json(text, rig, warnings);
  } else {
    read_csv(text, rig, warnings);
  }
  return rig;
}

std::string rig_to_json(const Rig& rig) {
  using Json = nlohmann::ordered_json;
  Json top = {{"version", rig_version}, {"name", rig.name}, {"temperature", rig.temperature_c}};
  if (rig.format) {
    top["format"] = format_names[static_cast<size_t>(*rig.format)];
    top["radius"] = rig.radius_m;
  }
  if (rig.pitch) {
    top["pitch"] = {{"length", rig.pitch->length_m()}, {"width", rig.pitch->width_m()}};
  }
  if (const auto& view = rig.viewpoint) {
    top["viewpoint"] = {{"position", to_json(view->place_m)},
                        {"yaw", view->orientation.yaw_deg},
                        {"pitch", view->orientation.pitch_deg},
                        {"roll", view->orientation.roll_deg}};
  }
  // A line for each member and each microphone is how a person would lay it out.
  std::string text = "{\n";
  for (const auto& [key, value] : top.items()) {
    text += fmt::format("  \"{}\": {},\n", key, value.dump());
  }
  text += "  \"microphones\": [\n";
  for (const Microphone& microphone : rig.microphones) {
    Json entry = {{"name", microphone.name}, {"position", to_json(microphone.place_m)}};
    if (microphone.aim_deg) {
      entry["aim"] = *microphone.aim_deg;
    }
    entry["pattern"] = microphone.pattern;
    if (microphone.sensitivity) {
      entry["sensitivity"] = *microphone.sensitivity;
    }
    if (microphone.off) {
      entry["off"] = true;
    }
    if (microphone.behind) {
      entry["behind"] = rig.microphones[*microphone.behind].name;
    }
    if (microphone.mount != Mount::upright) {
      entry["mount"] = mount_names[static_cast<size_t>(microphone.mount)];
    }
    if (microphone.midi) {
      entry["midi"] = midi_control_text(*microphone.midi);
    }
    if (!microphone.osc.empty()) {
      entry["osc"] = microphone.osc;
    }
    text += fmt::format("    {}{}\n", entry.dump(), &microphone == &rig.microphones.back() ? "" : ",");
  }
  return text + "  ]\n}\n";
}

}  // namespace oa
