#pragma once

#include <optional>

#include "cli/pipeline.hpp"

namespace oa::cli {

/// Whether it can be read twice.
bool is_file(const std::string& path);

/// Adds the elements that make a scene of a pipeline's input, whichever kind of file that is.
/// `convention` is for Ambisonics in a WAV file.
void add_scene_input(const std::string& path, const std::optional<std::string>& convention, Pipeline& pipeline);

}  // namespace oa::cli
