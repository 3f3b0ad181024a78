#include "cli/commands/convert/head_locked.hpp"

#include <fmt/format.h>

#include "base/audio/scene_buffers.hpp"
#include "cli/support/scene_loudness.hpp"
#include "cli/support/terminal.hpp"

namespace oa::cli {

void warn_of_head_locked(const ConvertOptions& options, std::string_view what) {
  warn(
      fmt::format("{} is one field, so the head-locked {} of {} is mixed into it. To keep it apart, convert to "
                  ".oas or ADM.",
                  options.output, what, options.input));
}

void watch_for_head_locked(Pipeline& pipeline, const ConvertOptions& options) {
  const auto is_locked = [](const Track& track) {
    return std::ranges::any_of(track.changes, [](const Change& change) {
      return change.to.gain != 0 && std::holds_alternative<HeadLocked>(change.to.position);
    });
  };
  probe_packets(pipeline.add("identity"),
                [=, &options, reader = std::make_shared<PacketReader>(), found = false](GstBuffer* packet) mutable {
                  if (const gst::Mapped mapped(packet); !found && !mapped.bytes().empty()) {
                    found = std::ranges::any_of(reader->read_description(mapped.bytes()).tracks, is_locked);
                    if (found) {
                      warn_of_head_locked(options, "sound");
                    }
                  }
                  return gst::Owned<GstBuffer>();
                });
}

}  // namespace oa::cli
