#include <bit>
#include <utility>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/render/core/batch_mixer.hpp>

namespace oa {
namespace {

/// The batch sizes, in input channels. Larger batches would overflow the CPU's level 2 cache (sparse inputs) or its
/// level 1 cache (dense inputs).
constexpr size_t max_sparse_inputs = 64;
constexpr size_t max_dense_inputs = 32;

bool is_silent(std::span<const float> samples) {
  return samples.front() == 0 && samples.back() == 0 && peak(samples) == 0;
}

/// True if more than one gain in eight is non-zero, so that a full matrix product is worthwhile. An Ambisonic field
/// that passes through unrotated has only one non-zero gain for each channel.
bool is_dense(std::span<const float> gains) { return 7 * std::ssize(gains) > 8 * std::ranges::count(gains, 0.0F); }

/// Returns a bit mask of the first 32 outputs, with a bit set where the gain in `first` or in `next` is non-zero.
uint32_t reached_mask(std::span<const float> first, std::span<const float> next) {
  static constexpr auto bits = [] {
    std::array<uint32_t, 32> all{};
    for (size_t bit = 0; bit < all.size(); ++bit) {
      all[bit] = 1U << bit;
    }
    return all;
  }();
  uint32_t reached = 0;
  for (size_t out = 0; out < std::min(first.size(), bits.size()); ++out) {
    reached |= bits[out] & -static_cast<uint32_t>(std::abs(first[out]) + std::abs(next[out]) != 0);
  }
  return reached;
}

}  // namespace

void BatchMixer::begin(MutableAudioView output) {
  output_ = output;
  written_ = false;
  batch_.inputs.reserve(max_dense_inputs);
  batch_.gains.resize(max_dense_inputs * output.channels);
  batch_.slopes.resize(max_dense_inputs * output.channels);
  batch_.ramps.resize(max_sparse_inputs * output.channels);
  batch_.counts.resize(output.channels);
}

Write BatchMixer::begin_writing() {
  if (std::exchange(written_, true)) {
    return Write::add;
  }
  if (batch_.samples != output_.samples) {
    silence(output_);
  }
  return Write::replace;
}

void BatchMixer::flush() {
  const MutableAudioView part = output_.slice(batch_.offset, batch_.samples);
  if (!batch_.inputs.empty()) {
    mix_matrix(batch_.inputs, batch_.gains, batch_.ramped ? batch_.slopes : std::span<const float>(), begin_writing(),
               part);
  }
  if (std::exchange(batch_.sparse_inputs, 0) > 0) {
    const Write write = begin_writing();
    for (int out = 0; out < output_.channels; ++out) {
      if (const int count = std::exchange(batch_.counts[out], 0); count > 0 || write == Write::replace) {
        mix_ramps(std::span(batch_.ramps).subspan(out * max_sparse_inputs, count), write, part[out]);
      }
    }
  }
  batch_.inputs.clear();
  batch_.ramped = false;
}

void BatchMixer::add_to_batch(const float* input, std::span<const float> first, std::span<const float> next) {
  const size_t row = first.size();
  const float per_sample = 1 / static_cast<float>(batch_.samples);
  int reached = 0;
  for (size_t out = 0; out < row; ++out) {
    reached += static_cast<int>(std::abs(first[out]) + std::abs(next[out]) != 0);
  }
  if (size_t{2} * reached <= row) {
    for (size_t group = 0; group < row; group += 32) {
      for (uint32_t left = reached_mask(first.subspan(group), next.subspan(group)); left != 0; left &= left - 1) {
        const size_t out = group + std::countr_zero(left);
        batch_.ramps[out * max_sparse_inputs + batch_.counts[out]++] = {input, first[out],
                                                                        (next[out] - first[out]) * per_sample};
      }
    }
    batch_.sparse_inputs += reached > 0 ? 1 : 0;
    return;
  }
  const size_t cell = batch_.inputs.size() * row;
  for (size_t out = 0; out < row; ++out) {
    batch_.gains[cell + out] = first[out];
    batch_.slopes[cell + out] = (next[out] - first[out]) * per_sample;
  }
  batch_.ramped = batch_.ramped || !std::ranges::equal(first, next);
  batch_.inputs.push_back(input);
}

void BatchMixer::mix(const Track& track, const Stretch& stretch, std::span<const float> first_gains,
                     std::span<const float> next_gains) {
  if (batch_.offset != stretch.offset || batch_.samples != stretch.samples) {
    flush();
    batch_.offset = stretch.offset;
    batch_.samples = stretch.samples;
  }
  const AudioView audio = track.audio.slice(stretch.offset, stretch.samples);
  if (track.info.kind == TrackKind::field && first_gains.data() == next_gains.data() && is_dense(first_gains)) {
    mix_matrix(audio, first_gains, begin_writing(), output_.slice(stretch.offset, stretch.samples));
    return;
  }
  const size_t row = output_.channels;
  for (int channel = 0; channel < audio.channels; ++channel) {
    if (batch_.inputs.size() == max_dense_inputs || batch_.sparse_inputs == max_sparse_inputs) {
      flush();
    }
    if (!is_silent(audio[channel])) {
      add_to_batch(audio[channel].data(), first_gains.subspan(channel * row, row),
                   next_gains.subspan(channel * row, row));
    }
  }
}

void BatchMixer::finish() {
  flush();
  if (!written_) {
    silence(output_);
  }
}

}  // namespace oa
