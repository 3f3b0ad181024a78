#include <bit>

#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/filters/fir_design.hpp>
#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/render/core/partial_gains.hpp>
#include <objectaudio/render/core/track_levels.hpp>
#include <objectaudio/render/vbap/loudspeaker_gains.hpp>
#include <objectaudio/render/wfs/wfs_renderer.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {
namespace {

/// The number of plane waves in the circle that plays fields and wide objects. More give finer detail but cost more.
constexpr int circle_waves = 16;
/// The number of taps kept before the pre-filter's main peak. They add to the latency.
constexpr int prefilter_lead_samples = 16;
/// The pre-filter's convolver block is at most one period of this frequency (5.6 ms). A longer block adds latency.
constexpr int prefilter_block_hz = 180;
/// The pre-filter's length in convolver blocks. A longer filter is more accurate at low frequencies.
constexpr int prefilter_blocks = 3;
/// The fastest change of delay, in samples per sample, that is rendered as movement. A faster change is treated as a
/// jump, and crossfaded between the two fixed delays.
constexpr double max_delay_slope = 0.2;

Layout circle_layout(const std::optional<Screen>& screen = Screen{}) {
  Layout layout{.name = "circle", .screen = screen};
  for (int wave = 0; wave < circle_waves; ++wave) {
    layout.loudspeakers.push_back({.direction = {wrap_degrees(360.0 * wave / circle_waves)}});
  }
  return layout;
}

/// The fraction of an object's amplitude that is played through the circle of plane waves. It reaches 1 at a width of
/// twice the waves' spacing, which is the narrowest extent that the circle can reproduce.
double wide_share(const Extent& extent) { return std::clamp(extent.width / (2 * 360.0 / circle_waves), 0.0, 1.0); }

/// An object that diverges or has zones is played through the circle too, since a voice has just one free position.
double wide_share(const Placement& placement) {
  if (placement.modifiers && (placement.modifiers->divergence.value_or(Divergence{}).value > 0 ||
                              !placement.modifiers->excluded_zones.empty())) {
    return 1;
  }
  return std::holds_alternative<RoomPosition>(placement.position)
             ? wide_share(Listener().hear(placement.position, placement.extent).extent)
             : wide_share(placement.extent);
}

double circle_share(const TrackInfo& track, const Placement& placement) {
  if (track.kind == TrackKind::object) {
    return wide_share(placement);
  }
  return track.kind == TrackKind::field ? 1 : 0;
}

int prefilter_block_samples(int rate_hz) {
  return static_cast<int>(std::bit_floor(static_cast<unsigned>(rate_hz / prefilter_block_hz)));
}

Convolver prefilters_for(const WfsArray& array, int channels, int rate_hz) {
  const int block = prefilter_block_samples(rate_hz);
  const int half = prefilter_blocks * block;
  std::vector<Complex> response(half + 1);
  for (int bin = 0; bin <= half; ++bin) {
    response[bin] = Complex(array.prefilter(0.5 * rate_hz * bin / half));
  }
  // The pre-filter is minimum-phase, so the taps before the middle of the designed filter are almost zero, and all but
  // `prefilter_lead_samples` of them are dropped.
  const std::vector<float> taps = filter_with_response(response);
  std::vector<Convolver::Path> paths;
  for (const Ring::Member& member : array.ring().members()) {
    paths.push_back({member.channel, member.channel, std::span(taps).subspan(half - prefilter_lead_samples, half)});
  }
  return {channels, channels, paths, block};
}

std::vector<Trim> panned_trims(const WfsArray& array, int channels, int latency_samples, double samples_per_m) {
  std::vector<Trim> trims(channels, {1, latency_samples});
  for (size_t member = 0; member < array.ring().members().size(); ++member) {
    trims[array.ring().members()[member].channel].delay_samples +=
        static_cast<int>(std::lround(array.panned_delay_m(member) * samples_per_m));
  }
  return trims;
}

}  // namespace

WfsRenderer::WfsRenderer(const Layout& layout, int rate_hz, double scale)
    : WfsRenderer(layout, rate_hz, scale, std::make_shared<LoudspeakerGains>(circle_layout(layout.screen))) {}

WfsRenderer::WfsRenderer(const Layout& layout, int rate_hz, double scale,
                         const std::shared_ptr<GainCalculator>& circle_gains)
    : array_(layout),
      scale_(scale),
      samples_per_m_(rate_hz / speed_of_sound_m_s(room_temperature_c)),
      lead_samples_(static_cast<int>(array_.max_lead_m() * samples_per_m_) + interpolation_half_width + 1),
      filter_latency_samples_(prefilter_block_samples(rate_hz) + prefilter_lead_samples),
      prefilters_(prefilters_for(array_, layout.size(), rate_hz)),
      beds_(layout),
      circle_mixer_(std::make_shared<PartialGains>(circle_gains, circle_share)),
      diffuse_mixer_(circle_gains),
      circle_diffuse_(circle_layout()),
      circle_(circle_waves),
      poses_(layout),
      lfe_gains_(layout.size()),
      output_(layout.size(), 0),
      panned_delays_(panned_trims(array_, layout.size(), lead_samples_ + filter_latency_samples_, samples_per_m_)),
      gains_(trims_for(layout, rate_hz, false)) {
  const Layout circle = circle_layout();
  for (int wave = 0; wave < circle_waves; ++wave) {
    array_.drive({unit_vector(circle.loudspeakers[wave].direction)}, circle_[wave].drive);
  }
  pending_.reset(layout.size(), 0);
}

/// Loads a voice's input into the interpolator. Returns false, without loading, if the input is silent.
bool WfsRenderer::load_interpolator(Voice& voice, int samples) {
  silence_invalid_samples(voice.input.all());
  const std::span<const float> held = voice.input.all()[0];
  if (peak(held) == 0) {
    return false;
  }
  interpolator_.load(held, interpolation_half_width, interpolation_half_width + samples - 1e-6);
  return true;
}

/// Adds a range of the loaded input to each loudspeaker's signal in `pending_`, while the gains and delays move from
/// `from` to `to`. A changing delay resamples the range, so it comes out longer or shorter.
void WfsRenderer::add_delayed(const DrivingFunction& from, const DrivingFunction& to, int offset, int samples) {
  const size_t count = from.gains.size();
  bool glides = !poses_.cuts();
  for (size_t member = 0; member < count && glides; ++member) {
    glides = from.gains[member] == 0 || to.gains[member] == 0 ||
             std::abs(to.delays_m[member] - from.delays_m[member]) * samples_per_m_ <= max_delay_slope * samples;
  }
  const MutableAudioView ahead = pending_.view(pending_.begin(), static_cast<int>(pending_.end() - pending_.begin()));
  for (size_t member = 0; member < count; ++member) {
    const auto add_resampled = [&](double first_m, double next_m, float first_gain, float next_gain) {
      const double begin = offset + lead_samples_ - interpolation_half_width + first_m * samples_per_m_;
      const double end = offset + samples + lead_samples_ - interpolation_half_width + next_m * samples_per_m_;
      const double step = samples / (end - begin);
      const double first = std::ceil(begin);
      interpolator_.add(interpolation_half_width + offset + (first - begin) * step, step, first_gain, next_gain,
                        ahead[array_.ring().members()[member].channel].subspan(
                            static_cast<size_t>(first), static_cast<size_t>(std::ceil(end) - first)));
    };
    if (glides && from.gains[member] != 0 && to.gains[member] != 0) {
      add_resampled(from.delays_m[member], to.delays_m[member], from.gains[member], to.gains[member]);
    } else {
      add_resampled(from.delays_m[member], from.delays_m[member], from.gains[member], 0);
      add_resampled(to.delays_m[member], to.delays_m[member], 0, to.gains[member]);
    }
  }
}

void WfsRenderer::pan(const DrivingFunction& from, const DrivingFunction& to, std::span<const float> audio,
                      int offset) {
  for (size_t member = 0; member < from.panned.size(); ++member) {
    add_ramped(audio, from.panned[member], to.panned[member],
               output_[array_.ring().members()[member].channel].subspan(offset));
  }
}

void WfsRenderer::play_channel(const Track& track, int channel) {
  Voice* known = voices_.find(track.info.id, channel);
  Voice& voice = known != nullptr ? *known : voices_.add(track.info.id, channel);
  if (known == nullptr) {
    voice.input.reset();
    voice.pose.reset();
  }
  const bool is_object = track.info.kind == TrackKind::object;
  const std::span<float> audio = voice.input.input(track.audio.samples)[0];
  write_at_level(
      track, channel,
      [&](const Placement& placement) {
        return level_of(SignalPart::direct, track.info, placement) * (is_object ? 1 - wide_share(placement) : 1);
      },
      audio);
  const bool audible = load_interpolator(voice, track.audio.samples);
  const auto move_to = [&](Pose pose, DrivingFunction& drive) {
    pose.inverse_distance_per_m /= scale_;
    pose.width_deg = 0;
    const bool moves = voice.pose != pose;
    if (moves) {
      array_.drive(voice.pose.emplace(pose), drive);
    }
    return moves;
  };
  for_each_stretch(track, [&](const Stretch& stretch) {
    if (!voice.pose) {
      move_to(poses_.at(track.info, channel, stretch, 0), voice.drive);
    }
    const bool moves = move_to(poses_.at(track.info, channel, stretch, stretch.samples), next_drive_);
    if (audible) {
      add_delayed(voice.drive, moves ? next_drive_ : voice.drive, stretch.offset, stretch.samples);
      pan(voice.drive, moves ? next_drive_ : voice.drive, audio.subspan(stretch.offset, stretch.samples),
          stretch.offset);
    }
    if (moves) {
      voice.drive = next_drive_;
    }
  });
}

void WfsRenderer::play_lfe(const Track& track, int channel) {
  std::ranges::fill(lfe_gains_, 0.0F);
  beds_.route(track.info.bed, channel, lfe_gains_);
  const MutableAudioView audio = circle_audio_.resize(1, track.audio.samples);
  write_at_gain(track, channel, audio[0]);
  add_matrix(audio, lfe_gains_, output_.view());
}

void WfsRenderer::play_circle(const Frame& frame) {
  circle_mixer_.render(frame, circle_audio_.resize(circle_waves, frame.samples));
  diffuse_mixer_.render(frame, {.diffuse = circle_diffuse_.input(frame)});
  const std::optional<AudioView> diffuse = circle_diffuse_.output();
  for (int wave = 0; wave < circle_waves; ++wave) {
    Voice& voice = circle_[wave];
    const std::span<float> audio = voice.input.input(frame.samples)[0];
    std::ranges::copy(circle_audio_[wave], audio.begin());
    if (diffuse) {
      add_scaled((*diffuse)[wave], 1, audio);
    }
    if (load_interpolator(voice, frame.samples)) {
      add_delayed(voice.drive, voice.drive, 0, frame.samples);
      pan(voice.drive, voice.drive, audio, 0);
    }
  }
}

MutableAudioView WfsRenderer::render(const Frame& frame) {
  const FlushedDenormals flushed;
  constexpr int tail_samples = 2 * interpolation_half_width;
  const int reach =
      frame.samples + tail_samples + lead_samples_ + static_cast<int>(array_.max_lag_m() * samples_per_m_);
  silence(pending_.extend(std::max(reach - static_cast<int>(pending_.end() - pending_.begin()), 0)));
  const MutableAudioView output = output_.resize(output_.channels(), frame.samples);
  silence(output);
  poses_.advance(frame);
  for (const Track& track : frame.tracks) {
    for (int channel = 0; track.info.kind != TrackKind::field && channel < track.audio.channels; ++channel) {
      if (track.info.kind == TrackKind::bed && track.info.bed[channel].lfe) {
        play_lfe(track, channel);
      } else {
        play_channel(track, channel);
      }
    }
  }
  voices_.sweep([&](Voice& voice, bool seen) {
    if (!seen) {
      silence(voice.input.input(tail_samples));
      if (load_interpolator(voice, tail_samples)) {
        add_delayed(voice.drive, voice.drive, 0, tail_samples);
      }
    }
    return !seen;
  });
  play_circle(frame);
  panned_delays_.process(output);
  prefilters_.process(pending_.view(pending_.begin(), frame.samples), output);
  pending_.drop_before(pending_.begin() + frame.samples);
  gains_.process(output);
  return output;
}

void WfsRenderer::reset() {
  prefilters_.reset();
  circle_mixer_.reset();
  diffuse_mixer_.reset();
  circle_diffuse_.reset();
  for (Voice& voice : circle_) {
    voice.input.reset();
  }
  poses_.reset();
  voices_.clear();
  pending_.reset(pending_.channels(), 0);
  panned_delays_.reset();
  gains_.reset();
}

}  // namespace oa
