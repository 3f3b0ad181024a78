// Makes one clean copy of a short sound from several microphones, by maximal-ratio combining (Brennan, 1959) in octave
// bands, followed by a Wiener gain that attenuates the bands that hold only crowd noise.
//
// Each microphone's complex gain relative to the first is estimated from the sound's attack, which corrects polarity
// and small errors of delay. A microphone that is noisy, or incoherent with the first, gets little or no weight.
#pragma once

#include <array>
#include <vector>

#include <objectaudio/dsp/audio_ring.hpp>
#include <objectaudio/dsp/fft.hpp>

namespace oa {

class Combiner {
 public:
  struct Source {
    int channel = 0;
    int64_t onset = 0;  ///< The stream position, in samples, at which the sound reaches this microphone.
  };

  /// The output of `combine` starts `lead_samples` before the onset, and may be up to `length_samples` long.
  Combiner(int rate_hz, int lead_samples, int length_samples);

  /// Combines `sources` into `result`, in which the sound has the level and the spectrum that it has in the first
  /// source. Returns the power of the noise left in `result`.
  double combine(const AudioRing& audio, std::span<const Source> sources, std::span<float> result);

 private:
  static constexpr int octaves = 9;
  template <class Value>
  using PerOctave = std::array<Value, octaves>;

  /// How an FFT's bins are divided between the two octave bands whose centres lie on either side of each.
  struct Blends {
    Blends(int fft_size, int rate_hz);

    /// The sum of the bins' values in each octave.
    PerOctave<float> sum(std::span<const float> values) const;

    /// The bins from `starts[n]` up to `starts[n + 1]` are shared by octaves n and n + 1.
    PerOctave<size_t> starts{};
    std::vector<float> lower_weights;
    std::vector<float> upper_weights;
  };

  /// Windows and transforms the audio that starts at `position`. The spectrum is left in `attack_`.
  void transform(const AudioRing& audio, int channel, int64_t position);
  /// The power of the last `transform` in each octave.
  PerOctave<float> attack_power();
  /// The cross-spectrum of the last `transform` with the first source's attack, summed in each octave.
  PerOctave<Complex> cross_spectrum_with_first();
  PerOctave<float> noise_before(const AudioRing& audio, const Source& source);
  void add_filtered(const AudioRing& audio, const Source& source, const PerOctave<Complex>& gains);

  int lead_samples_;
  int attack_lead_samples_;
  int margin_samples_;
  RealFft attack_;
  RealFft whole_;
  std::vector<float> window_;
  Blends attack_blends_;
  Blends whole_blends_;
  PerOctave<float> independent_values_{};
  std::vector<Complex> first_attack_;  ///< The conjugate of the first source's spectrum.
  std::vector<float> parts_;           ///< Holds a power spectrum, or a cross-spectrum in split-complex form.
  std::vector<Complex> products_;
  std::vector<Complex> sum_;
};

/// The largest number of microphones that are combined. More would add little.
inline constexpr size_t max_combined = 6;

}  // namespace oa
