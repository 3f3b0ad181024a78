// Writes a frame of serial ADM into a PCM channel, as one burst of 24-bit words with a gzip payload (burst.hpp).
// MediaInfo calls that level AX1 of SMPTE ST 2116.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include <objectaudio/dsp/bytes.hpp>

namespace oa::sadm {

/// Compresses a frame's XML, and pads it to a multiple of four words for the sake of MediaInfo 23.04. That program
/// writes one word past its copy of any payload, which at these lengths falls in the slack that glibc's `malloc`
/// leaves.
std::vector<std::byte> make_payload(std::string_view xml);

/// The most bytes of payload that a frame of so many samples holds.
size_t burst_capacity_bytes(int frame_samples);

/// Writes into one frame of the data channel, which is silent so far. `gzip` must be within its capacity.
void write_burst(Bytes gzip, bool changed_metadata, std::span<float> channel);

/// Rounds samples to 24 bits, so that they are the same in any sample format of that depth or more.
void round_to_24_bits(std::span<float> samples);

}  // namespace oa::sadm
