#include <objectaudio/dsp/mixing.hpp>
#include <objectaudio/render/scene_mixer.hpp>

namespace oa {
namespace {

/// More than this would no longer stay in the cache.
constexpr size_t most_batched = 64;

}  // namespace

void SceneMixer::flush(MutableAudioView output) {
  if (!batch_.inputs.empty()) {
    add_matrix(batch_.inputs, batch_.gains, batch_.ramped ? batch_.slopes : std::span<const float>(),
               output.slice(batch_.offset, batch_.samples));
  }
  batch_.inputs.clear();
  batch_.gains.clear();
  batch_.slopes.clear();
}

void SceneMixer::mix(const Track& track, const Stretch& stretch, std::span<const float> first_gains,
                     std::span<const float> next_gains, MutableAudioView output) {
  const size_t row = output.channels;
  for (int channel = 0; channel < track.audio.channels; ++channel) {
    const auto input = track.audio[channel].subspan(stretch.offset, stretch.samples);
    const auto first = first_gains.subspan(channel * row, row);
    const auto next = next_gains.subspan(channel * row, row);
    size_t reached = 0;
    for (size_t out = 0; out < row; ++out) {
      reached += first[out] != 0 || next[out] != 0 ? 1 : 0;
    }
    if (3 * reached <= row) {
      for (int out = 0; reached > 0 && out < output.channels; ++out) {
        add_ramped(input, first[out], next[out], output[out].subspan(stretch.offset));
      }
      continue;
    }
    const bool ramped = !std::ranges::equal(first, next);
    if (batch_.offset != stretch.offset || batch_.samples != stretch.samples || batch_.ramped != ramped ||
        batch_.inputs.size() == most_batched) {
      flush(output);
    }
    batch_.offset = stretch.offset;
    batch_.samples = stretch.samples;
    batch_.ramped = ramped;
    batch_.inputs.push_back(input.data());
    batch_.gains.insert(batch_.gains.end(), first.begin(), first.end());
    for (size_t out = 0; ramped && out < row; ++out) {
      batch_.slopes.push_back((next[out] - first[out]) / static_cast<float>(stretch.samples));
    }
  }
}

void SceneMixer::render(const Frame& frame, MutableAudioView output) {
  gains_.advance(frame);
  silence(output);
  batch_.inputs.reserve(most_batched);
  batch_.gains.reserve(most_batched * output.channels);
  batch_.slopes.reserve(most_batched * output.channels);
  for (size_t index = 0; index < frame.tracks.size(); ++index) {
    gains_.follow(frame, index, [&](const Stretch& stretch, std::span<const float> first, std::span<const float> next) {
      mix(frame.tracks[index], stretch, first, next, output);
    });
  }
  flush(output);
}

}  // namespace oa
