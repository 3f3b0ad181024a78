// Detects kicks and impacts by energy-based onset detection in octave bands: the power must rise above both the noise
// floor and the preceding frames, and fall again within 80 ms. Each band is tested separately, because a kick may
// exceed the crowd with its thump or only with its click. The bands' log-likelihood ratios for a rise in the variance
// of Gaussian noise are then summed. The tests that reject steps and tones are our own.
#pragma once

#include <array>
#include <optional>

#include <objectaudio/detect/detection.hpp>

namespace oa {

class TransientDetector {
 public:
  TransientDetector(const Spectrogram& spectrogram, SoundTypes types, double kick_below_hz);

  /// The number of frames from an onset to its detection.
  static constexpr int delay_frames = 9;

  /// Call this for each frame in order. Returns a detection `delay_frames` after its onset.
  std::optional<Detection> step(const Spectrogram& spectrogram, int64_t frame);

 private:
  static constexpr int octaves = 7;
  using Levels = std::array<float, octaves>;

  struct Rise {
    Levels ratio{};  ///< Each octave's power over its background, or 0 if the octave did not rise.
    /// The log-likelihood ratio of a transient against background alone, summed over all octaves.
    float evidence = 0;
    float low_evidence = 0;  ///< The part of `evidence` from the octaves below `kick_below_hz`.
  };

  Levels levels_of(std::span<const float> spectrum) const;
  Levels mean_levels(int64_t first_frame, int frames) const;
  Rise rise_at(int64_t frame) const;
  double onset_near(int64_t frame, const Rise& rise) const;
  Detection classify(const Spectrogram& spectrogram, int64_t frame, const Rise& rise) const;

  SoundTypes types_;
  std::array<Band, octaves> bands_;
  int low_octaves_ = 0;
  RecentRows levels_{octaves};
  Levels floor_{};
  int64_t floor_updates_ = -1;  ///< The spectrogram's count of updates when `floor_` was measured.
  Rise best_;
  int64_t best_frame_ = 0;
};

}  // namespace oa
