// Detects the onsets of whistles or shouts, early enough for the locator. It is an STA/LTA (short-term average over
// long-term average) detector, after Allen (1978), run in each frequency bin: it compares the mean power of the last
// 0.1 s with that of the 0.1 s before and with the noise floor. The functions of timbre.hpp then classify the sound.
#pragma once

#include <optional>
#include <vector>

#include <objectaudio/detect/detection.hpp>

namespace oa {

class SustainedDetector {
 public:
  SustainedDetector(const Spectrogram& spectrogram, SoundType type);

  /// The length of each averaging span: about 0.1 s.
  static constexpr int span_frames = 10;
  /// The number of frames from an onset to its detection.
  static constexpr int delay_frames = span_frames + 3;

  /// Averages the span that ends with this frame.
  void measure(const Spectrogram& spectrogram, int64_t frame);
  /// Call this for each frame in order, after `measure`. Returns a detection `delay_frames` after its onset.
  std::optional<Detection> step(const Spectrogram& spectrogram, int64_t frame);

 private:
  struct Rise {
    float ratio = 0;
    int bin = 0;
    int64_t last_frame = 0;
  };

  Rise strongest_rise(const Spectrogram& spectrogram, int64_t frame);
  std::optional<Detection> classify(const Spectrogram& spectrogram, const Rise& rise);

  SoundType type_;
  Band band_;
  RecentRows means_;  ///< For each frame, the mean spectrum in `band_` over the span that ends with that frame.
  std::vector<float> ratios_;
  std::vector<float> total_;
  std::vector<float> before_;
  Rise best_;
  int64_t hold_off_until_ = 0;
};

}  // namespace oa
