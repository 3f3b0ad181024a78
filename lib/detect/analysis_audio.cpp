#include <objectaudio/detect/analysis_audio.hpp>
#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>

namespace oa {

AnalysisAudio::AnalysisAudio(int channels, int rate_hz, int64_t start, double memory_s, int block_samples)
    : DecimatedAudio(channels, rate_hz, start, memory_s, block_samples),
      full_(channels, start, static_cast<int>(to_samples(memory_s, rate_hz)) + block_samples,
            static_cast<int>(to_samples(longest_view_s, rate_hz))),
      corrected_(channels, block_samples) {}

void AnalysisAudio::append(AudioView audio) {
  if (DecimatedAudio::append(audio)) {
    copy(audio, corrected_.resize(audio.channels, audio.samples));
    silence_invalid_samples(corrected_.view());
    audio = corrected_.view();
  }
  full_.append(audio);
}

bool AnalysisAudio::clips(int channel, double from_s, double until_s) const {
  const int64_t end = std::min(to_samples(until_s, rate_hz()), full_.end());
  for (int64_t first = std::max(to_samples(from_s, rate_hz()), full_.begin()); first < end;) {
    const std::span<const float> run = full_.run_from(channel, first, end);
    if (peak(run) >= clipping_level) {
      return true;
    }
    first += std::ssize(run);
  }
  return false;
}

}  // namespace oa
