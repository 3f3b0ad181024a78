#pragma once

#include <optional>

#include <objectaudio/detect/finding.hpp>

namespace oa {

/// The first tenth of a second of something that has just begun.
struct NewSound {
  const Spectrogram& spectrogram;
  int64_t first_frame = 0;
  int64_t last_frame = 0;
  std::span<const float> added;   ///< Its mean spectrum, less what was there before.
  std::span<const float> before;  ///< What was there before.
  Band searched;
  int rising_bin = 0;
};

/// A whistle is a steady, narrow band with nothing below it. Cries and crowing have harmonics below, and birds glide.
/// Nothing if it cannot be one.
std::optional<Finding> judge_whistle(const NewSound& sound);

/// A shout is a steady series of harmonics.
std::optional<Finding> judge_voice(const NewSound& sound);

}  // namespace oa
