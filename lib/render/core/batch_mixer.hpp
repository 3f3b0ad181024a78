// Mixes stretches of tracks to the outputs, with linear gain ramps. For speed, input channels are mixed in batches:
// dense ones, which reach more than half of the outputs, by a matrix product, and sparse ones output by output.

#pragma once

#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/scene/track.hpp>

namespace oa {

class BatchMixer {
 public:
  /// Starts a frame. Its mix will overwrite `output`, and is complete once `finish` returns.
  void begin(MutableAudioView output);
  /// The gains apply at the stretch's first sample and one past its last, and have a row for each of the track's
  /// channels.
  void mix(const Track& track, const Stretch& stretch, std::span<const float> first_gains,
           std::span<const float> next_gains);
  void finish();

 private:
  /// Input channels that cover the same range of samples, collected to be mixed in one pass.
  struct Batch {
    int offset = 0;
    int samples = 0;
    /// True if the gains of any dense input change within the range.
    bool ramped = false;
    std::vector<const float*> inputs;  ///< The dense inputs: channels that reach more than half of the outputs.
    std::vector<float> gains;          ///< A row for each dense input, with its starting gain to each output.
    std::vector<float> slopes;         ///< The change in each of `gains` per sample.
    /// The number of sparse inputs: channels that reach at most half of the outputs.
    int sparse_inputs = 0;
    /// The sparse inputs, in a row of `max_sparse_inputs` entries for each output.
    std::vector<RampedInput> ramps;
    std::vector<int> counts;  ///< The number of valid entries in each output's row of `ramps`.
  };

  void add_to_batch(const float* input, std::span<const float> first, std::span<const float> next);
  /// Returns whether the next mix must replace the output or add to it. The first mix of a frame replaces it, after
  /// silencing it if the batch does not cover the whole frame.
  Write begin_writing();
  void flush();

  MutableAudioView output_;
  Batch batch_;
  bool written_ = false;  ///< False until the current frame's output has been initialised.
};

}  // namespace oa
