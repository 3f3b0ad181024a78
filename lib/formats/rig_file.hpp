#pragma once

#include <string>

#include <objectaudio/error.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// Reads a rig from JSON or CSV, whichever the file holds. Throws ReadError or FormatError.
Rig read_rig(const std::string& path, Warnings& warnings);

std::string rig_to_json(const Rig& rig);

}  // namespace oa
