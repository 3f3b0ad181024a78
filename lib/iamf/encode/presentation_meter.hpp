// Measures the loudness and the peaks of each mix presentation, as IAMF's reference renderer plays it in stereo
// (IAMF 1.1, section 7.3.2): a field by the Ambisonic decoder of ITU-R BS.2127, and mono at -3 dB on each side.
//
// Other Ambisonic decoders, ours among them, play a lone source up to 0.7 dB louder or quieter than that one does. So
// the loudness is also measured through ours. The stated value lies between the two.
#pragma once

#include <objectaudio/dsp/filters/true_peak.hpp>
#include <objectaudio/iamf/encode/stream_plan.hpp>
#include <objectaudio/level/loudness_meter.hpp>

namespace oa::iamf {

/// The stereo decoder of BS.2127, section 9.3: AllRAD with no weights, scaled to a mean power of 1 over the sphere.
/// It has a row for each AmbiX channel, with the gains to the left and the right.
AudioBuffer reference_stereo_decoder(int order);

class PresentationMeter {
 public:
  /// `plan` must outlive the meter.
  PresentationMeter(const StreamPlan& plan, Codec codec, int rate_hz);

  /// Takes the elements' channels as they are coded, and the gains as ElementMixer gives them.
  void measure(AudioView coded, AudioView gains);

  /// What has been measured of a mix. With too little audio for a loudness, that is `unmeasured_lufs`.
  Loudness loudness_of(int mix, double unmeasured_lufs) const;

 private:
  struct Mix {
    LoudnessMeter loudness;
    LoudnessMeter own_loudness;  ///< Through our own decoder.
    TruePeakMeter true_peak{2};
    float sample_peak = 0;
    AudioBuffer sum;
  };

  const StreamPlan& plan_;
  Codec codec_;
  int64_t samples_to_first_block_;
  std::vector<AudioBuffer> decoders_;  ///< For each element, its matrix to both renders, with the fixed gains.
  std::vector<Mix> mixes_;
  AudioBuffer rendered_;
};

}  // namespace oa::iamf
