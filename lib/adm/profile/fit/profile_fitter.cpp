#include <fmt/format.h>

#include <objectaudio/adm/profile/fit/profile_fitter.hpp>
#include <objectaudio/adm/write/span_recorder.hpp>
#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/render/core/object_sources.hpp>
#include <objectaudio/text/text.hpp>

namespace oa {
namespace {

std::string warning_of_one_mix(const MixList& mixes) {
  std::vector<std::string> names;
  for (const std::string& preset : mixes.further_presets) {
    names.push_back(fmt::format("the preset \"{}\"", preset));
  }
  for (int language = 1; language < mixes.language_count(); ++language) {
    names.push_back("the language " + mixes.languages[language]);
  }
  return printable(fmt::format(
      "A Dolby Atmos master holds one mix, so it lacks {}. Write a master for each, by choosing it with --preset and "
      "--language, or with sceneview.",
      fmt::join(names, ", ")));
}

}  // namespace

ProfileFitter::ProfileFitter(const FitOptions& options, const Frame& first)
    : options_(options),
      rate_hz_(first.rate_hz),
      plan_(options.profile, first.rate_hz),
      next_scene_position_(first.position) {
  require_profile_rate(options.profile, rate_hz_);
  listeners_.advance(first);
  follow_tracks(first);
  listeners_.reset();
  first_channels_ = plan_.used_channels();
  plan_.limit_to_spare(options.spare_channels.value_or(plan_.capacity()));
}

void ProfileFitter::follow_tracks(const Frame& frame) {
  offered_.follow(frame.mixes);
  if (options_.profile == AdmProfile::emission) {
    plan_.mixes.follow(frame.mixes);
  }
  const int missing = assigner_.follow(frame, listeners_.to(), position_);
  if (missing > missing_channels_) {
    missing_channels_ = missing;
    missing_at_s_ = to_seconds(position_, rate_hz_);
  }
}

/// The track's samples, or its feeds, with its own gains applied.
AudioView ProfileFitter::samples_of(const Frame& frame, const Track& track, ActiveTrack& active) {
  single_.reset(frame.rate_hz, frame.position, frame.samples);
  single_.viewpoint = frame.viewpoint;
  Track& own = single_.tracks.push_back(track);
  restore_own_gains(own.changes);
  const MutableAudioView audio = track_audio_.resize(static_cast<int>(active.slots.size()), frame.samples);
  if (active.carrier_mixer) {
    active.carrier_mixer->render(single_, audio);
  } else {
    copy(own.audio, audio);
    for_each_stretch(own, [&](const Stretch& stretch) {
      for (int channel = 0; channel < audio.channels; ++channel) {
        apply_ramp(audio[channel].subspan(stretch.offset, stretch.samples), stretch.gain_at(stretch.first_progress),
                   stretch.gain_at(stretch.next_progress));
      }
    });
  }
  if (silence_invalid_samples(audio)) {
    losses_.note("Samples that are no numbers have become silence in {}.", track.info.label);
  }
  return audio;
}

/// The busy object whose direction is nearest to the track's.
std::optional<size_t> ProfileFitter::nearest_slot(const Track& track) const {
  const Vec3 wanted = listeners_.to().hear(track.changes.back().to.position).direction;
  std::optional<size_t> nearest;
  double max_cosine = -2;
  for (size_t index = 0; index < plan_.slots.size(); ++index) {
    const ProfileSlot& slot = plan_.slots[index];
    if (slot.users > 0 && !slot.spans.empty() && plan_.can_carry(slot, track)) {
      const double cosine = dot(wanted, Listener().hear(slot.spans.back().state.placement().position).direction);
      nearest = cosine > max_cosine ? index : nearest;
      max_cosine = std::max(cosine, max_cosine);
    }
  }
  return nearest;
}

/// Records the position of the object in `single_`. Its gains are in its samples, so the record has none.
/// Neither profile has a screen, so screen scaling and edge lock are applied for the default one.
void ProfileFitter::record_position(size_t slot) {
  Track& track = single_.tracks[0];
  for (Change& change : track.changes) {
    // A fade from silence or into it is heard at one position only.
    if (change.samples_left() > 0 && (change.from.gain == 0 || change.to.gain == 0)) {
      change.from = change.to = change.to.gain == 0 ? change.from : change.to;
    }
    for (Placement* placement : {&change.from, &change.to}) {
      placement->gain = 1;
      placement->position = PlaybackScreen().position_of(track.info, *placement);
    }
  }
  record_object(track, position_, listeners_.from(), listeners_.to(), 1, plan_.slots[slot].spans);
}

void ProfileFitter::store(const Frame& frame, const Track& track, ActiveTrack& active) {
  const AudioView audio = samples_of(frame, track, active);
  const auto headroom_gain = static_cast<float>(gain_from_db(-options_.headroom_db));
  for (int feed = 0; feed < audio.channels; ++feed) {
    const BedFit::Route route = active.fit ? active.fit->routes[feed] : BedFit::Route{};
    const auto own = active.slots[feed];
    const auto index = own || active.fit ? own : nearest_slot(track);
    if (!own) {
      shortages_.push_back({track.info.label, index.has_value()});
      shortage_losses_.note(index ? "For want of channels, these are at times mixed into the nearest object: {}."
                                  : "For want of channels, these are at times left out, wholly or in part: {}.",
                            track.info.label);
    }
    if (!index) {
      continue;
    }
    const ProfileSlot& slot = plan_.slots[*index];
    MixBalance& balance = plan_.stems[slot.stem].balance;
    balance.add(track, plan_.mixes, energy(audio[feed]));
    const GainRamp gain = plan_.mixes.gain_of(track, balance.reference());
    add_ramped(audio[feed], gain.first * route.gain * headroom_gain, gain.next * route.gain * headroom_gain,
               audio_[slot.first_channel + route.bed_channel.value_or(0)]);
    if (own && !active.fit) {
      record_position(*own);
    }
  }
}

/// A limiter with no look-ahead. It is only a safeguard, since `needed_headroom_db` says how to do without it.
void ProfileFitter::limit() {
  constexpr double release_s = 0.1;
  constexpr float released_gain = 0.999F;
  const auto recovery = static_cast<float>(1 / (release_s * rate_hz_));
  limiter_gains_.resize(audio_.channels(), 1);
  for (int channel = 0; channel < audio_.channels(); ++channel) {
    const float channel_peak = peak(audio_[channel]);
    peak_gain_ = std::max(peak_gain_, channel_peak);
    float& gain = limiter_gains_[channel];
    for (float& sample : channel_peak > 1 || gain < 1 ? audio_[channel] : std::span<float>()) {
      gain = gain > released_gain ? 1 : gain + (1 - gain) * recovery;
      gain = std::abs(sample) * gain > 1 ? 1 / std::abs(sample) : gain;
      sample *= gain;
    }
  }
}

AudioView ProfileFitter::process(const Frame& frame) {
  if (frame.position > next_scene_position_) {
    Frame gap;
    gap.mixes = frame.mixes;
    follow_tracks(gap);
    position_ += frame.position - next_scene_position_;
  }
  listeners_.advance(frame);
  follow_tracks(frame);
  if (!frame.events.empty()) {
    losses_.note("The profile has no events, so the scene's are left out. Keep the scene, to search them.");
  }
  shortages_.clear();
  silence(audio_.resize(plan_.used_channels(), frame.samples));
  // Tracks with slots of their own go first, so that the others find them in place.
  for (const bool placed : {true, false}) {
    for (const Track& track : frame.tracks) {
      if (ActiveTrack* active = assigner_.find(track.info.id);
          active != nullptr && (active->fit || active->slots[0]) == placed) {
        store(frame, track, *active);
      }
    }
  }
  limit();
  position_ += frame.samples;
  next_scene_position_ = frame.end();
  return audio_.view();
}

void ProfileFitter::fill_with_silent_objects(int channels) {
  const SlotShape ahead{
      .fixed = options_.profile == AdmProfile::atmos ? AdmState{.position = {0, 1, 0}, .cartesian = true} : AdmState{}};
  while (plan_.used_channels() < std::min(channels, plan_.capacity())) {
    plan_.acquire({}, ahead, "Unused", position_);
  }
}

void ProfileFitter::start_again() {
  for (ProfileSlot& slot : plan_.slots) {
    slot.spans.clear();
    slot.idle_since -= position_;
  }
  for (ProfileStem& stem : plan_.stems) {
    stem.balance.start_again();
  }
  position_ = 0;
  peak_gain_ = 0;
}

double ProfileFitter::needed_headroom_db() const {
  constexpr double steps_per_db = 10;
  constexpr double margin_db = 1e-3;  // It covers the rounding errors of applying the headroom.
  const double excess_db = db_from_gain(peak_gain_) + options_.headroom_db;
  return excess_db > 0 ? std::ceil((excess_db + margin_db) * steps_per_db) / steps_per_db : 0;
}

void ProfileFitter::add_warnings_to(Warnings& warnings) const {
  if (options_.profile == AdmProfile::atmos && offered_.all().size() > 1) {
    warnings.push_back(warning_of_one_mix(offered_.all()));
  }
  shortage_losses_.add_warnings_to(warnings);
  losses_.add_warnings_to(warnings);
  if (missing_channels_ > 0) {
    const bool at_limit = options_.profile == AdmProfile::atmos && plan_.capacity() >= atmos::max_objects;
    warnings.push_back(fmt::format("At {:.2f} s, the scene needs {} channels, which is {} more than the file has. {}",
                                   missing_at_s_, plan_.capacity() + missing_channels_, missing_channels_,
                                   at_limit ? "A Dolby Atmos master has room for no more." : "Raise slots."));
  }
  if (peak_gain_ > 1) {
    warnings.push_back(
        fmt::format("With its gains applied, a channel would pass full scale by {:.1f} dB, so it has "
                    "been limited. Set headroom to {:g}, or let objectaudio convert find it.",
                    db_from_gain(peak_gain_), needed_headroom_db()));
  }
}

}  // namespace oa
