// Plays a stream out of its jitter buffer, and fills the gaps that lost packets leave.
//
// Each channel is predicted forwards from before the gap and backwards from after it, and the two are cross-faded. So
// the waveform has no step, which would be heard as a click and detected as an onset. A long gap is silent in its
// middle. Only missing samples are written, and never above the peak of their neighbours. Data, such as SMPTE ST 337
// bursts, cannot be predicted, and so is replaced by something quieter. The scenes' concealer, in
// dsp/filters, would not do: it repeats the past at full level, and fades into the samples after the gap.

#pragma once

#include <objectaudio/aes67/receive/linear_predictor.hpp>
#include <objectaudio/aes67/receive/sample_ring.hpp>

namespace oa::aes67 {

class GapConcealer {
 public:
  GapConcealer(int channels, int rate_hz);

  /// Fills `out` from the start of the ring, and advances the ring.
  void play(SampleRing& ring, MutableAudioView out);

  /// The sum of the gaps that have ended, without those that were long enough to be outages.
  uint64_t concealed_samples() const { return concealed_samples_; }

 private:
  struct Channel {
    LinearPredictor predictor;
    float peak = 0;  ///< Before the gap. It is 0 after digital silence, which goes on through the gap.
  };

  void begin_gap(const SampleRing& ring);
  void fill_gap(const SampleRing& ring, MutableAudioView out);
  /// Adds what leads up to the samples at `gap_end`, over the `span` samples before them.
  void add_lead_in(const SampleRing& ring, int64_t gap_end, int span, MutableAudioView out);
  /// Predicts `continuation`, keeps it within `limit`, and fades it out.
  void predict(const Channel& channel, std::span<const float> known, float limit, std::span<float> continuation) const;
  void set_fade_length(int samples);
  void remember(AudioView played);

  int rate_hz_;
  int max_fade_samples_;
  std::vector<Channel> channels_;
  AudioBuffer history_;   ///< The latest output.
  AudioBuffer lead_out_;  ///< What follows the samples before the gap.
  AudioBuffer after_gap_;
  std::vector<float> lead_in_;
  std::vector<float> fade_;
  std::vector<double> scratch_;
  int64_t refit_position_ = 0;  ///< The models serve for gaps that begin before this.
  int64_t gap_samples_ = 0;
  bool has_played_ = false;
  uint64_t concealed_samples_ = 0;
};

}  // namespace oa::aes67
