#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/render/core/crossfades.hpp>
#include <objectaudio/render/core/decorrelators.hpp>
#include <objectaudio/render/core/diffuse_path.hpp>

namespace oa {
namespace {

/// The convolver's partition size. A smaller one has less latency but costs more processing.
constexpr int block_samples = 64;

Convolver decorrelators_for(const Layout& layout) {
  const AudioBuffer filters = design_decorrelators(layout);
  std::vector<Convolver::Path> paths;
  paths.reserve(layout.size());
  for (int channel = 0; channel < layout.size(); ++channel) {
    paths.push_back({channel, channel, filters[channel]});
  }
  return {layout.size(), layout.size(), paths, block_samples};
}

}  // namespace

DiffusePath::DiffusePath(const Layout& layout) : decorrelators_(decorrelators_for(layout)), panned_(layout.size(), 0) {}

int DiffusePath::latency_samples() { return block_samples + decorrelator_delay_samples; }

std::optional<MutableAudioView> DiffusePath::input(const Frame& frame) {
  const bool sounding = has_diffuse_sound(frame);
  has_input_ = sounding || !is_idle();
  if (!has_input_) {
    return std::nullopt;
  }
  ringing_samples_ = sounding ? decorrelators_.tail_samples() : ringing_samples_ - frame.samples;
  return panned_.resize(panned_.channels(), frame.samples);
}

std::optional<AudioView> DiffusePath::output() {
  if (!has_input_) {
    return std::nullopt;
  }
  silence_invalid_samples(panned_.view());
  silence(output_.resize(panned_.channels(), panned_.samples()));
  decorrelators_.process(panned_.view(), output_.view());
  return output_.view();
}

void DiffusePath::reset() {
  decorrelators_.reset();
  ringing_samples_ = 0;
}

}  // namespace oa
