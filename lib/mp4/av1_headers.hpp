// Reads as much of an AV1 stream as an MP4 file needs. Each function throws FormatError if its bytes are cut short.
#pragma once

#include <objectaudio/mp4/track.hpp>

namespace oa::mp4 {

struct Av1Obu {
  static constexpr unsigned sequence_header = 1;
  static constexpr unsigned temporal_delimiter = 2;

  unsigned type = 0;
  Bytes whole;
  Bytes payload;
};

Av1Obu first_av1_obu(Bytes unit);

/// The fields of an AV1 sequence header that the sample entry repeats (AV1, section 5.5).
struct Av1Sequence {
  unsigned profile = 0;
  unsigned level = 0;
  unsigned tier = 0;
  unsigned high_bit_depth = 0;
  unsigned twelve_bit = 0;
  unsigned monochrome = 0;
  unsigned subsampling_x = 1;
  unsigned subsampling_y = 1;
  unsigned chroma_position = 0;
};

Av1Sequence read_av1_sequence(Bytes payload);

}  // namespace oa::mp4
