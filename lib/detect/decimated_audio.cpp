#include <objectaudio/detect/decimated_audio.hpp>
#include <objectaudio/dsp/pcm/invalid_samples.hpp>
#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/dsp/prefetch.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>

namespace oa {
namespace {

constexpr int min_decimated_rate_hz = 11025;

/// The low-pass filter for decimation: a Hann-windowed sinc, centred on tap `size / 2`. It is flat up to 0.4 times the
/// decimated rate, and 40 dB down from 0.6 times that rate.
std::vector<float> anti_aliasing_filter(int factor) {
  std::vector<float> taps(static_cast<size_t>(filter_multiple) * factor);
  const int half = static_cast<int>(taps.size()) / 2;
  for (int tap = -half; tap < half; ++tap) {
    const double phase = pi * tap / factor;
    const double sinc = tap == 0 ? 1 : std::sin(phase) / phase;
    taps[tap + half] = static_cast<float>(sinc * raised_cosine(1 - std::abs(1.0 * tap / half)) / factor);
  }
  return taps;
}

}  // namespace

DecimatedAudio::DecimatedAudio(int channels, int rate_hz, int64_t start, double memory_s, int block_samples)
    : rate_hz_(rate_hz),
      factor_(std::max(1, rate_hz / min_decimated_rate_hz)),
      start_(start),
      kept_samples_(decimated_samples(memory_s) + 3 * filter_multiple),
      taps_(anti_aliasing_filter(factor_)),
      end_(start),
      unfinished_(channels, 2 * static_cast<int>(taps_.size())),
      line_(unfinished_.samples() + block_samples) {
  decimated_.reset(channels, 0);
  decimated_.reserve(kept_samples_ + block_samples / factor_ + 2 * filter_multiple);
}

bool DecimatedAudio::append(AudioView audio) {
  decimated_.drop_before(decimated_.end() - kept_samples_);
  const auto held = static_cast<int>(end_ - (start_ + decimated_.end() * factor_ - look_ahead_samples()));
  const int spare = held + audio.samples - static_cast<int>(taps_.size());
  const int ready = spare < 0 ? 0 : (spare / factor_ + 1) / filter_multiple * filter_multiple;
  line_.resize(std::max<size_t>(line_.size(), held + audio.samples));
  // Only the first outputs need input from both before and after the start of `audio`. The rest read it in place.
  const int seam_step = filter_multiple * factor_;
  const int seam = std::min(ready, (held + seam_step - 1) / seam_step * filter_multiple);
  const int seam_samples = seam * factor_ + static_cast<int>(taps_.size()) - held;
  const MutableAudioView output = decimated_.extend(ready);
  bool had_invalid = false;
  for (int channel = 0; channel < output.channels; ++channel) {
    prefetch(output[channel]);
    std::ranges::copy(unfinished_[channel].first(held), line_.begin());
    const float* input = audio[channel].data();
    // The energy is under the limit for any real audio, and shows that every sample is valid.
    const bool in_place = seam < ready && energy(audio[channel]) <= max_valid_sample;
    const MutableAudioView copied{line_.data() + held, 1, in_place ? seam_samples : audio.samples, 0};
    std::copy_n(input, copied.samples, copied.data);
    if (!in_place) {
      had_invalid = silence_invalid_samples(copied) || had_invalid;
      input = copied.data;
    }
    if (seam < ready) {
      filter_and_decimate(input + (seam * factor_ - held), taps_, factor_, output[channel].subspan(seam));
    }
    filter_and_decimate(line_.data(), taps_, factor_, output[channel].first(seam));
    std::copy(input + (ready * factor_ - held), input + audio.samples, unfinished_[channel].begin());
  }
  end_ += audio.samples;
  return had_invalid;
}

}  // namespace oa
