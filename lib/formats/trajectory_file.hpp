#pragma once

#include <string>

#include <objectaudio/error.hpp>
#include <objectaudio/space/trajectory.hpp>
#include <objectaudio/space/view_path.hpp>

namespace oa {

/// Reads a CSV with `time`, then `x,y,z` or `azimuth,elevation`, and optionally `channel`.
/// Throws ReadError or FormatError.
Trajectory read_trajectory(const std::string& path, Warnings& warnings);

/// A CSV file with `time` and any of `x`, `y`, `z`, `yaw`, `pitch`, `roll` and `zoom`. It throws likewise.
ViewPath read_view_path(const std::string& path, Warnings& warnings);

}  // namespace oa
