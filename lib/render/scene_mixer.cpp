#include <objectaudio/dsp/mixing.hpp>
#include <objectaudio/render/scene_mixer.hpp>

namespace oa {

const SceneMixer::KnownGains& SceneMixer::gains_for(const TrackInfo& track, Placement placement,
                                                    const Viewpoint& viewpoint, Memory& memory,
                                                    const KnownGains* keep) const {
  placement.gain = 1;
  for (const KnownGains& known : memory) {
    if (known.valid && known.placement == placement && known.viewpoint == viewpoint && known.track == track) {
      return known;
    }
  }
  KnownGains& known = keep == memory.data() ? memory[1] : memory[0];
  known.valid = true;
  known.track = track;
  known.placement = placement;
  known.viewpoint = viewpoint;
  known.gains.assign(static_cast<size_t>(track.channels()) * outputs(), 0.0F);
  calculator_->calculate(track, placement, viewpoint, known.gains);
  return known;
}

void SceneMixer::render(const Frame& frame, MutableAudioView output) {
  silence(output);
  memories_.resize(std::max(memories_.size(), frame.tracks.size()));
  const Viewpoint viewpoint = frame.viewpoint.value_or(Viewpoint{});
  for (size_t index = 0; index < frame.tracks.size(); ++index) {
    const Track& track = frame.tracks[index];
    for_each_stretch(track, [&](const Stretch& stretch) {
      const KnownGains& from = gains_for(track.info, *stretch.from, viewpoint, memories_[index], nullptr);
      const KnownGains& to = gains_for(track.info, *stretch.to, viewpoint, memories_[index], &from);
      size_t path = 0;
      for (int channel = 0; channel < track.audio.channels; ++channel) {
        const auto input = track.audio[channel].subspan(stretch.offset, stretch.samples);
        for (int out = 0; out < output.channels; ++out, ++path) {
          const auto first = static_cast<float>(from.gains[path] * stretch.from->gain);
          const auto last = static_cast<float>(to.gains[path] * stretch.to->gain);
          add_ramped(input, std::lerp(first, last, stretch.first_progress),
                     std::lerp(first, last, stretch.next_progress), output[out].subspan(stretch.offset));
        }
      }
    });
  }
}

}  // namespace oa
