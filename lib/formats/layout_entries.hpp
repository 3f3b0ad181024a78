// The interface between the readers of the layout formats and layout_file.cpp. A reader only turns text into
// `LayoutEntry`s; layout_file.cpp then checks them and builds the `Layout`.
//
// To add a layout format: write `read_NAME_entries` in a new layout_NAME.cpp (layout_iem.cpp is a short example),
// declare it below, and make `read_layout` in layout_file.cpp recognise the format. Then list the file in meson.build
// and describe the format in docs/files.md.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include <objectaudio/error.hpp>
#include <objectaudio/space/layout.hpp>

namespace oa {

/// One loudspeaker as its file describes it, before any range checks.
struct LayoutEntry {
  std::string place;  ///< The entry's location in the file, which starts every message about it.
  std::string name;
  /// The channel, in the file's own numbering. Without it, the entry gets the channel after the previous entry's.
  std::optional<double> channel;
  double azimuth_deg = 0;
  double elevation_deg = 0;
  std::optional<double> distance_m;
  double gain = 1;  ///< A linear factor.
  std::optional<double> aim_deg;
  bool imaginary = false;  ///< True for a virtual loudspeaker that fills a gap in the layout and has no channel.
};

using LayoutEntries = std::vector<LayoutEntry>;

/// Warns if the entries seem to follow another program's convention: azimuths that are positive to the right, other
/// axes, or radians. layout_conventions.cpp defines it.
void warn_of_other_conventions(const std::string& path, const LayoutEntries& entries, Warnings& warnings);

/// One reader for each format. `text` comes from read_text_file, and `path` is used only in messages. `screen` is
/// changed only if the file says what its screen is, or that it has none.
LayoutEntries read_iem_entries(const std::string& path, const std::string& text, std::optional<Screen>& screen,
                               Warnings& warnings);
LayoutEntries read_yaml_entries(const std::string& path, const std::string& text, std::optional<Screen>& screen,
                                Warnings& warnings);
LayoutEntries read_ssr_entries(const std::string& path, const std::string& text, Warnings& warnings);
LayoutEntries read_csv_entries(const std::string& path, const std::string& text, Warnings& warnings);

/// Throws FormatError if `count` exceeds `max_layout_channels`.
void require_room_for_loudspeakers(const std::string& place, size_t count);

/// True if the name marks a subwoofer or LFE channel: it starts with "LFE" or "sub", in any case.
bool is_lfe_name(std::string_view name);

}  // namespace oa
