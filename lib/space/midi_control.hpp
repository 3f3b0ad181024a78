#pragma once

#include <cstdint>

namespace oa {

/// The MIDI message that a desk's fader goes by.
struct MidiControl {
  enum class Kind : uint8_t {
    cc,    ///< A control change of 7 bits.
    cc14,  ///< One below 32, with its finer half at 32 more.
    bend,  ///< Pitch bend, as in Mackie Control.
    nrpn,
  };

  Kind kind = Kind::cc;
  int channel = 1;  ///< From 1 to 16.
  int number = 0;

  int highest_value() const { return kind == Kind::cc ? 127 : 16383; }
  bool operator==(const MidiControl&) const = default;
};

}  // namespace oa
