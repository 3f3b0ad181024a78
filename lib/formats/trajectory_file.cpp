#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include <objectaudio/formats/trajectory_file.hpp>
#include <objectaudio/text/table.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/time_text.hpp>

namespace oa {
namespace {

/// The largest magnitude accepted for a time, a coordinate, an angle or a channel number.
constexpr double max_trajectory_value = 1e9;
constexpr const char* no_rows = "there is no row under the header. Add at least one position.";

double read_within(Table& table, std::string_view column, double limit) {
  const double value = table.has(column) ? table.number(column) : 0;
  if (std::abs(value) > limit) {
    // This throws unless the excess is only a rounding error.
    require_between(table.place(), fmt::format("\"{}\"", column), value, -limit, limit);
  }
  return std::clamp(value, -limit, limit);
}

int read_channel(Table& table) {
  const auto channel = table.optional_number("channel");
  if (channel && (*channel < 1 || *channel > max_trajectory_value || *channel != std::floor(*channel))) {
    table.fail(fmt::format("\"channel\" is {}, but channels are whole numbers that count from 1.", *channel));
  }
  return channel ? static_cast<int>(*channel) : Trajectory::every_channel;
}

bool has_time_and_position(const Table& table) {
  const bool cartesian = table.has("x") && table.has("y");
  const bool mixed = cartesian ? table.has("elevation") : table.has("x") || table.has("y") || table.has("z");
  return table.has("time") && cartesian != table.has("azimuth") && !mixed;
}

/// True for a row in which a tracker has lost its object.
bool lacks_position(const Table& table) {
  constexpr std::array<std::string_view, 6> no_value = {"", "nan", "na", "n/a", "#n/a", "null"};
  return std::ranges::all_of(std::array{"x", "y", "azimuth"}, [&](std::string_view column) {
    return std::ranges::count(no_value, lower_case(table.text(column))) > 0;
  });
}

/// A path that starts this late is probably in times of day or in milliseconds, and would never seem to move.
void warn_of_late_start(const std::string& path, double first_s, Warnings& warnings) {
  constexpr double late_s = 3600;
  if (first_s >= late_s) {
    warnings.push_back(
        fmt::format("{}: nothing moves until {} into the stream. Give times from the stream's start, in "
                    "seconds or with their unit.",
                    path, time_text(first_s)));
  }
}

}  // namespace

Trajectory read_trajectory(const std::string& path, Warnings& warnings) {
  static constexpr std::array<Column, 7> columns = {{{"time", Quantity::time, {"t"}},
                                                     {"x", Quantity::length},
                                                     {"y", Quantity::length},
                                                     {"z", Quantity::length},
                                                     {"azimuth", Quantity::angle, {"azi", "az", "azim"}},
                                                     {"elevation", Quantity::angle, {"elev", "el", "ele"}},
                                                     {"channel", Quantity::plain, {"ch"}}}};
  const std::string text = read_text_file(path, warnings);
  const TableFormat format = {columns, has_time_and_position,
                              "the header must have time, and then either x,y,z or azimuth,elevation."};
  Table table(path, text, format, warnings);
  const bool cartesian = table.has("x");
  Trajectory trajectory;
  std::optional<double> first_s;
  for (bool has_warned = false; table.next_row();) {
    const double time_s = read_within(table, "time", max_trajectory_value);
    if (lacks_position(table)) {
      if (!std::exchange(has_warned, true)) {
        warnings.push_back(table.place() + ": has no position, so it is left out, as is any other such row.");
      }
      continue;
    }
    first_s = std::min(first_s.value_or(time_s), time_s);
    const Position position =
        cartesian ? Position{WorldPosition{{read_within(table, "x", max_trajectory_value),
                                            read_within(table, "y", max_trajectory_value),
                                            read_within(table, "z", max_trajectory_value)}}}
                  : Direction{wrap_degrees(table.number("azimuth")), read_within(table, "elevation", 90)};
    trajectory.add(read_channel(table), time_s, position);
  }
  if (!first_s) {
    table.fail(no_rows);
  }
  warn_of_late_start(path, *first_s, warnings);
  return trajectory;
}

ViewPath read_view_path(const std::string& path, Warnings& warnings) {
  // The columns before "time" must stay in the order of ViewSettings::parts, because one index serves both.
  static constexpr std::array<Column, 9> columns = {{{"x", Quantity::length},
                                                     {"y", Quantity::length},
                                                     {"z", Quantity::length},
                                                     {"yaw", Quantity::angle, {"azimuth"}},
                                                     {"pitch", Quantity::angle, {"elevation"}},
                                                     {"roll", Quantity::angle},
                                                     {"zoom"},
                                                     {"fov", Quantity::angle},
                                                     {"time", Quantity::time, {"t"}}}};
  const std::string text = read_text_file(path, warnings);
  const auto has_time_and_more = [](const Table& table) {
    return table.has("time") &&
           std::ranges::count_if(columns, [&](const Column& each) { return table.has(each.name); }) > 1;
  };
  const TableFormat format = {columns, has_time_and_more,
                              "the header must have time, and then any of x,y,z,yaw,pitch,roll,zoom,fov."};
  Table table(path, text, format, warnings);
  ViewPath views;
  while (table.next_row()) {
    ViewSettings view;
    for (size_t part = 0; part < ViewSettings::parts.size(); ++part) {
      if (table.has(columns[part].name)) {
        view.*ViewSettings::parts[part] = read_within(table, columns[part].name, max_trajectory_value);
      }
    }
    require_between(table.place(), "\"zoom\"", view.zoom.value_or(1), least_zoom, most_zoom);
    if (const double fov_deg = view.fov_deg.value_or(0); fov_deg != 0) {
      require_between(table.place(), "\"fov\"", fov_deg, least_fov_deg, most_fov_deg);
    }
    views.add(read_within(table, "time", max_trajectory_value), view);
  }
  if (views.empty()) {
    table.fail(no_rows);
  }
  warn_of_late_start(path, views.points().begin()->first, warnings);
  return views;
}

}  // namespace oa
