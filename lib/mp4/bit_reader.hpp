// Reads the fields of a video codec's headers: up to 32 bits each, highest bit first.
#pragma once

#include <fmt/format.h>

#include <objectaudio/error.hpp>
#include <objectaudio/mp4/track.hpp>

namespace oa::mp4 {

class BitReader {
 public:
  BitReader(Bytes bytes, const char* subject) : bytes_(bytes), subject_(subject) {}

  unsigned bits(unsigned count) {
    unsigned value = 0;
    for (; count > 0; --count, ++position_) {
      if (position_ / 8 >= bytes_.size()) {
        throw FormatError(fmt::format("The {} is cut short.", subject_));
      }
      value = value << 1U | (std::to_integer<unsigned>(bytes_[position_ / 8]) >> (7 - position_ % 8) & 1U);
    }
    return value;
  }
  bool flag() { return bits(1) != 0; }
  /// Reads an Exp-Golomb number, which AV1 calls uvlc.
  unsigned exp_golomb() {
    unsigned zeros = 0;
    while (!flag()) {
      ++zeros;
    }
    return zeros < 32 ? (1U << zeros) - 1 + bits(zeros) : UINT32_MAX;
  }

 private:
  Bytes bytes_;
  const char* subject_;
  size_t position_ = 0;
};

}  // namespace oa::mp4
