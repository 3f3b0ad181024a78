#pragma once

#include <vector>

#include <objectaudio/dsp/fft.hpp>
#include <objectaudio/locate/tdoa/noise_spectra.hpp>

namespace oa {

/// The start of the reference channel's waveform, with the crowd taken out: a Wiener gain for each octave and moment
/// keeps a thump's thirty milliseconds and a click's two, and little else.
class ReferenceWaveform {
 public:
  ReferenceWaveform(const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, int fft_size);

  /// False if nothing stands out there.
  bool measure(int channel, double time_s, double length_s);

  /// Half the size of the transform, with the onset as time zero.
  std::span<const Complex> spectrum() const { return waveform_; }
  double onset_s() const { return onset_s_; }
  /// What a filter that is matched to it gives in the reference channel, over the noise's standard deviation.
  double snr() const { return snr_; }
  /// The frequency at which the sound stands out most.
  double frequency_hz() const { return frequency_hz_; }

 private:
  static constexpr int octaves = 7;

  /// Returns how far the octave's sound stands out, as a squared signal-to-noise ratio.
  double add_octave(int octave, int length);
  void move_onset_to_zero(int64_t centre, int length);

  const AnalysisAudio& audio_;
  const NoiseSpectra& noise_spectra_;
  RealFft whole_;
  ComplexFft octave_;
  AudioBuffer octave_gains_;
  std::vector<float> background_;
  std::vector<float> window_;
  std::vector<float> power_;
  std::vector<float> excess_;  ///< Over time, summed over the octaves.
  std::vector<Complex> waveform_;
  double onset_s_ = 0;
  double snr_ = 0;
  double frequency_hz_ = 0;
};

}  // namespace oa
