#pragma once

#include <span>

#include <objectaudio/dsp/audio_view.hpp>

namespace oa {

/// Adds `from`, times a gain that is `first_gain` at the first sample and would be `next_gain` one past the last.
void add_ramped(std::span<const float> from, float first_gain, float next_gain, std::span<float> to);

inline void add_scaled(std::span<const float> from, float gain, std::span<float> to) {
  add_ramped(from, gain, gain, to);
}

/// Multiplies in place by such a ramp.
void apply_ramp(std::span<float> samples, float first_gain, float next_gain);

/// Adds every input to every output. `gains` has a row for each input, with one value for each output. So has
/// `slopes`, the change from one sample to the next, unless it is empty.
void add_matrix(std::span<const float* const> inputs, std::span<const float> gains, std::span<const float> slopes,
                MutableAudioView output);

/// The same for the channels of one view, with steady gains.
void add_matrix(AudioView input, std::span<const float> gains, MutableAudioView output);

}  // namespace oa
