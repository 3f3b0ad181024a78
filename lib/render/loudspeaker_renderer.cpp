#include <objectaudio/dsp/mixing.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/render/loudspeaker_gains.hpp>
#include <objectaudio/render/loudspeaker_renderer.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

std::vector<Trim> trims_for(const Layout& layout, int rate_hz, bool compensate_distance) {
  constexpr double room_temperature_c = 20;
  double farthest_m = 0;
  for (const Loudspeaker& speaker : layout.loudspeakers) {
    farthest_m = std::max(farthest_m, speaker.connected ? speaker.direction.distance : 0);
  }
  std::vector<Trim> trims;
  for (const Loudspeaker& speaker : layout.loudspeakers) {
    const double distance_m = compensate_distance && speaker.connected ? speaker.direction.distance : farthest_m;
    const double early_s = (farthest_m - distance_m) / speed_of_sound_m_s(room_temperature_c);
    trims.push_back(
        {static_cast<float>(speaker.gain * distance_m / farthest_m), static_cast<int>(to_samples(early_s, rate_hz))});
  }
  return trims;
}

LoudspeakerRenderer::LoudspeakerRenderer(const Layout& layout, int rate_hz, const LoudspeakerOptions& options)
    : LoudspeakerRenderer(layout, rate_hz, options, std::make_shared<LoudspeakerGains>(layout)) {}

LoudspeakerRenderer::LoudspeakerRenderer(const Layout& layout, int rate_hz, const LoudspeakerOptions& options,
                                         const std::shared_ptr<GainCalculator>& gains)
    : mixer_(gains),
      direct_(layout.size(), options.diffuse == DiffuseTiming::aligned ? DiffusePath::latency_samples() : 0),
      diffuse_(layout, gains),
      trims_(trims_for(layout, rate_hz, options.compensate_distance)) {
  if (std::ranges::count(trims_, Trim{}) != layout.size()) {
    distances_.emplace(layout.size(), std::ranges::max(trims_, {}, &Trim::delay_samples).delay_samples);
  }
}

MutableAudioView LoudspeakerRenderer::render(const Frame& frame) {
  mixer_.render(frame, direct_.input(frame.samples));
  const MutableAudioView output = direct_.output();
  if (const auto diffuse = diffuse_.render(frame)) {
    for (int channel = 0; channel < output.channels; ++channel) {
      add_scaled((*diffuse)[channel], 1, output[channel]);
    }
  }
  if (distances_) {
    copy(output, distances_->input(frame.samples));
    silence(output);
    for (int channel = 0; channel < output.channels; ++channel) {
      add_scaled(distances_->tap(trims_[channel].delay_samples)[channel], trims_[channel].gain, output[channel]);
    }
  }
  return output;
}

void LoudspeakerRenderer::reset() {
  mixer_.reset();
  direct_.reset();
  diffuse_.reset();
  if (distances_) {
    distances_->reset();
  }
}

}  // namespace oa
