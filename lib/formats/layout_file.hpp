#pragma once

#include <string>

#include <objectaudio/error.hpp>
#include <objectaudio/space/layout.hpp>

namespace oa {

/// IEM's JSON, the EBU's YAML, SoundScape Renderer's XML, or CSV: see docs/files.md. Throws ReadError or FormatError
/// with the path and the place.
Layout read_layout(const std::string& path, Warnings& warnings);

/// A named layout, or else a file. What is neither gets a SettingsError with the known names.
Layout layout_from(const std::string& name_or_path, Warnings& warnings);

/// The items of "stereo, 5.1, studio.json". A backslash before a comma makes it part of a path.
std::vector<std::string> split_layout_list(std::string_view list);
std::vector<Layout> layouts_from(std::string_view list, Warnings& warnings);

}  // namespace oa
