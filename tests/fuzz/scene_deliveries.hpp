// Feeds a fuzzed scene to the code that levels it, or that codes it for delivery in another format. What is written is
// read back, so each writer is also checked against its reader.
#pragma once

#include <objectaudio/adm/profile/profile.hpp>
#include <objectaudio/sadm/write/encoder.hpp>
#include <objectaudio/scene/codec/packet_reader.hpp>

namespace oa::fuzz {

using Packet = std::vector<std::byte>;
using Packets = std::span<const Packet>;

/// Decodes each packet and calls `action` on its frame. Returns the total number of samples.
template <class Action>
int64_t for_each_frame(Packets packets, Action action) {
  PacketReader reader;
  int64_t samples = 0;
  for (const Packet& packet : packets) {
    Frame& frame = reader.read(packet);  // NOLINT(misc-const-correctness): some actions change it.
    samples += frame.samples;
    action(frame);
  }
  return samples;
}

/// The packets of these functions follow each other without a gap, and there is at least one. A scene that a format
/// cannot hold is passed over.
void level_scene(Packets packets, int rate_hz);
void code_as_iamf(Packets packets);
void code_as_serial_adm(Packets packets, int rate_hz, sadm::EncoderOptions::Profile profile);
void write_in_profile(Packets packets, int rate_hz, AdmProfile profile);
/// Frames the scene as a site does, directs a camera at it, and renders it as the site's page does.
void publish_scene(Packets packets);

}  // namespace oa::fuzz
