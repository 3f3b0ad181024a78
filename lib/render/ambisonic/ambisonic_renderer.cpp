#include <fmt/core.h>

#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/render/ambisonic/ambisonic_renderer.hpp>
#include <objectaudio/render/vbap/loudspeaker_gains.hpp>

namespace oa {
namespace {

int checked_order(const AmbisonicOptions& options) {
  options.check();
  return options.order;
}

}  // namespace

void AmbisonicOptions::check() const {
  constexpr int max_fuma_order = 3;
  const bool fuma = convention == AmbisonicConvention::fuma;
  if (const int highest = fuma ? max_fuma_order : max_ambisonic_order; order < 0 || order > highest) {
    throw SettingsError(fmt::format("The order is {}, but {} stops at {}. Use a lower order{}.", order,
                                    fuma ? "FuMa" : "Ambisonics here", highest, fuma ? ", or ambix" : ""));
  }
}

AmbisonicRenderer::AmbisonicRenderer(const AmbisonicOptions& options)
    : AmbisonicRenderer(options, regular_layout(Solid::icosahedron)) {}

AmbisonicRenderer::AmbisonicRenderer(const AmbisonicOptions& options, const Layout& virtual_layout)
    : gains_(std::make_shared<AmbisonicGains>(checked_order(options), options.lower_orders)),
      mixer_(gains_),
      direct_(mixer_.outputs(), options.diffuse == DiffuseTiming::aligned ? DiffusePath::latency_samples() : 0),
      virtual_mixer_(std::make_shared<LoudspeakerGains>(virtual_layout)),
      diffuse_(virtual_layout),
      virtual_gains_(virtual_layout.size(), FieldFormat{options.order}.channels()) {
  for (int speaker = 0; speaker < virtual_layout.size(); ++speaker) {
    harmonics(unit_vector(virtual_layout.loudspeakers[speaker].direction), virtual_gains_[speaker]);
  }
  if (options.convention != AmbisonicConvention::ambix) {
    converter_.emplace(options.convention, mixer_.outputs());
  }
}

MutableAudioView AmbisonicRenderer::render(const Frame& frame) {
  const FlushedDenormals flushed;
  mixer_.render(frame, direct_.input(frame.samples));
  const MutableAudioView output = direct_.output();
  virtual_mixer_.render(frame, {.diffuse = diffuse_.input(frame)});
  if (const auto diffuse = diffuse_.output()) {
    add_matrix(*diffuse, virtual_gains_.all(), output.select(0, virtual_gains_.samples()));
  }
  if (!converter_) {
    return output;
  }
  converter_->from_ambix(output, converted_.resize(output.channels, output.samples));
  return converted_.view();
}

void AmbisonicRenderer::reset() {
  mixer_.reset();
  direct_.reset();
  virtual_mixer_.reset();
  diffuse_.reset();
}

}  // namespace oa
