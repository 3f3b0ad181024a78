#pragma once

#include <string>

#include <objectaudio/error.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// Reads a rig from JSON or CSV, whichever the file holds. Throws ReadError or FormatError.
Rig read_rig(const std::string& path, Warnings& warnings);
/// The same from UTF-8 text, which `path` names in messages.
Rig parse_rig(const std::string& path, const std::string& text, Warnings& warnings);

std::string rig_to_json(const Rig& rig);

}  // namespace oa
