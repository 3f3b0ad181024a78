#pragma once

#include <array>

#include <objectaudio/dsp/audio_view.hpp>

namespace oa {

/// Mixes with gains whose squares follow a quadratic B-spline through one aim for each step. So they have no corners,
/// they arrive within two steps, and their total power stays what the aims' is.
class PowerMixer {
 public:
  /// An aim counts most this many steps after it is given.
  static constexpr double lag_steps = 1.5;

  PowerMixer(int inputs, int outputs, int step_samples);

  /// At the start of a step: the squares of the gains, with a row for each output. The first aim holds at once.
  void aim(std::span<const float> powers);
  /// A piece of the step, from `offset` samples into it.
  void mix(AudioView input, int offset, MutableAudioView output) const;

 private:
  std::array<std::vector<float>, 3> aims_;
  AudioBuffer weights_;
  bool aimed_ = false;
};

}  // namespace oa
