// The warning of `objectaudio convert` that head-locked sound is mixed into an Ambisonic field, and so turns with it.

#pragma once

#include "cli/commands/convert.hpp"

namespace oa::cli {

/// `what` is the kind of head-locked audio that the input has, such as "stereo".
void warn_of_head_locked(const ConvertOptions& options, std::string_view what);

/// Appends an element that passes the scene on, and warns if it has a head-locked track that is heard. `options` must
/// outlive the pipeline's run.
void watch_for_head_locked(Pipeline& pipeline, const ConvertOptions& options);

}  // namespace oa::cli
