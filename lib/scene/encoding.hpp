#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include <objectaudio/scene/packet_header.hpp>

namespace oa {

/// How a track's audio is stored. The numbers are those in the packet.
enum class Encoding : uint8_t { f32 = 0, s24 = 1, s16 = 2 };

inline constexpr std::array all_encodings = {Encoding::f32, Encoding::s24, Encoding::s16};

constexpr std::string_view name_of(Encoding encoding) {
  return std::array{"f32", "s24", "s16"}[static_cast<size_t>(encoding)];
}

constexpr SampleFormat sample_format_of(Encoding encoding) {
  return std::array{SampleFormat::f32, SampleFormat::s24, SampleFormat::s16}[static_cast<size_t>(encoding)];
}

/// What one channel takes in a packet, with its padding.
inline size_t stored_channel_bytes(Encoding encoding, int samples) {
  return aligned_for_packet(static_cast<size_t>(samples) * bytes_per_sample(sample_format_of(encoding)));
}

}  // namespace oa
