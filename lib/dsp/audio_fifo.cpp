#include <objectaudio/dsp/audio_fifo.hpp>

namespace oa {

void AudioFifo::reset(int channels, int64_t position) {
  storage_.resize(channels, storage_.samples());
  begin_ = position;
  head_ = 0;
  size_ = 0;
}

void AudioFifo::reserve(int samples) {
  // The capacity is twice the request, so `extend` moves the contents to the front at most once per `samples` samples.
  if (2 * samples > storage_.samples()) {
    AudioBuffer larger(channels(), in_whole_cache_lines(2 * samples));
    copy(view(begin_, size_), larger.view());
    storage_ = std::move(larger);
    head_ = 0;
  }
}

MutableAudioView AudioFifo::extend(int samples) {
  // Grow at three quarters full, because a fuller buffer would have to move its contents too often.
  if (size_ + samples > storage_.samples() * 3 / 4) {
    reserve(size_ + samples);
  }
  if (head_ + size_ + samples > storage_.samples()) {
    copy(view(begin_, size_), storage_.view());
    head_ = 0;
  }
  size_ += samples;
  return storage_.view().slice(head_ + size_ - samples, samples);
}

void AudioFifo::drop_before(int64_t position) {
  const auto count = static_cast<int>(std::clamp<int64_t>(position - begin_, 0, size_));
  begin_ += count;
  head_ += count;
  size_ -= count;
}

void AudioFifo::read(int64_t position, MutableAudioView to, int first_channel) const {
  const auto first = static_cast<int>(std::clamp<int64_t>(begin_ - position, 0, to.samples));
  const auto last = static_cast<int>(std::clamp<int64_t>(end() - position, first, to.samples));
  silence(to.slice(0, first));
  if (last > first) {
    copy(view(position + first, last - first).select(first_channel, to.channels), to.slice(first, last - first));
  }
  silence(to.slice(last, to.samples - last));
}

}  // namespace oa
