// The SIMD part of interleaving and deinterleaving, which transposes blocks of four channels by four samples.
#pragma once

#include <objectaudio/dsp/pcm/pcm.hpp>

namespace oa {

/// Both functions convert from the start, and return how many samples of each channel they converted; the caller
/// converts the rest. They return 0 for a format or a number of channels that they do not support.
int deinterleave_simd(const std::byte* from, SampleFormat format, MutableAudioView to);
int interleave_simd(AudioView from, SampleFormat format, std::byte* to);

}  // namespace oa
