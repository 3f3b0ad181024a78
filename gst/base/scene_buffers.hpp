#pragma once

#include <string>

#include <objectaudio/scene/packet_reader.hpp>
#include <objectaudio/scene/packet_writer.hpp>

#include "base/handles.hpp"

namespace oa::gst {

inline constexpr const char* scene_media_type = "audio/x-object-scene";

/// One packet in each buffer, at any rate.
std::string scene_caps(std::string_view encodings = "f32");
Owned<GstCaps> scene_caps_for(int rate_hz, Encoding encoding = Encoding::f32);

/// Of fixed caps. Throws NegotiationError if they have none.
int rate_of(const GstCaps* caps);

/// Like PacketReader::read, with errors that make sense on the bus.
const Frame& read_packet(PacketReader& reader, const Mapped& buffer);

/// The packet of a frame, in memory that is aligned for reading it in place. It has no timestamp yet.
Owned<GstBuffer> packet_buffer(PacketWriter& writer, const Frame& frame);

}  // namespace oa::gst
