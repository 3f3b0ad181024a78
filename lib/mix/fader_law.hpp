#pragma once

#include <cstdint>

namespace oa {

/// How a desk turns a fader's travel, from 0 to 1, into a gain.
enum class FaderLaw : uint8_t {
  console,      ///< Up to +10 dB, with 0 dB at three quarters, in four straight pieces, as on the X32 and M32.
  midi_volume,  ///< General MIDI's: the gain is the square of the travel.
  linear,
  decibels,  ///< Even from -63.5 dB to 0, which is 0.5 dB for each of MIDI's steps; silent at the very bottom.
};

double travel_for(double gain, FaderLaw law);
double gain_for(double travel, FaderLaw law);

}  // namespace oa
