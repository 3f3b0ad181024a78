// Takes the crowd out of a whistle or a shout, so that its object does not open a gate on the crowd behind it. The
// method is spectral subtraction with over-subtraction and a floor, and the crowd's spectrum is measured just before
// the sound.
#pragma once

#include <vector>

#include <objectaudio/detect/sound_type.hpp>
#include <objectaudio/extract/short_time_fft.hpp>

namespace oa {

class NoiseReducer {
 public:
  /// `read` allocates nothing for blocks of up to `block_samples`. Every call must be given the same `stft`.
  NoiseReducer(const ShortTimeFft& stft, int block_samples);

  /// Starts on a sound that reaches `channel` at stream position `onset`.
  void start(SoundType type, const AudioRing& audio, int channel, int64_t onset, ShortTimeFft& stft);
  /// Fills `output` with the cleaned audio from `position` on. Each block must follow the one before.
  void read(const AudioRing& audio, int64_t position, ShortTimeFft& stft, std::span<float> output);

 private:
  void clean(std::span<Complex> spectrum, ShortTimeFft& stft);
  /// The factor by which the crowd's power has grown since it was measured.
  float swell(double bin_hz);

  SoundType type_ = SoundType::whistle;
  int channel_ = 0;
  bool reading_ = false;
  OverlapAdder output_;
  std::vector<float> crowd_;
  std::vector<float> power_;  ///< The power in each bin, smoothed over time.
  std::vector<float> ratios_;
};

}  // namespace oa
