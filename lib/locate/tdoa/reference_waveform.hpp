// Extracts the template for cross-correlation: the start of the reference channel's sound, with the crowd removed. A
// time-varying Wiener gain in each octave keeps a thump's thirty milliseconds and a click's two, and little else.
#pragma once

#include <array>
#include <vector>

#include <objectaudio/dsp/fft.hpp>
#include <objectaudio/locate/tdoa/noise_spectra.hpp>

namespace oa {

class ReferenceWaveform {
 public:
  /// The first `length_s` of a sound is extracted.
  ReferenceWaveform(const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, int fft_size, double length_s);

  /// Extracts the sound that starts at about `time_s`. Returns false if nothing stands out there.
  bool measure(int channel, double time_s);

  /// The template's spectrum, in `fft_size / 2` bins, with the onset as time zero.
  std::span<const Complex> spectrum() const { return waveform_; }
  double onset_s() const { return onset_s_; }
  /// The matched filter's signal-to-noise ratio in the reference channel, as a ratio of amplitudes.
  double snr() const { return snr_; }
  /// The frequency at which the sound stands out most.
  double frequency_hz() const { return frequency_hz_; }

 private:
  static constexpr int octaves = 7;

  /// An octave's filters. Each has a value for every bin from `first_bin`, or from 0, up to the last that it passes.
  struct Octave {
    int first_bin = 0;
    std::vector<float> gains;        ///< From `first_bin` on, with the inverse FFT's normalisation.
    std::vector<float> power_gains;  ///< From `first_bin` on.
    float width_bins = 0;            ///< The sum of `power_gains`.
    /// From bin 0 on. This low-pass filter cuts off what the Wiener gains smear upwards. Where the background is much
    /// quieter, that would outweigh the sound itself.
    std::vector<float> cutoff;
  };

  void design_octave(int index);
  /// Denoises one octave, adds it to `waveform_`, and returns its squared signal-to-noise ratio.
  double add_octave(const Octave& octave);
  /// Applies the window and the Wiener gains to an octave's signal, and returns its squared signal-to-noise ratio.
  double denoise(std::span<Complex> signal, float background, float samples_per_value);
  void move_onset_to_zero(int64_t centre);

  const AnalysisAudio& audio_;
  const NoiseSpectra& noise_spectra_;
  RealFft whole_;
  ComplexFft octave_;
  int lead_;     ///< The number of an octave's samples that the template has before the candidate's time.
  int lead_in_;  ///< The number of samples before those, in which an earlier sound counts as noise.
  std::array<Octave, octaves> octaves_;
  AlignedVector<float> background_;
  std::vector<float> window_;   ///< The template's window, which sets its length.
  std::vector<Complex> turns_;  ///< The unit circle, in as many steps as `waveform_` has bins.
  std::vector<float> power_;
  std::vector<double> power_sums_;
  std::vector<float> smoothed_;
  /// The denoised power relative to the noise at each sample of the template, summed over the octaves.
  std::vector<float> excess_;
  AlignedVector<Complex> waveform_;
  double onset_s_ = 0;
  double snr_ = 0;
  double frequency_hz_ = 0;
};

}  // namespace oa
