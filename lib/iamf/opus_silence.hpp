// Recognises the Opus packet that stands for digital silence (RFC 6716, sections 3.1 and 4.3). The higher orders of a
// field often have long runs of it, on which libopus would spend nearly as much time as on sound.
#pragma once

#include <objectaudio/dsp/bytes.hpp>

namespace oa::iamf {

inline constexpr int opus_silence_samples = 960;

/// True if the packet is one full-band CELT frame of 20 ms, mono or stereo, with only the flag for silence.
inline bool is_opus_silence(Bytes packet) {
  constexpr std::byte stereo_bit{0x04};
  return packet.size() == 3 && (packet[0] & ~stereo_bit) == std::byte{0xF8} && packet[1] == std::byte{0xFF} &&
         packet[2] == std::byte{0xFE};
}

}  // namespace oa::iamf
