#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/pcm.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/render/loudspeaker_gains.hpp>
#include <objectaudio/render/oars_renderer.hpp>
#include <objectaudio/render/partial_gains.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {
namespace {

/// Glasberg and Moore's.
double erb_number(double frequency_hz) { return 21.4 * std::log10(1 + 0.00437 * frequency_hz); }

double unless_object(const TrackInfo& track, const Placement& /*placement*/, const Listener& /*listener*/) {
  return track.kind == TrackKind::object ? 0 : 1;
}

/// Lagrange's weights for samples at 0, 1 and so on.
template <int Count>
std::array<float, Count> weights_for(float place) {
  std::array<float, Count> weights{};
  for (int node = 0; node < Count; ++node) {
    float above = 1;
    float below = 1;
    for (int other = 0; other < Count; ++other) {
      above *= other != node ? place - static_cast<float>(other) : 1;
      below *= other != node ? static_cast<float>(node - other) : 1;
    }
    weights[node] = above / below;
  }
  return weights;
}

}  // namespace

OarsRenderer::OarsRenderer(const Layout& layout, int rate_hz, bool compensate_distance)
    : ring_(layout),
      samples_per_m_(rate_hz / speed_of_sound_m_s(room_temperature_c)),
      others_(std::make_shared<PartialGains>(std::make_shared<LoudspeakerGains>(layout), unless_object)),
      others_delay_(layout.size(), Qmf::taps + lead_slots * Qmf::bands),
      trimmer_(trims_for(layout, rate_hz, compensate_distance)) {
  double radius_m = 0;
  for (const Ring::Member& member : ring_.members()) {
    radius_m = std::clamp(length(member.place_m), radius_m, widest_oars_radius_m);
  }
  kept_slots_ = delay_taps + static_cast<int>(2 * radius_m * samples_per_m_ / Qmf::bands);
  for (int band = 0, last_step = -1; band < Qmf::bands; ++band) {
    const auto step = static_cast<int>(erb_number(Qmf::centre_rad(band) / (2 * pi) * rate_hz));
    if (std::exchange(last_step, step) != step) {
      // Steps of the golden ratio cover the width evenly, in whichever part of the spectrum a sound is.
      groups_.push_back({band, band, std::remainder(std::numbers::phi * static_cast<double>(groups_.size()), 1.0)});
    }
    ++groups_.back().end_band;
  }
  ahead_.reset(layout.size(), 0);
}

void OarsRenderer::feed(const Voice& voice, int64_t number, const Group& group, const OarsFeed& cue,
                        Qmf::Slot& bus) const {
  const double delay_slots = cue.delay_m * samples_per_m_ / Qmf::bands;
  const auto whole = static_cast<int>(delay_slots);
  const auto weights = weights_for<delay_taps>(static_cast<float>(lead_slots + delay_slots - whole));
  Qmf::Slot delayed;
  for (int tap = 0; tap < delay_taps; ++tap) {
    const Qmf::Slot& slot = voice.slots[(number + kept_slots_ - whole - tap) % kept_slots_];
    for (int band = group.first_band; weights[tap] != 0 && band < group.end_band; ++band) {
      delayed.real[band] += weights[tap] * slot.real[band];
      delayed.imaginary[band] += weights[tap] * slot.imaginary[band];
    }
  }
  // Each band's centre is pi further round in a slot than that of the last.
  const auto step_rad = static_cast<float>(-pi * (lead_slots + delay_slots));
  const Complex step = std::polar(1.0F, step_rad);
  Complex turn =
      std::polar(1.0F, step_rad * (static_cast<float>(group.first_band) + 0.5F)) * static_cast<float>(cue.gain);
  for (int band = group.first_band; band < group.end_band; ++band, turn = times(turn, step)) {
    const Complex value = times(turn, {delayed.real[band], delayed.imaginary[band]});
    bus.real[band] += value.real();
    bus.imaginary[band] += value.imag();
  }
}

void OarsRenderer::spread(const Voice& voice, int64_t number, const Pose& pose, std::span<Qmf::Slot> buses) const {
  const Group all{0, Qmf::bands};
  const double azimuth_rad = azimuth_rad_of(pose.direction);
  for (const Group& group : pose.width_deg > 0 ? std::span(groups_) : std::span(&all, 1)) {
    for (const OarsFeed& cue :
         oars_cues(ring_, azimuth_rad + radians(pose.width_deg) * group.share_of_width, pose.nearness_per_m)) {
      feed(voice, number, group, cue, buses[cue.channel]);
    }
  }
}

/// Its input is in place. Without a track, it is dying away.
void OarsRenderer::play(Voice& voice, int samples, const Track* track) {
  const std::span<const float> held = voice.input.all()[0];
  int64_t number = first_slot();
  const auto play_until = [&](int end, const auto& pose_at) {
    for (; (number + 1) * Qmf::bands - position_ <= end; ++number) {
      const auto offset = static_cast<int>((number + 1) * Qmf::bands - position_);
      const auto window = held.subspan(offset).first<Qmf::taps>();
      const Pose pose = std::exchange(voice.poses[number % pose_lag_slots], voice.pose = pose_at(offset));
      voice.quiet_slots = peak(window) > 0 ? 0 : voice.quiet_slots + 1;
      if (voice.quiet_slots <= kept_slots_) {
        bank_.analyse(window, number, voice.slots[number % kept_slots_]);
        spread(voice, number, pose, std::span(buses_).subspan((number - first_slot()) * outputs()));
      }
    }
  };
  if (track == nullptr) {
    play_until(samples, [&](int /*offset*/) { return voice.pose; });
    return;
  }
  for_each_stretch(*track, [&](const Stretch& stretch) {
    play_until(stretch.offset + stretch.samples,
               [&](int offset) { return poses_.at(track->info, 0, stretch, offset - stretch.offset); });
  });
}

MutableAudioView OarsRenderer::render(const Frame& frame) {
  const int64_t slots = (position_ + frame.samples) / Qmf::bands - first_slot();
  buses_.reserve(static_cast<size_t>(frame.samples / Qmf::bands + 1) * outputs());
  buses_.assign(slots * outputs(), {});
  poses_.advance(frame);
  for (const Track& track : frame.tracks) {
    if (track.info.kind != TrackKind::object) {
      continue;
    }
    Voice* known = voices_.find(track.info.id);
    Voice& voice = known != nullptr ? *known : voices_.add(track.info.id);
    if (known == nullptr) {
      voice.input.reset();
      voice.slots.assign(kept_slots_, {});
      for_each_stretch(track, [&](const Stretch& stretch) {
        voice.pose = stretch.offset == 0 ? poses_.at(track.info, 0, stretch, 0) : voice.pose;
      });
      voice.poses.fill(voice.pose);
      voice.quiet_slots = 0;
    }
    const MutableAudioView audio = voice.input.input(frame.samples);
    write_at_level(
        track, 0, [](const Placement& placement) { return placement.gain; }, audio[0]);
    silence_invalid_samples(audio);
    play(voice, frame.samples, &track);
  }
  voices_.sweep([&](Voice& voice, bool seen) {
    if (!seen) {
      silence(voice.input.input(frame.samples));
      play(voice, frame.samples, nullptr);
    }
    return !seen && voice.quiet_slots > kept_slots_ && peak(voice.input.all()[0]) == 0;
  });

  silence(ahead_.extend(static_cast<int>(position_ + frame.samples + Qmf::taps - ahead_.end())));
  for (int64_t slot = 0; slot < slots; ++slot) {
    const int64_t number = first_slot() + slot;
    for (const Ring::Member& member : ring_.members()) {
      bank_.synthesise(buses_[slot * outputs() + member.channel], number,
                       ahead_.view((number + 1) * Qmf::bands, Qmf::taps)[member.channel].first<Qmf::taps>());
    }
  }
  others_.render(frame, others_delay_.input(frame.samples));
  const MutableAudioView output = others_delay_.output();
  for (int channel = 0; channel < output.channels; ++channel) {
    add_scaled(ahead_.view(position_, frame.samples)[channel], 1, output[channel]);
  }
  position_ += frame.samples;
  ahead_.drop_before(position_);
  trimmer_.process(output);
  return output;
}

void OarsRenderer::reset() {
  poses_.reset();
  voices_.clear();
  position_ = 0;
  ahead_.reset(outputs(), 0);
  others_.reset();
  others_delay_.reset();
  trimmer_.reset();
}

}  // namespace oa
