#pragma once

#include <string>

#include <objectaudio/error.hpp>
#include <objectaudio/space/trajectory.hpp>

namespace oa {

/// Reads a CSV with `time`, then `x,y,z` or `azimuth,elevation`, and optionally `channel`.
/// Throws ReadError or FormatError.
Trajectory read_trajectory(const std::string& path, Warnings& warnings);

}  // namespace oa
