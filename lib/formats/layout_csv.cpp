// Reads a loudspeaker layout from a CSV table, with positions as x, y, z or as azimuth, elevation and distance. The
// format is our own: see docs/files.md. layout_entries.hpp declares the reader.

#include <array>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/layout_entries.hpp>
#include <objectaudio/text/table.hpp>

namespace oa {
namespace {

void read_position(Table& table, LayoutEntry& entry) {
  if (table.has("azimuth")) {
    entry.azimuth_deg = table.number("azimuth");
    entry.elevation_deg = table.has("elevation") ? table.number("elevation") : 0;
    entry.distance_m = table.optional_number("distance");
    return;
  }
  const Direction direction =
      direction_of({table.number("x"), table.number("y"), table.has("z") ? table.number("z") : 0});
  entry.azimuth_deg = direction.azimuth_deg;
  entry.elevation_deg = direction.elevation_deg;
  entry.distance_m = direction.distance;
}

}  // namespace

LayoutEntries read_csv_entries(const std::string& path, const std::string& text, Warnings& warnings) {
  static constexpr std::array<Column, 10> columns = {{{"name", Quantity::plain, {"speaker", "loudspeaker", "label"}},
                                                      {"x", Quantity::length},
                                                      {"y", Quantity::length},
                                                      {"z", Quantity::length},
                                                      {"azimuth", Quantity::angle, {"azi", "az", "azim"}},
                                                      {"elevation", Quantity::angle, {"elev", "el", "ele"}},
                                                      {"distance", Quantity::length, {"dist", "radius", "r"}},
                                                      {"aim", Quantity::angle},
                                                      {"gain", Quantity::level},
                                                      {"channel", Quantity::plain, {"ch"}}}};
  const auto has_position = [](const Table& table) {
    return table.has("azimuth") || (table.has("x") && table.has("y"));
  };
  Table table(path, text, {columns, has_position, "the header must have x,y,z or azimuth,elevation."}, warnings);
  // Reject z with azimuth, and elevation with x and y. The height column would be ignored, which would silently put
  // every loudspeaker at ear height.
  if (table.has("azimuth") ? table.has("z") && !table.has("elevation") : table.has("elevation") && !table.has("z")) {
    table.fail("the header mixes x,y,z with azimuth,elevation. Give z with x and y, or elevation with azimuth.");
  }
  LayoutEntries entries;
  while (table.next_row()) {
    require_room_for_loudspeakers(table.place(), entries.size() + 1);
    LayoutEntry& entry =
        entries.emplace_back(LayoutEntry{.place = table.place(), .name = std::string(table.text("name"))});
    entry.channel = table.optional_number("channel");
    // A subwoofer's position is optional, because nothing is panned to it.
    if (!is_lfe_name(entry.name) || !table.text("azimuth").empty() || !table.text("x").empty()) {
      read_position(table, entry);
    }
    if (is_lfe_name(entry.name) && entry.distance_m == 0) {
      entry.distance_m.reset();
    }
    entry.gain = gain_from_db(table.optional_number("gain").value_or(0));
    entry.aim_deg = table.optional_number("aim");
  }
  return entries;
}

}  // namespace oa
