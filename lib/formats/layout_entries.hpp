#pragma once

#include <optional>
#include <string>
#include <vector>

#include <objectaudio/error.hpp>
#include <objectaudio/space/layout.hpp>

/// What the readers of each kind of layout file have in common.
namespace oa {

/// A loudspeaker as its file gives it, unchecked.
struct LayoutEntry {
  std::string place;  ///< It starts every complaint.
  std::string name;
  std::optional<double> channel;  ///< Unless given, the one after the last.
  double azimuth_deg = 0;
  double elevation_deg = 0;
  std::optional<double> distance_m;
  double gain = 1;
  std::optional<double> aim_deg;
  bool imaginary = false;
};

using LayoutEntries = std::vector<LayoutEntry>;

/// These take text from read_text_file.
LayoutEntries read_iem_entries(const std::string& path, const std::string& text, Warnings& warnings);
LayoutEntries read_yaml_entries(const std::string& path, const std::string& text, Warnings& warnings);
LayoutEntries read_ssr_entries(const std::string& path, const std::string& text, Warnings& warnings);
LayoutEntries read_csv_entries(const std::string& path, const std::string& text, Warnings& warnings);

/// Throws FormatError if there are more than a layout has channels.
void require_room_for_loudspeakers(const std::string& place, size_t count);

/// Whether it is called a subwoofer or an LFE, in any of the usual ways.
bool is_lfe_name(std::string_view name);

}  // namespace oa
