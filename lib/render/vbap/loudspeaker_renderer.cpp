#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/render/vbap/loudspeaker_gains.hpp>
#include <objectaudio/render/vbap/loudspeaker_renderer.hpp>

namespace oa {

LoudspeakerRenderer::LoudspeakerRenderer(const Layout& layout, int rate_hz, const LoudspeakerOptions& options)
    : mixer_(std::make_shared<LoudspeakerGains>(layout)),
      direct_(layout.size(), options.diffuse == DiffuseTiming::aligned ? DiffusePath::latency_samples() : 0),
      diffuse_(layout),
      trimmer_(trims_for(layout, rate_hz, options.compensate_distance)) {}

MutableAudioView LoudspeakerRenderer::render(const Frame& frame) {
  const FlushedDenormals flushed;
  mixer_.render(frame, {.direct = direct_.input(frame.samples), .diffuse = diffuse_.input(frame)});
  const MutableAudioView output = direct_.output();
  if (const auto diffuse = diffuse_.output()) {
    for (int channel = 0; channel < output.channels; ++channel) {
      add_scaled((*diffuse)[channel], 1, output[channel]);
    }
  }
  trimmer_.process(output);
  return output;
}

void LoudspeakerRenderer::reset() {
  mixer_.reset();
  direct_.reset();
  diffuse_.reset();
  trimmer_.reset();
}

}  // namespace oa
