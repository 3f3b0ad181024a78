#pragma once

#include <vector>

#include <objectaudio/dsp/audio_fifo.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// Undoes each microphone's `delay_s`, to the nearest sample, and its `gain_db`, as a desk's input delay and trim
/// would.
class ChannelAligner {
 public:
  ChannelAligner(const Rig& rig, int rate_hz, int longest_read_samples);

  /// How far before a stretch `read` needs the input. After it, it needs as much as the latest channel's delay.
  int history_samples() const { return history_samples_; }

  /// A stretch that `input` holds, aligned and trimmed, with silence for what lies beyond the input's ends. It lasts
  /// until the next call, or until `input` grows.
  AudioView read(const AudioFifo& input, int64_t position, int samples);

 private:
  struct Correction {
    int delay_samples = 0;
    float trim = 1;

    bool operator==(const Correction&) const = default;
  };

  std::vector<Correction> corrections_;
  bool needed_ = false;
  int history_samples_ = 0;
  AudioBuffer aligned_;
};

}  // namespace oa
