#pragma once

#include <vector>

#include <objectaudio/scene/encoding.hpp>
#include <objectaudio/scene/frame.hpp>
#include <objectaudio/scene/packet_header.hpp>

namespace oa {

/// Turns packets into frames. It checks every size and range, but not the checksums of the body: that is for
/// whoever took the bytes from a file or a network (PacketHeader::intact).
class PacketReader {
 public:
  /// The frame lasts until the next call, and as long as the packet does: aligned `f32` audio is read in place.
  /// Throws FormatError if the packet is malformed, and UnsupportedError if a later release is needed.
  Frame& read(Bytes packet);

  /// The same without the audio, for which the bytes up to PacketHeader::description_end are enough.
  Frame& read_description(Bytes packet);

  /// Of each track of the last frame.
  Encoding encoding(size_t track) const { return blocks_[track].encoding; }

  /// Where a track's audio lies.
  struct Block {
    Encoding encoding = Encoding::f32;
    size_t offset = 0;
    size_t bytes = 0;
    int shift = 0;
  };

 private:
  AudioView decode(const Block& block, int channels, Bytes audio, AudioBuffer& storage);

  PacketHeader header_;
  Frame frame_;
  std::vector<Block> blocks_;
  RecyclingVector<AudioBuffer> decoded_;
  std::vector<float> silence_;
};

}  // namespace oa
