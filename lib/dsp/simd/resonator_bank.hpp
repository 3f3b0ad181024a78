// A SIMD filter bank that gives the power envelopes of each channel in eight bands. Each band is two identical
// second-order resonators in series. A band's power is computed from the second resonator's last two outputs, as in the
// Goertzel algorithm, so it does not ripple at the carrier frequency and needs no smoothing.
#pragma once

#include <array>
#include <span>

#include <objectaudio/dsp/audio_view.hpp>

namespace oa {

struct ResonatorBank {
  using Bands = std::array<float, 8>;
  /// The number of input samples for each power value.
  static constexpr int hop = 4;

  /// One channel's memory, oldest first: the last values of the input and of each resonator's output. `middle` is the
  /// output of the first resonator, and `output` that of the second.
  struct State {
    std::array<float, 4> input{};
    std::array<Bands, 2> middle{};
    std::array<Bands, 2> output{};
  };

  /// Each resonator is y[n] = gain (x[n] - x[n-2]) + feedback y[n-1] - damping y[n-2].
  Bands gain{};
  Bands feedback{};
  Bands damping{};
  /// 2 cos(w) for each band, where w is its centre frequency in radians per sample.
  Bands twice_cosine{};
  /// Converts a resonator's energy, y[n]² + y[n-1]² - 2 cos(w) y[n] y[n-1], into the band's mean square.
  Bands energy_scale{};

  /// Filters `audio`, and writes each channel's eight band powers after every `hop` samples. The length of `audio` must
  /// be a multiple of `hop`. `powers` and `states` have a row and an entry for each channel.
  void filter(AudioView audio, std::span<State> states, PlanarView<Bands> powers) const;
};

}  // namespace oa
