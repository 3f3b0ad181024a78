#pragma once

/// Finds where whistles or shouts begin, soon enough for the locator. It is an STA/LTA onset detector in each bin: a
/// tenth of a second in which some frequency stands above both the background and the tenth of a second before.
/// `timbre.hpp` then judges what has begun.

#include <optional>
#include <vector>

#include <objectaudio/detect/finding.hpp>

namespace oa {

class SustainedFinder {
 public:
  SustainedFinder(const Spectrogram& spectrogram, SoundType type);

  static constexpr int span_frames = 10;
  /// How many frames after an onset it is reported.
  static constexpr int delay_frames = span_frames + 3;

  /// Call it for each frame in turn.
  std::optional<Finding> step(const Spectrogram& spectrogram, int64_t frame);

 private:
  struct Rise {
    float ratio = 0;
    int bin = 0;
    int64_t last_frame = 0;
  };

  Rise strongest_rise(const Spectrogram& spectrogram, int64_t frame);
  std::optional<Finding> describe(const Spectrogram& spectrogram, const Rise& rise);

  SoundType type_;
  Band band_;
  RecentRows means_;  ///< Over the band and the span that ends with each frame.
  std::vector<float> ratios_;
  std::vector<float> total_;
  std::vector<float> before_;
  Rise best_;
  int64_t quiet_until_ = 0;
};

}  // namespace oa
