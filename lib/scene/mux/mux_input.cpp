#include <functional>

#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/scene/level_law.hpp>
#include <objectaudio/scene/mux/mux_input.hpp>
#include <objectaudio/text/time_text.hpp>

namespace oa {
namespace {

const InputControls::Channel* find_channel(const InputControls& controls, int channel) {
  const auto found = std::ranges::lower_bound(controls.channels, channel, {}, &InputControls::Channel::number);
  return found != controls.channels.end() && found->number == channel ? &*found : nullptr;
}

Placement placement_at(const InputControls& controls, int channel, double time_s) {
  Placement placement = controls.placement;
  if (const InputControls::Channel* own = find_channel(controls, channel)) {
    placement.gain *= own->gain;
    placement.position = own->place.value_or(placement).position;
    placement.extent = own->place.value_or(placement).extent;
  }
  if (const auto position = controls.trajectory ? controls.trajectory->at(channel, time_s) : std::nullopt) {
    const auto* direction = std::get_if<Direction>(&*position);
    const bool locked = direction != nullptr && std::holds_alternative<HeadLocked>(placement.position);
    const auto* world = std::get_if<WorldPosition>(&*position);
    if (world != nullptr && std::holds_alternative<RoomPosition>(placement.position)) {
      placement.position = RoomPosition{world->place_m};
    } else {
      placement.position = locked ? Position{HeadLocked{*direction}} : *position;
    }
  }
  return placement;
}

/// A field or a bed has no direction of its own, so the azimuth and elevation that are set for it become a rotation.
void direction_to_rotation(Placement& placement) {
  auto* locked = std::get_if<HeadLocked>(&placement.position);
  if (Direction* direction = locked != nullptr ? &locked->direction : std::get_if<Direction>(&placement.position)) {
    placement.orientation = {direction->azimuth_deg, direction->elevation_deg, 0};
    *direction = {};
  }
}

}  // namespace

void MuxInput::set_raw_source(const RawSource& source) {
  if (raw_ && source == source_) {
    return;
  }
  // The map is made first, so that nothing has changed if it throws.
  channel_map_ = source.roles.empty() ? std::nullopt : std::optional(ChannelMap(source.roles));
  drift_resampler_.reset();
  raw_ = true;
  source_ = source;
  queue_.close_tracks();
  raw_frame_.reset(source.rate_hz, 0, 0);
  for (TrackInfo info : channel_map_ ? channel_map_->tracks() : std::vector<TrackInfo>(source.channels)) {
    info.id = raw_frame_.tracks.size() + 1;
    raw_frame_.tracks.push_back({.info = info, .born = false, .dies = false, .changes = {}, .audio = {}});
  }
}

int MuxInput::push_stretched(Frame& frame, int64_t position, double stretch) {
  if (position != next_position_) {
    drift_resampler_.reset();
  }
  if (stretch != 0) {
    frame.source.clear();
  }
  drift_resampler_.process(frame, stretch);
  if (frame.samples > 0) {
    queue_.push(frame, position);
  }
  next_position_ = position + frame.samples;
  return frame.samples;
}

int MuxInput::push_raw(AudioView audio, int64_t position, double stretch) {
  for (int index = 0; Track & track : raw_frame_.tracks) {
    track.audio = channel_map_ ? channel_map_->audio_of(index, audio) : audio.select(index, 1);
    ++index;
  }
  raw_frame_.samples = audio.samples;
  return push_stretched(raw_frame_, position, stretch);
}

int MuxInput::push_scene(Frame& frame, int64_t position, double stretch) {
  raw_ = false;
  // The time of day is taken only once, so that jitter in the timestamps does not reach the timecode.
  if (frame.start_time_s && !start_time_s_) {
    start_time_s_ = *frame.start_time_s + to_seconds(frame.position - position, frame.rate_hz);
  }
  return push_stretched(frame, position, stretch);
}

const MixList& MuxInput::offered_mixes(const Frame& frame, const std::string& language) {
  const MixList& own = queue_.mixes_until(frame.end() - shift());
  if (language.empty()) {
    return own;
  }
  offered_.further_presets = own.further_presets;
  offered_.languages.clear();
  offered_.languages.push_back(language);
  return offered_;
}

std::span<const SceneQueue::Pulled> MuxInput::pull_delayed(Frame& frame, IdSource& ids) {
  first_position_ = first_position_.value_or(frame.position);
  if (delay_samples_ < 0) {
    queue_.drop_before(*first_position_ - shift());
  }
  const size_t first_event = frame.events.size();
  frame.position -= shift();
  const auto pulled = queue_.pull(frame, ids);
  frame.position += shift();
  for (Event& event : std::span(frame.events).subspan(first_event)) {
    event.start += shift();
  }
  return pulled;
}

void MuxInput::pass_archive(const InputControls& at_start, const InputControls& at_end, bool is_faded, Frame& frame) {
  const bool same_levels = !is_faded && at_start.placement.gain == 1 && at_end.placement.gain == 1;
  if (Archive archive = queue_.release_archive(); archive.contents && !frame.archive.contents) {
    frame.archive = std::move(archive);
    frame.archive.start_s -= to_seconds(shift(), frame.rate_hz);
    frame.archive.remixed = frame.archive.remixed || !same_levels;
    has_passed_archive_ = true;
  }
  if (!same_levels || shift() != 0 || !at_end.label.empty() || !at_end.group.empty() || !at_end.language.empty()) {
    frame.source.clear();
  }
}

std::optional<double> MuxInput::start_time_s(int rate_hz) const {
  if (!start_time_s_ || offset_samples_ == 0) {
    return start_time_s_;
  }
  return time_of_day_after(*start_time_s_, -to_seconds(offset_samples_, rate_hz), seconds_per_day);
}

void MuxInput::pull(const InputControls& at_start, const InputControls& at_end, Frame& frame, IdSource& ids,
                    MixMerger& merger) {
  size_t index = frame.tracks.size();
  const auto pulled = pull_delayed(frame, ids);
  const MixList& own_mixes = queue_.mixes_until(frame.end() - shift());
  if (!frame.viewpoint) {
    frame.viewpoint = queue_.viewpoint();
  }
  if (!frame.start_time_s) {
    frame.start_time_s = start_time_s(frame.rate_hz);
  }
  if (!frame.room) {
    frame.room = queue_.room();
  }
  const std::span<const float> fade = fader_.advance({frame.position - shift(), frame.end() - shift()});
  pass_archive(at_start, at_end, fader_.length() > 0 || !fade.empty(), frame);
  for (const auto& [input_id, audio] : pulled) {
    Track& track = frame.tracks[index++];
    for (int channel = 0; !fade.empty() && channel < audio.channels; ++channel) {
      std::ranges::transform(audio[channel], fade, audio[channel].begin(), std::multiplies());
    }
    if (!has_passed_archive_) {
      track.info.origin.object.clear();
      track.info.origin.channels.clear();
    }
    if (!at_end.label.empty()) {
      track.info.label = at_end.label;
    }
    if (!at_end.group.empty()) {
      track.info.group = at_end.group;
    }
    if (!at_end.language.empty()) {
      track.info.language = at_end.language;
    }
    merger.convert(own_mixes, frame.mixes, track);
    if (raw_) {
      place_raw(at_start, at_end, frame, static_cast<int>(input_id), track);
    } else {
      adjust_scene(at_start, at_end, frame, audio, track);
    }
  }
}

void MuxInput::place_raw(const InputControls& at_start, const InputControls& at_end, const Frame& frame, int channel,
                         Track& track) const {
  if (const auto* own = find_channel(at_end, channel); own != nullptr && !own->label.empty()) {
    track.info.label = own->label;
  } else if (channel > 1 && track.info.is_binaural()) {
    track.info.label.append(track.info.label.empty() ? "" : " ").append("head-locked");
  } else if (raw_frame_.tracks.size() > 1 && (channel > 1 || !channel_map_)) {
    track.info.label.append(track.info.label.empty() ? "" : " ").append(std::to_string(channel));
  }
  track.info.field_radius_m = at_end.field_radius_m;
  Placement from = placement_at(at_start, channel, to_seconds(frame.position, frame.rate_hz));
  Placement to = placement_at(at_end, channel, to_seconds(frame.end(), frame.rate_hz));
  if (track.info.is_binaural()) {
    from.position = HeadLocked{};
    to.position = HeadLocked{};
  } else if (track.info.kind != TrackKind::object) {
    direction_to_rotation(from);
    direction_to_rotation(to);
  }
  track.changes.assign(1, Change::fade(from, to, frame.samples));
}

void MuxInput::adjust_scene(const InputControls& at_start, const InputControls& at_end, const Frame& frame,
                            MutableAudioView audio, Track& track) const {
  // A fader movement is applied to the samples, since the track's changes already hold fades with their own timing.
  const double first = at_start.placement.gain;
  const double next = at_end.placement.gain;
  const double gain = std::max(first, next);
  for (int channel = 0; first != next && channel < audio.channels; ++channel) {
    apply_ramp(audio[channel], static_cast<float>(first / gain), static_cast<float>(next / gain));
  }
  const auto& own_view = queue_.viewpoint();
  const Listener old_listener(own_view.value_or(Viewpoint{}));
  const Listener new_listener(frame.viewpoint.value_or(Viewpoint{}));
  const auto rescale = [&](Placement& placement) {
    placement.scale(gain);
    if (own_view && frame.viewpoint) {
      placement.scale(level_change(track.info, placement, old_listener, new_listener));
    }
  };
  for (Change& change : track.changes) {
    rescale(change.from);
    rescale(change.to);
  }
}

}  // namespace oa
