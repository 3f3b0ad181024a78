#include <fmt/format.h>

#include <objectaudio/adm/profile/fit/slot_assigner.hpp>
#include <objectaudio/render/core/object_sources.hpp>
#include <objectaudio/render/vbap/loudspeaker_gains.hpp>

namespace oa {
namespace {

bool is_rotated_bed(const Track& track, const Listener& listener) {
  constexpr double unrotated_deg = 0.5;
  return track.info.kind == TrackKind::bed && std::ranges::any_of(track.changes, [&](const Change& change) {
           return std::ranges::any_of(std::array{Direction{0}, Direction{90}}, [&](const Direction& axis) {
             return angle_between_deg(heard_bed_direction({"", axis}, change.to, listener), unit_vector(axis)) >
                    unrotated_deg;
           });
         });
}

}  // namespace

bool SlotAssigner::is_heard(const Track& track) const {
  const auto has_gain = [](const Change& change) {
    return change.to.own_gain() != 0 || (change.samples_left() > 0 && change.from.own_gain() != 0);
  };
  const auto plays = [&](const auto& mix) { return gain_in_mix(track, mix.second) != GainRamp{0, 0}; };
  return std::ranges::any_of(track.changes, has_gain) && std::ranges::any_of(plan_.mixes.present(), plays);
}

void SlotAssigner::release(ActiveTrack& active) {
  for (size_t feed = 0; feed < active.slots.size(); ++feed) {
    if (const auto slot = active.slots[feed]; slot && slot != active.bed_slot) {
      plan_.release(*slot, position_);
    }
  }
  if (active.bed_slot) {
    plan_.release(*active.bed_slot, position_);
  }
  active = {active.info, active.current};
}

void SlotAssigner::choose_feeds(const Track& track, ActiveTrack& active) {
  const TrackInfo& info = track.info;
  if (std::holds_alternative<HeadLocked>(track.changes.back().to.position)) {
    losses_.note("The profile has no head-locked beds or fields, so these stay put when the head turns: {}.",
                 info.label);
  }
  if (info.kind == TrackKind::field || is_rotated_bed(track, listener_)) {
    const Layout& carrier = carrier_layout(info);
    auto& gains = carrier_gains_[&carrier];
    gains = gains ? gains : std::make_shared<LoudspeakerGains>(carrier);
    active.carrier_mixer.emplace(gains);
    active.fit = fit_carrier(carrier, profile_);
    losses_.note(fmt::format("The profile has no {}, so these are rendered to {}: {{}}. Mixed down to stereo, "
                             "they can be some 5 dB louder than in the scene.",
                             info.kind == TrackKind::field ? "Ambisonics" : "rotated beds", active.fit->text()),
                 info.label);
  } else {
    active.fit = fit_bed(info.bed, profile_);
    if (info.is_binaural()) {
      losses_.note("The profile has no binaural sound, so these become stereo: {}.", info.label);
    } else if (active.fit->objects() > 0 || active.fit->channels() != info.channels()) {
      losses_.note(
          fmt::format("The profile has no bed of these loudspeakers, so these become {}: {{}}.", active.fit->text()),
          info.label);
    }
  }
  active.slots.resize(active.fit->routes.size());
}

/// Finds the slots that the track still lacks, and returns for how many channels there was no room.
int SlotAssigner::acquire(const Track& track, ActiveTrack& active) {
  const std::string& label = track.info.label;
  if (track.info.kind == TrackKind::object) {
    active.slots.resize(1);
    active.slots[0] = active.slots[0] ? active.slots[0] : plan_.acquire(track, {}, label, position_);
    return active.slots[0] ? 0 : 1;
  }
  if (!active.carrier_mixer && is_rotated_bed(track, listener_)) {
    release(active);
  }
  if (!active.fit) {
    choose_feeds(track, active);
  }
  const BedFit& fit = *active.fit;
  if (fit.bed != nullptr && !active.bed_slot) {
    active.bed_slot = plan_.acquire(track, {fit.bed}, label, position_);
  }
  int missing = fit.bed != nullptr && !active.bed_slot ? fit.bed->size() : 0;
  for (size_t feed = 0; feed < fit.routes.size(); ++feed) {
    std::optional<size_t>& slot = active.slots[feed];
    if (fit.routes[feed].bed_channel) {
      slot = active.bed_slot;
    } else if (!slot) {
      slot = plan_.acquire(track, {nullptr, fit.routes[feed].fixed}, label, position_);
      missing += slot ? 0 : 1;
    }
  }
  return missing;
}

int SlotAssigner::follow(const Frame& frame, const Listener& listener, int64_t position) {
  listener_ = listener;
  position_ = position;
  for (const Track& track : frame.tracks) {
    if (const auto known = active_.find(track.info.id); known != active_.end()) {
      const TrackInfo& info = known->second.info;
      known->second.current = info.kind == track.info.kind && info.field == track.info.field &&
                              info.bed == track.info.bed && info.language == track.info.language;
    }
  }
  for (auto each = active_.begin(); each != active_.end();) {
    if (std::exchange(each->second.current, false)) {
      ++each;
    } else {
      release(each->second);
      each = active_.erase(each);
    }
  }
  // Beds and fields go first, since Dolby's tools expect a bed in the first channels.
  int missing = 0;
  for (const bool objects : {false, true}) {
    for (const Track& track : frame.tracks) {
      if ((track.info.kind == TrackKind::object) == objects && (active_.contains(track.info.id) || is_heard(track))) {
        const auto [entry, added] = active_.try_emplace(track.info.id);
        if (added) {
          entry->second.info = track.info;
        }
        missing += acquire(track, entry->second);
      }
    }
  }
  return missing;
}

SlotAssigner::ActiveTrack* SlotAssigner::find(uint64_t track_id) {
  const auto found = active_.find(track_id);
  return found != active_.end() ? &found->second : nullptr;
}

}  // namespace oa
