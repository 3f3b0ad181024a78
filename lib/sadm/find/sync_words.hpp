// Recognises the sync words of SMPTE ST 337 (burst.hpp) in float samples, which hold 24-bit PCM exactly.
#pragma once

#include <cmath>
#include <span>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/sadm/burst.hpp>

namespace oa::sadm {

inline constexpr unsigned sample_bits = 24;
inline constexpr float sample_steps = 1U << (sample_bits - 1);

/// A longer burst is taken to have a damaged length. The limit bounds the audio that waits for its metadata.
inline constexpr double max_burst_s = 2;

/// The channel that holds bursts in subframe mode, or the two that hold them in frame mode, counted from 0.
struct DataChannels {
  int first = 0;
  int count = 0;

  bool contains(int channel) const { return channel >= first && channel < first + count; }
  bool operator==(const DataChannels&) const = default;
};

/// The sample that holds `word`.
constexpr float sample_of(uint32_t word, const WordMode& mode) {
  return static_cast<float>(static_cast<int32_t>(word << (32 - mode.bits)) >> (32 - sample_bits)) / sample_steps;
}

/// The word in a sample. A sample beyond full scale holds none, and gives 0.
inline uint32_t word_of(float sample, const WordMode& mode) {
  const int32_t steps = sample >= -1 && sample < 1 ? static_cast<int32_t>(sample * sample_steps) : 0;
  return static_cast<uint32_t>(steps) << (32 - sample_bits) >> (32 - mode.bits);
}

/// The word length of which `sample` is the first sync word, or null.
inline const WordMode* mode_of_pa(float sample) {
  for (const WordMode& mode : word_modes) {
    if (sample == sample_of(mode.pa, mode)) {
      return &mode;
    }
  }
  return nullptr;
}

/// The word length of which two samples are the sync words, or null.
inline const WordMode* mode_of_sync(float pa, float pb) {
  const WordMode* mode = mode_of_pa(pa);
  return mode != nullptr && pb == sample_of(mode->pb, *mode) ? mode : nullptr;
}

/// True if any sample is a first sync word. This is all that most audio costs.
inline bool contains_pa(std::span<const float> samples) {
  constexpr std::array words = {sample_of(words_16.pa, words_16), sample_of(words_20.pa, words_20),
                                sample_of(words_24.pa, words_24)};
  return contains_any(samples, words);
}

inline BurstInfo burst_info_of(float pc, const WordMode& mode) {
  return BurstInfo::unpacked(static_cast<uint16_t>(word_of(pc, mode) >> mode.field_shift()));
}

}  // namespace oa::sadm
