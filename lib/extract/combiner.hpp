#pragma once

#include <array>
#include <vector>

#include <objectaudio/dsp/audio_fifo.hpp>
#include <objectaudio/dsp/fft.hpp>

namespace oa {

/// Makes one clean copy of a short sound from the microphones that heard it. In each octave it measures how each
/// one's version relates to the first's, and adds it by as much as it helps (maximal-ratio combining). A microphone
/// that is unlike the first, or noisy, gets no weight; polarity and small errors of delay drop out. Octaves that hold
/// only crowd are then turned down.
class Combiner {
 public:
  struct Source {
    int channel = 0;
    int64_t onset = 0;  ///< A position in the audio.
  };

  /// The result runs from `lead_samples` before the onset, and has at most `length_samples`.
  Combiner(int rate_hz, int lead_samples, int length_samples);

  /// The result has the level and the colour of the first source. Returns the power of the noise that is left in it.
  double combine(const AudioFifo& audio, std::span<const Source> sources, std::span<float> result);

 private:
  static constexpr int octaves = 9;
  template <class Value>
  using PerOctave = std::array<Value, octaves>;

  /// Each bin lies between two octaves' centres.
  struct Blend {
    int lower = 0;
    float upper_share = 0;
  };

  static std::vector<Blend> blends_for(const RealFft& fft, int rate_hz);
  /// Transforms the window that starts there.
  void transform(const AudioFifo& audio, int channel, int64_t position);
  /// Of the last transform, times the conjugate of another.
  PerOctave<Complex> product_with(std::span<const Complex> other);
  PerOctave<float> noise_before(const AudioFifo& audio, const Source& source);
  void add_filtered(const AudioFifo& audio, const Source& source, const PerOctave<Complex>& gains);

  int lead_samples_;
  int attack_lead_samples_;
  int margin_samples_;
  RealFft attack_;
  RealFft whole_;
  std::vector<float> window_;
  std::vector<Blend> attack_blends_;
  std::vector<Blend> whole_blends_;
  PerOctave<float> independent_values_{};
  std::vector<Complex> first_attack_;
  std::vector<Complex> sum_;
};

/// The most that are worth combining.
inline constexpr size_t max_combined = 6;

}  // namespace oa
