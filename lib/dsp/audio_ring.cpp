#include <objectaudio/dsp/audio_fifo.hpp>
#include <objectaudio/dsp/audio_ring.hpp>

namespace oa {

AudioRing::AudioRing(int channels, int64_t start, int samples, int longest_view)
    : capacity_(in_whole_cache_lines(std::max({samples, longest_view, 1}))),
      storage_(channels, capacity_ + in_whole_cache_lines(longest_view)),
      start_(start),
      end_(start) {}

void AudioRing::append(AudioView audio) {
  for (int done = 0; done < audio.samples;) {
    const int index = index_of(end_);
    const AudioView piece = audio.slice(done, std::min(audio.samples - done, capacity_ - index));
    copy(piece, storage_.view().slice(index, piece.samples));
    if (const int repeated = std::min(piece.samples, storage_.samples() - capacity_ - index); repeated > 0) {
      copy(piece.slice(0, repeated), storage_.view().slice(capacity_ + index, repeated));
    }
    done += piece.samples;
    end_ += piece.samples;
  }
}

std::span<const float> AudioRing::run_from(int channel, int64_t first, int64_t end) const {
  const int index = index_of(first);
  return storage_[channel].subspan(index, std::min<int64_t>(end - first, capacity_ - index));
}

void AudioRing::read(int channel, int64_t position, std::span<float> to) const {
  int64_t done = std::clamp<int64_t>(begin() - position, 0, std::ssize(to));
  const int64_t held = std::clamp<int64_t>(end_ - position, done, std::ssize(to));
  std::ranges::fill(to.first(done), 0.0F);
  while (done < held) {
    done = std::ranges::copy(run_from(channel, position + done, position + held), to.begin() + done).out - to.begin();
  }
  std::ranges::fill(to.subspan(held), 0.0F);
}

}  // namespace oa
