#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/simd/nonzero.hpp>
#include <objectaudio/dsp/simd/spectra.hpp>
#include <objectaudio/guard/layout_load.hpp>
#include <objectaudio/render/core/decorrelators.hpp>
#include <objectaudio/render/vbap/loudspeaker_gains.hpp>
#include <objectaudio/render/vbap/loudspeaker_renderer.hpp>

namespace oa {
namespace {

/// The FFT size for overlap-save convolution with the decorrelation filters. It leaves 2048 new samples in each chunk.
constexpr int decorrelator_fft_size = 2560;
constexpr int chunk_samples = decorrelator_fft_size - decorrelator_taps;
constexpr int decorrelator_reach = decorrelator_taps / 2;
constexpr size_t decorrelator_fft_bins = decorrelator_fft_size / 2 + 1;
/// A decorrelation filter smears a changing limiter gain over its length, so loads with diffuse sound are kept 0.6 dB
/// below the ceiling. That margin is measured, not proven: see docs/clipping.md.
constexpr float diffuse_safety_factor = 0.93F;
/// Without diffuse sound, the only prediction error is rounding.
constexpr float rounding_safety_factor = 0.9999F;

}  // namespace

LayoutLoad::LayoutLoad(const Layout& layout, bool compensate_distance, PeakCache& peaks, Channels channels)
    : peaks_(peaks),
      channels_(channels),
      gains_(std::make_shared<LoudspeakerGains>(layout)),
      reversed_filters_(design_decorrelators(layout)),
      fft_(decorrelator_fft_size),
      bounds_(layout.size()),
      diffuse_bounds_(layout.size()),
      weights_(layout.size()),
      highest_(layout.size()),
      mixed_(chunk_samples) {
  // Only the trims' gains are used, so any sample rate will do: a trim's delay moves a peak but does not change its
  // level.
  const std::vector<Trim> trims = trims_for(layout, min_rate_hz, compensate_distance);
  for (int channel = 0; channel < layout.size(); ++channel) {
    const Loudspeaker& speaker = layout.loudspeakers[channel];
    trims_.push_back(channels == Channels::all || speaker.lfe ? trims[channel].gain : 0);
    directions_.push_back(Axes::of({speaker.direction.azimuth_deg, speaker.direction.elevation_deg, 0}));
    std::ranges::fill(fft_.signal(), 0.0F);
    const std::span<float> taps = reversed_filters_[channel];
    add_scaled(taps, 1.0F / decorrelator_fft_size, fft_.signal());
    std::ranges::reverse(taps);
    fft_.forward();
    spectra_.insert(spectra_.end(), fft_.spectrum().begin(), fft_.spectrum().end());
  }
}

void LayoutLoad::add_sends(const GainTracker::Ends& gains, Send send, SendList& sends) const {
  const auto outputs = static_cast<int>(trims_.size());
  for_each_nonzero(gains.first, gains.next, [&](int cell) {
    const float trim = trims_[cell % outputs];
    sends.add(
        {send.slot, cell / outputs, cell % outputs, gains.first[cell] * trim, gains.next[cell] * trim, send.range});
  });
}

void LayoutLoad::push(const HeldScene::HeldFrame& held) {
  FrameSends& sends = frames_.append();
  sends.range = held.range();
  sends.direct.reset(held);
  sends.diffuse.reset(held);
  gains_.advance(held.frame);
  const bool has_diffuse = has_diffuse_sound(held.frame);
  for (size_t index = 0; index < held.slots.size(); ++index) {
    if (channels_ == Channels::lfe_only && held.frame.tracks[index].info.kind != TrackKind::bed) {
      continue;
    }
    gains_.follow(held.frame, index, [&](const Stretch& stretch, auto gains_of) {
      const int64_t begin = held.frame.position + stretch.offset;
      const Send send{.slot = held.slots[index], .range = {begin, begin + stretch.samples}};
      add_sends(gains_of(SignalPart::direct), send, sends.direct);
      if (has_diffuse) {
        add_sends(gains_of(SignalPart::diffuse), send, sends.diffuse);
      }
    });
  }
}

void LayoutLoad::drop_before(int64_t position) {
  frames_.remove_if([&](const FrameSends& sends) { return sends.range.end <= position; });
}

void LayoutLoad::reset() {
  frames_.clear();
  gains_.reset();
}

bool LayoutLoad::has_diffuse_sends() const {
  return std::ranges::any_of(frames_, [](const FrameSends& sends) { return !sends.diffuse.empty(); });
}

int LayoutLoad::reach_samples() const { return has_diffuse_sends() ? decorrelator_reach : 0; }

float LayoutLoad::safety_factor(Precision /*precision*/) const {
  return has_diffuse_sends() ? diffuse_safety_factor : rounding_safety_factor;
}

void LayoutLoad::add_diffuse(const SendInput& input, SampleRange chunk, int channel, std::span<float> to) {
  const SampleRange reached{chunk.begin - decorrelator_reach,
                            std::min(chunk.end + decorrelator_reach, input.scene.known_until())};
  std::ranges::fill(fft_.signal(), 0.0F);
  for (const FrameSends& sends : frames_) {
    sends.diffuse.mix(input, reached, channel, Write::add, fft_.signal());
  }
  fft_.forward();
  multiply_spectrum(fft_.spectrum(), std::span(spectra_).subspan(channel * decorrelator_fft_bins));
  fft_.inverse();
  add_scaled(fft_.signal().subspan(decorrelator_reach + decorrelator_delay_samples, chunk.size()), 1, to);
}

void LayoutLoad::find_in_chunk(const SendInput& input, SampleRange chunk, float threshold) {
  std::ranges::fill(bounds_, 0.0F);
  std::ranges::fill(diffuse_bounds_, 0.0F);
  for (const FrameSends& sends : frames_) {
    if (!sends.range.intersection(chunk).empty()) {
      sends.direct.add_bounds(input, chunk, peaks_, bounds_);
    }
    sends.diffuse.add_bounds(input, chunk.grown(decorrelator_reach).intersection({0, input.scene.known_until()}),
                             peaks_, diffuse_bounds_);
  }
  // Each decorrelation filter has an energy of 1, so by the Cauchy-Schwarz inequality it raises a peak by at most the
  // square root of its length.
  add_scaled(diffuse_bounds_, std::sqrt(static_cast<float>(decorrelator_taps)), bounds_);
  const std::span<float> samples = std::span(mixed_).first(chunk.size());
  for (int channel = 0; channel < std::ssize(bounds_); ++channel) {
    if (bounds_[channel] <= threshold) {
      continue;
    }
    for (const FrameSends& sends : frames_) {
      if (const SampleRange part = sends.range.intersection(chunk); !part.empty()) {
        sends.direct.mix(input, part, channel, Write::replace, samples.subspan(part.begin - chunk.begin));
      }
    }
    if (diffuse_bounds_[channel] > 0) {
      add_diffuse(input, chunk, channel, samples);
    }
    if (const float level = peak(samples); level > std::max(highest_[channel].level, threshold)) {
      highest_[channel] = {level,    chunk.begin + index_of_peak(samples), input.phase, channel, directions_[channel],
                           input.mix};
    }
  }
}

void LayoutLoad::find(const HeldScene& scene, SampleRange range, int mix, std::span<const float> gains, float threshold,
                      Precision /*precision*/, std::vector<Load>& loads) {
  std::ranges::fill(highest_, Load{});
  for (int64_t begin = range.begin; begin < range.end; begin += chunk_samples) {
    for (int phase = 0; phase < scene.phases(); ++phase) {
      find_in_chunk({scene, gains, phase, mix}, range.intersection({begin, begin + chunk_samples}), threshold);
    }
  }
  std::ranges::copy_if(highest_, std::back_inserter(loads), [](const Load& load) { return load.level > 0; });
}

void LayoutLoad::add_contributions(const HeldScene& scene, const Load& load, std::span<Contribution> contributions) {
  std::ranges::fill(weights_, 0.0F);
  weights_[load.channel] = 1;
  const int64_t latest = load.position + decorrelator_delay_samples;
  const SampleRange reached{latest + 1 - decorrelator_taps, std::min(latest + 1, scene.known_until())};
  for (const FrameSends& sends : frames_) {
    if (sends.range.contains(load.position)) {
      sends.direct.add_contributions({scene, {}, load.phase, load.mix}, load.position, weights_, contributions);
    }
    for (const Send& unmixed : sends.diffuse.all()) {
      const SampleRange part = unmixed.range.intersection(reached);
      if (unmixed.output != load.channel || part.empty()) {
        continue;
      }
      const Send send = sends.diffuse.in_mix(unmixed, load.mix);
      const auto audio = scene.audio(send.slot, send.channel, load.phase, part);
      const std::span<float> sent = std::span(mixed_).first(audio.size());
      std::ranges::copy(audio, sent.begin());
      apply_ramp(sent, send.gain_at(part.begin), send.gain_at(part.end));
      Contribution& contribution = contributions[send.slot];
      contribution.value += dot(sent, reversed_filters_[load.channel].subspan(part.begin - reached.begin));
      contribution.level = std::max(contribution.level, std::abs(send.gain_at(part.begin)) * peak(audio));
    }
  }
}

}  // namespace oa
