// Reads the microphones of a rig from a CSV table, with one row for each. The format is our own: see docs/files.md.
// rig_entries.hpp declares the reader.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <objectaudio/formats/rig_entries.hpp>
#include <objectaudio/text/table.hpp>
#include <objectaudio/text/text_file.hpp>

namespace oa {
namespace {

constexpr std::array<Column, 16> rig_columns = {
    {{"name", Quantity::plain, {"microphone", "mic", "label"}},
     {.name = "x", .quantity = Quantity::length, .foreign_names = {"easting", "east", "e", "rechtswert"}},
     {.name = "y", .quantity = Quantity::length, .foreign_names = {"northing", "north", "n", "hochwert"}},
     {.name = "z",
      .quantity = Quantity::length,
      .aliases = {"height"},
      .foreign_names = {"elevation", "elev", "h", "höhe"}},
     {"aim", Quantity::angle, {"azimuth"}},
     {"pattern"},
     {"sensitivity"},
     {"off"},
     {"behind"},
     {"midi"},
     {"osc"},
     {"channel", Quantity::plain, {"ch"}},
     {.name = "delay", .quantity = Quantity::time, .on_request = true},
     {.name = "gain", .quantity = Quantity::level, .on_request = true},
     {.name = "role", .on_request = true},
     {.name = "survey", .quantity = Quantity::length, .on_request = true}}};
constexpr TableFormat rig_format = {rig_columns, [](const Table& table) { return table.has("x") && table.has("y"); },
                                    "the header has no x or no y. A rig has the columns name,x,y,z,aim."};

/// A rig's "gain" is a channel's level relative to the others, so it lies near 0 dB. If most rows exceed this limit,
/// the column probably holds preamplifier settings, which are 20 dB or more.
constexpr double max_plausible_gain_db = 12;
/// "survey" is the standard deviation of a position, and even pacing out the distances is more accurate than this
/// limit. If most rows exceed it, the column probably holds centimetres, or a surveyor's point numbers.
constexpr double max_plausible_survey_m = 4;

RigEntry read_rig_row(Table& table) {
  Microphone microphone;
  microphone.name = table.text("name");
  microphone.off = table.flag("off");
  const bool has_position = !microphone.off || !table.text("x").empty() || !table.text("y").empty();
  if (has_position) {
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
  return {microphone,   std::string(table.text("behind")), table.place(), std::string(table.text("midi")),
          has_position, table.optional_number("channel")};
}

/// Reads the current row's cell in `column`, one of the `on_request` columns, into `microphone`.
void read_requested_cell(Table& table, std::string_view column, Microphone& microphone) {
  if (table.text(column).empty()) {
    return;
  }
  if (column == "delay") {
    microphone.delay_s = table.number(column);
  } else if (column == "gain") {
    microphone.gain_db = table.number(column);
  } else if (column == "survey") {
    microphone.survey_m = table.number(column);
  } else {
    microphone.role =
        static_cast<MicrophoneRole>(index_of_choice(table.place(), column, table.text(column), microphone_role_names));
  }
  require_microphone_in_range(table.place(), microphone);
}

/// Throws FormatError if most rows have an implausible gain or survey error, which suggests that the column means
/// something else.
void require_plausible_values(const std::string& path, const std::vector<RigEntry>& entries) {
  const auto holds_for_most = [&](auto is_implausible) {
    return 2 * std::ranges::count_if(entries, is_implausible, &RigEntry::microphone) >
           std::ranges::count_if(entries, &RigEntry::has_position);
  };
  if (holds_for_most([](const Microphone& each) { return std::abs(each.gain_db) > max_plausible_gain_db; })) {
    throw FormatError(fmt::format(
        R"({}: "gain" is over {} dB from 0 in most rows, as a preamplifier's setting is. Give how much hotter each )"
        "channel is than the rest.",
        path, max_plausible_gain_db));
  }
  if (holds_for_most([](const Microphone& each) { return each.survey_m > max_plausible_survey_m; })) {
    throw FormatError(fmt::format(
        R"x({}: "survey" is over {} m in most rows. Give each position's standard deviation, with its unit, as in "5 cm".)x",
        path, max_plausible_survey_m));
  }
}

/// Returns the entries with the values of one `on_request` column added. Throws FormatError if any value in the column
/// is invalid, or if most are implausible.
std::vector<RigEntry> with_column(std::vector<RigEntry> entries, const std::string& path, const std::string& text,
                                  std::string_view column) {
  Warnings repeated_warnings;
  Table table(path, text, rig_format, repeated_warnings, column);
  if (!table.has(column)) {
    return entries;
  }
  for (size_t row = 0; table.next_row() && row < entries.size(); ++row) {
    // The result is unused, but reading the row's other numbers tells the table which decimal mark the file uses.
    read_rig_row(table);
    read_requested_cell(table, column, entries[row].microphone);
  }
  require_plausible_values(path, entries);
  return entries;
}

/// A surveyor measures from a false origin, such as 1000, 2000, 100. A CSV rig is heard from its origin, and sounds are
/// looked for near z = 0, so such a rig would be faint and inaccurate.
void warn_of_remote_origin(const std::string& path, const std::vector<RigEntry>& entries, Warnings& warnings) {
  constexpr double max_horizontal_m = 200;
  constexpr double max_height_m = 30;
  const auto holds_for_all = [&](auto is_remote) {
    return std::ranges::any_of(entries, &RigEntry::has_position) &&
           std::ranges::all_of(entries, [&](const RigEntry& entry) {
             return !entry.has_position || is_remote(entry.microphone.place_m);
           });
  };
  if (holds_for_all([](Vec3 place_m) { return std::hypot(place_m.x, place_m.y) > max_horizontal_m; })) {
    warnings.push_back(
        fmt::format("{}: every microphone is over {} m from the origin, where the scene is heard from. "
                    "Measure from the centre spot, and give the unit, as in \"x (cm)\".",
                    path, max_horizontal_m));
  } else if (holds_for_all([](Vec3 place_m) { return std::abs(place_m.z) > max_height_m; })) {
    warnings.push_back(
        fmt::format("{}: every microphone is over {} m from the ground, which is z = 0. "
                    "Measure from the pitch's surface, and give the unit, as in \"z (cm)\".",
                    path, max_height_m));
  }
}

}  // namespace

std::vector<RigEntry> read_csv_rig_entries(const std::string& path, const std::string& text, Warnings& warnings) {
  Table table(path, text, rig_format, warnings);
  std::vector<RigEntry> entries;
  while (table.next_row()) {
    require_room_for_microphones(table.place(), entries.size() + 1);
    entries.push_back(read_rig_row(table));
  }
  warn_of_remote_origin(path, entries, warnings);
  // A patch sheet may use the names of the `on_request` columns for other things, and such a file is a valid rig in
  // release 1.0. So each of these columns is read in a pass of its own, and an error in it is only a warning.
  for (const Column& column : rig_columns) {
    try {
      if (column.on_request) {
        entries = with_column(entries, path, text, column.name);
      }
    } catch (const FormatError& error) {
      warnings.push_back(fmt::format(R"({} The whole column "{}" is ignored. Rename it if it means something else.)",
                                     error.what(), column.name));
    }
  }
  return entries;
}

}  // namespace oa
