#pragma once

#include <array>
#include <optional>

#include <objectaudio/detect/finding.hpp>

namespace oa {

/// Finds kicks and impacts: energy that rises above both the background and what came just before, and falls again.
/// Each octave is judged by itself, because a kick may clear the crowd with its thump or only with its click.
class TransientFinder {
 public:
  TransientFinder(const Spectrogram& spectrogram, SoundTypes types, double kick_below_hz);

  /// How many frames after an onset it is reported.
  static constexpr int delay_frames = 9;

  /// Call it for each frame in turn.
  std::optional<Finding> step(const Spectrogram& spectrogram, int64_t frame);

 private:
  static constexpr int octaves = 7;
  using Levels = std::array<float, octaves>;

  struct Rise {
    Levels ratio{};
    float evidence = 0;  ///< A log likelihood ratio, over all octaves.
    float low_evidence = 0;
  };

  Levels levels_of(std::span<const float> spectrum) const;
  Levels mean_levels(int64_t first_frame, int frames) const;
  Rise rise_at(int64_t frame, const Levels& floor) const;
  double onset_near(int64_t frame, const Rise& rise) const;
  Finding describe(const Spectrogram& spectrogram, int64_t frame, const Rise& rise) const;

  SoundTypes types_;
  std::array<Band, octaves> bands_;
  int low_octaves_ = 0;
  RecentRows levels_{octaves};
  Rise best_;
  int64_t best_frame_ = 0;
};

}  // namespace oa
