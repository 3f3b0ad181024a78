// Estimates the background's power spectrum by quantile-based noise estimation (Stahl, Fischer and Bippus, 2000). Here
// each bin takes the lower tercile of its last twelve block means. Events that fill less than two thirds of that time
// do not raise the estimate, and it follows a step of any size, even from digital silence.
#pragma once

#include <span>
#include <vector>

#include <objectaudio/dsp/audio_view.hpp>

namespace oa {

class NoiseFloor {
 public:
  /// The lower limit of any power estimate, which keeps ratios finite. It is about the noise of 20-bit audio.
  static constexpr float min_power = 1e-13F;
  static constexpr int history_blocks = 12;

  NoiseFloor(int bins, int spectra_per_block);

  /// Adds one power spectrum. Returns true if that completed a block, and so updated the floor.
  bool add(std::span<const float> power);
  /// Updates the floor from an incomplete block, for a stream that ends before the floor is `ready`.
  void flush();

  /// True after two blocks, the fewest that can tell an event at the very start from the background.
  bool ready() const { return blocks_seen_ >= 2; }
  /// The number of times that the floor has been updated.
  int64_t updates() const { return blocks_seen_; }
  std::span<const float> power() const { return floor_; }

 private:
  void end_block();
  void remove_tones();

  int spectra_per_block_;
  int spectra_ = 0;
  int64_t blocks_seen_ = 0;
  std::vector<float> sum_;
  AudioBuffer blocks_;
  std::vector<float> floor_;
};

}  // namespace oa
