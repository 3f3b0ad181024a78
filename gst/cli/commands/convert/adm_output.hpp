// The output `adm` of `objectaudio convert`: a scene written by admmux, with as many channels as it needs.

#pragma once

#include "cli/commands/convert.hpp"
#include "cli/commands/convert/kept_metadata.hpp"

namespace oa::cli {

/// Appends the element that turns the chain's scene into an ADM file. `is_reframed` says that objectmux has cut the
/// input into new frames.
void add_adm_writer(Pipeline& pipeline, const ConvertOptions& options, const SceneInput& input,
                    const std::optional<KeptMetadata>& metadata, bool is_reframed);

}  // namespace oa::cli
