#pragma once

/// Judges whether a sound that has just begun is a whistle or a shout, from the spectrum of its first tenth of a second
/// and from how its level and pitch move in that time.
///
/// Each test gives a margin in decibels, and the smallest is the margin of belief. A sound that fails a test by far is
/// not even a candidate, since each candidate costs the locator a search.

#include <optional>

#include <objectaudio/detect/finding.hpp>

namespace oa {

/// The first tenth of a second of something that has just begun.
struct NewSound {
  const Spectrogram& spectrogram;
  int64_t first_frame = 0;
  int64_t last_frame = 0;
  std::span<const float> total;   ///< Its mean spectrum.
  std::span<const float> before;  ///< The mean spectrum of what was there before.
  Band searched;
  int rising_bin = 0;

  /// The power that it has added to a bin.
  float added(int bin) const { return std::max(total[bin] - before[bin], 0.0F); }
};

/// A whistle is a steady, narrow band with nothing below it. Cries and crowing have harmonics below, birds glide, and
/// a sibilant or a clap is wide. Nothing if it cannot be one.
std::optional<Finding> judge_whistle(const NewSound& sound);

/// A shout is a steady series of harmonics.
std::optional<Finding> judge_voice(const NewSound& sound);

}  // namespace oa
