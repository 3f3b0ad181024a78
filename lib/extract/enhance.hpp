#pragma once

#include <span>

namespace oa {

/// Sharpens a kick, as Oldfield, Shirley and Spille do, by weighting it with the gradient of its envelope. The
/// steepest moment of the attack gains 6 dB, and the decay is left as it was. `scratch` is as long as the sound.
void enhance_attack(std::span<float> sound, int rate_hz, std::span<float> scratch);

}  // namespace oa
