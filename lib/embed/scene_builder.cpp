#include <cstring>

#include <fmt/core.h>

#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/embed/checks.hpp>
#include <objectaudio/embed/scene_builder.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/formats/gain_list.hpp>
#include <objectaudio/formats/wav/wav_metadata.hpp>
#include <objectaudio/scene/codec/frame_limits.hpp>
#include <objectaudio/text/text_file.hpp>

namespace oa {
namespace {

std::string name_of_track(const TrackInfo& info) {
  return fmt::format("Track {}, {},", info.id, in_quotes(info.label));
}

}  // namespace

SceneBuilder::SceneBuilder(int rate_hz) : rate_hz_(rate_hz) {
  check_rate(rate_hz);
  silence_.resize(rate_hz);
}

void SceneBuilder::set_position(int64_t position) {
  if (position < 0 || position > max_position) {
    throw SettingsError(fmt::format("The position {} is out of range. Use one from 0 to 2^46.", position));
  }
  position_ = position;
}

SceneBuilder::Source& SceneBuilder::source(uint64_t id) {
  const auto found = sources_.find(id);
  if (found == sources_.end()) {
    throw SettingsError(fmt::format("There is no track {}. Use the id of one that was added and has not ended.", id));
  }
  return found->second;
}

uint64_t SceneBuilder::add_track(TrackInfo info, const Placement& placement) {
  FrameSize size;
  size.add(info, 1);
  for (const auto& [id, source] : sources_) {
    size.add(source.info, 1);
  }
  if (!size.fits()) {
    throw SettingsError(size.limit_message());
  }
  info.id = ++last_track_id_;
  sources_[last_track_id_] = {.info = std::move(info), .next = placement};
  return last_track_id_;
}

uint64_t SceneBuilder::add_object(std::string_view label) { return add_track({.label = std::string(label)}); }

uint64_t SceneBuilder::add_field(std::string_view label, unsigned order) {
  if (order > max_ambisonic_order) {
    throw SettingsError(fmt::format("The order {} is too high. Use one up to {}.", order, max_ambisonic_order));
  }
  return add_track({.kind = TrackKind::field, .label = std::string(label), .field = {static_cast<int>(order)}});
}

uint64_t SceneBuilder::add_bed(std::string_view label, std::string_view layout) {
  if (layout == "binaural") {
    return add_track({.kind = TrackKind::bed, .label = std::string(label), .bed = ears_bed()}, {HeadLocked{}});
  }
  return add_track({.kind = TrackKind::bed, .label = std::string(label), .bed = named_layout(layout).loudspeakers});
}

void SceneBuilder::set_samples(uint64_t id, Bytes samples) {
  Source& track = source(id);
  const int channels = track.info.channels();
  const size_t bytes_per_instant = channels * sizeof(float);
  if (samples.empty() || samples.size() % bytes_per_instant != 0 || samples.size() > rate_hz_ * bytes_per_instant) {
    throw SettingsError(fmt::format("{} was given {} bytes. Give it {} channel(s) of from 1 to {} 32-bit floats.",
                                    name_of_track(track.info), samples.size(), channels, rate_hz_));
  }
  const MutableAudioView audio = incoming_.resize(channels, static_cast<int>(samples.size() / bytes_per_instant));
  std::memcpy(audio.data, samples.data(), samples.size());
  if (silence_invalid_samples(audio)) {
    throw SettingsError(
        fmt::format("{} was given a sample that is not finite, or is far beyond full scale, which is 1.",
                    name_of_track(track.info)));
  }
  std::swap(track.audio, incoming_);
  track.has_audio = true;
}

void SceneBuilder::set_placement(uint64_t id, const Placement& placement) {
  Source& track = source(id);
  // A frame of one sample is enough to have the placement checked now, while the caller can still mend it.
  frame_.reset(rate_hz_, position_, 1);
  Track& probe = frame_.tracks.append();
  probe.info = track.info;
  probe.changes.assign(1, Change::hold(placement));
  probe.audio = {silence_.data(), track.info.channels(), 1, 0};
  probe.mix_gains.clear();
  check_frame(frame_);
  track.next = placement;
}

void SceneBuilder::set_language(uint64_t id, std::string_view language) {
  Source& track = source(id);
  const std::string tag = language.empty() ? "" : parse_language(language);
  if (!tag.empty() && !languages_.find_language(tag)) {
    languages_.languages.push_back(tag);
    if (const std::string problem = limit_message(languages_); !problem.empty()) {
      languages_.languages.pop_back();
      throw SettingsError(problem);
    }
  }
  track.info.language = tag;
}

void SceneBuilder::set_viewpoint(const Viewpoint& view) {
  check_viewpoint(view);
  viewpoint_ = view;
}

void SceneBuilder::set_time_of_day(double time_s) {
  if (std::isnan(time_s) || time_s < 0 || time_s >= seconds_per_day) {
    throw SettingsError(
        fmt::format("The time of day {} s is out of range. Use one from 0 to under {}.", time_s, seconds_per_day));
  }
  start_time_s_ = time_of_day_after(time_s, -to_seconds(position_, rate_hz_));
}

uint64_t SceneBuilder::add_event(std::string_view type, double time_s, double duration_s,
                                 std::optional<uint64_t> track_id) {
  const double longest_s = to_seconds(max_position, rate_hz_);
  const bool is_in_range = time_s >= 0 && duration_s >= 0 && time_s + duration_s < longest_s;
  if (!is_in_range) {
    throw SettingsError(
        fmt::format("An event at {} s that lasts {} s is out of range. Neither may be negative, and it "
                    "must end within {:.0f} s.",
                    time_s, duration_s, longest_s));
  }
  if (track_id) {
    source(*track_id);
  }
  Event event{.id = ++last_event_id_,
              .type = std::string(type),
              .start = to_samples(time_s, rate_hz_),
              .confidence = 1,
              .track_id = track_id};
  records_.emplace(event.due(), event);
  event.duration_samples = to_samples(duration_s, rate_hz_);
  records_.emplace(event.due(), event);
  return event.id;
}

void SceneBuilder::list_track(const Source& source) {
  if (source.has_audio && source.audio.samples() != frame_.samples) {
    throw SettingsError(fmt::format("{} has {} samples in each channel, but the frame has {}. Give it as many.",
                                    name_of_track(source.info), source.audio.samples(), frame_.samples));
  }
  Track& track = frame_.tracks.append();
  track.info = source.info;
  track.born = source.born;
  track.dies = source.dies;
  track.changes.assign(1, source.born || source.jumps ? Change::hold(source.next)
                                                      : Change::fade(source.last, source.next, frame_.samples));
  track.audio =
      source.has_audio ? source.audio.view() : AudioView{silence_.data(), source.info.channels(), frame_.samples, 0};
  track.mix_gains.clear();
}

void SceneBuilder::list_events() {
  // Records that are too many for this frame come late, in the next.
  while (!records_.empty() && records_.begin()->first < frame_.end() && frame_.events.size() < max_events) {
    frame_.events.push_back(records_.begin()->second);
    records_.erase(records_.begin());
  }
}

void SceneBuilder::apply_mixes() {
  merger_.offer(0, languages_);
  merger_.list_mixes(presets_, frame_);
  for (Track& track : frame_.tracks) {
    merger_.convert({}, frame_.mixes, track);
  }
  merger_.finish(presets_, frame_);
}

void SceneBuilder::advance() {
  played_.clear();
  for (auto& [id, source] : sources_) {
    source.last = source.next;
    source.has_audio = source.born = source.jumps = false;
    if (source.dies) {
      played_.push_back(std::move(source.audio));
    }
  }
  std::erase_if(sources_, [](const auto& entry) { return entry.second.dies; });
  position_ = frame_.end();
}

const Frame& SceneBuilder::build(int samples) {
  frame_.reset(rate_hz_, position_, samples);
  check_limits(frame_);
  frame_.viewpoint = viewpoint_;
  frame_.start_time_s = start_time_s_;
  for (const auto& [id, source] : sources_) {
    list_track(source);
  }
  check_limits(frame_);
  list_events();
  apply_mixes();
  advance();
  return frame_;
}

}  // namespace oa
