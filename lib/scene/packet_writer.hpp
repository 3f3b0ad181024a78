#pragma once

#include <vector>

#include <objectaudio/scene/encoding.hpp>
#include <objectaudio/scene/frame.hpp>
#include <objectaudio/scene/packet_header.hpp>

namespace oa {

/// Turns frames into packets, in two steps so that the caller can supply the memory.
class PacketWriter {
 public:
  explicit PacketWriter(Encoding encoding = Encoding::f32) : encoding_(encoding) {}

  /// The size of the frame's packet. Throws SettingsError if the frame is beyond the format's limits.
  size_t prepare(const Frame& frame);

  /// Writes the frame that was just prepared, into exactly that many bytes.
  void write(const Frame& frame, std::span<std::byte> packet);

  /// Both steps, into new memory.
  std::vector<std::byte> encode(const Frame& frame);

 private:
  /// Where a track's audio goes.
  struct Block {
    size_t offset = 0;
    size_t bytes = 0;  ///< None for silence.
    int shift = 0;     ///< Integers are stored divided by this power of two, so that they do not clip.
  };

  Block plan_block(const Track& track, size_t offset) const;

  Encoding encoding_;
  PacketHeader header_;
  std::vector<std::byte> description_;
  std::vector<Block> blocks_;
  std::vector<float> scaled_;
};

}  // namespace oa
