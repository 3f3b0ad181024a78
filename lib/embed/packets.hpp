#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include <objectaudio/scene/encoding.hpp>
#include <objectaudio/scene/frame.hpp>

namespace oa {

/// Turns packets into frames. Each buffer of `audio/x-object-scene, framed=true` is one packet, in any encoding.
class PacketDecoder {
 public:
  PacketDecoder();
  PacketDecoder(PacketDecoder&& other) noexcept;
  PacketDecoder& operator=(PacketDecoder&& other) noexcept;
  ~PacketDecoder();

  /// The frame lasts until the next call, and no longer than the packet, whose audio it may point into.
  /// Throws FormatError if the packet is damaged, and UnsupportedError if it needs a later release.
  const Frame& decode(std::span<const std::byte> packet);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Turns frames into packets. One after another, they are a `.oas` file.
class PacketEncoder {
 public:
  /// `opus_bitrate` is for each channel, from 6000 to 256000 bit/s.
  explicit PacketEncoder(Encoding encoding = Encoding::f32, int opus_bitrate = 48000);
  PacketEncoder(PacketEncoder&& other) noexcept;
  PacketEncoder& operator=(PacketEncoder&& other) noexcept;
  ~PacketEncoder();

  /// The packet lasts until the next call. Throws SettingsError if the frame is not valid. Opus is one frame behind, so
  /// its first is empty. Its frames must follow on from each other, and last up to 60 ms, at 8, 12, 16, 24 or 48 kHz.
  std::span<const std::byte> encode(const Frame& frame);
  /// The packet that Opus still holds, else nothing. Any frame may follow.
  std::span<const std::byte> finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace oa
