#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/render/core/scene_mixer.hpp>

namespace oa {

void SceneMixer::render(const Frame& frame, const Buses& buses) {
  const FlushedDenormals flushed;
  gains_.advance(frame);
  if (!buses.direct && !buses.diffuse) {
    return;
  }
  const auto for_each_bus = [&](auto action) {
    if (buses.direct) {
      action(SignalPart::direct, direct_, *buses.direct);
    }
    if (buses.diffuse) {
      action(SignalPart::diffuse, diffuse_, *buses.diffuse);
    }
  };
  for_each_bus([](SignalPart, BatchMixer& mixer, MutableAudioView bus) { mixer.begin(bus); });
  for (size_t index = 0; index < frame.tracks.size(); ++index) {
    gains_.follow(frame, index, [&](const Stretch& stretch, auto gains_of) {
      for_each_bus([&](SignalPart signal_part, BatchMixer& mixer, MutableAudioView) {
        const auto [first, next] = gains_of(signal_part);
        mixer.mix(frame.tracks[index], stretch, first, next);
      });
    });
  }
  for_each_bus([](SignalPart, BatchMixer& mixer, MutableAudioView) { mixer.finish(); });
}

}  // namespace oa
