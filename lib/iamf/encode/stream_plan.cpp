#include <numeric>

#include <fmt/core.h>

#include <objectaudio/error.hpp>
#include <objectaudio/iamf/channel_layouts.hpp>
#include <objectaudio/iamf/encode/stream_plan.hpp>
#include <objectaudio/iamf/profiles.hpp>
#include <objectaudio/iamf/world_trim.hpp>

namespace oa::iamf {
namespace {

template <class Test>
bool all_placements(const Track& track, Test test) {
  return std::ranges::all_of(track.changes, [&](const Change& change) {
    return test(change.to) && (change.samples_left() <= 0 || test(change.from));
  });
}

bool is_point_ahead(const Placement& placement) {
  const auto* locked = std::get_if<HeadLocked>(&placement.position);
  const Direction* direction = locked != nullptr ? &locked->direction : std::get_if<Direction>(&placement.position);
  const Modifiers& modifiers = *placement.modifiers;
  const bool is_moved = modifiers.screen_related || modifiers.edge_lock != EdgeLock{} ||
                        modifiers.divergence.value_or(Divergence{}).value > 0;
  return !is_moved && direction != nullptr && *direction == Direction{} && placement.extent == Extent{} &&
         placement.diffuse == 0;
}

AudioElement describe_element(const PlannedElement& planned, uint32_t id, uint32_t first_substream) {
  AudioElement element{.id = id};
  const bool is_stereo = planned.kind == PlannedElement::Kind::stereo;
  element.substream_ids.resize(is_stereo ? 1 : planned.channels);
  std::iota(element.substream_ids.begin(), element.substream_ids.end(), first_substream);
  if (planned.kind == PlannedElement::Kind::world) {
    AmbisonicsConfig field{.channels = planned.channels, .mapping = std::vector<uint8_t>(planned.channels)};
    std::iota(field.mapping.begin(), field.mapping.end(), 0);
    element.config = field;
  } else {
    element.config = ChannelConfig{{single_layer(is_stereo ? ChannelLayout::stereo : ChannelLayout::mono)}};
  }
  return element;
}

MixGainDefinition define_gain(int id, int rate_hz, double default_db) {
  return {{static_cast<uint32_t>(id), static_cast<uint32_t>(rate_hz)}, Level::from_db(default_db)};
}

}  // namespace

double PlannedElement::trim_db() const { return kind == Kind::world ? world_trim_db : 0; }

bool is_centred(const Track& track) {
  return track.info.kind == TrackKind::object && all_placements(track, is_point_ahead);
}

bool is_head_locked_voice(const Track& track) {
  return track.info.kind != TrackKind::field && track.info.channels() <= 2 &&
         std::holds_alternative<HeadLocked>(track.changes.back().to.position);
}

StreamPlan::StreamPlan(const Frame& first, int order) : order_(order), mixes_(first.mixes) {
  using Kind = PlannedElement::Kind;
  const auto kind_for = [&](auto belongs) {
    const auto is_off_centre = [&](const Track& track) { return belongs(track) && !is_centred(track); };
    return std::ranges::any_of(first.tracks, is_off_centre) ? Kind::stereo : Kind::mono;
  };
  add_element(Kind::world, std::nullopt);
  for (int language = 0; language < std::ssize(mixes_.languages); ++language) {
    add_element(kind_for([&](const Track& track) { return mixes_.find_language(track.info.language) == language; }),
                language);
  }
  const auto is_common = [](const Track& track) { return track.info.language.empty() && is_head_locked_voice(track); };
  if (std::ranges::any_of(first.tracks, is_common)) {
    common_voices_ = elements_.size();
    add_element(kind_for(is_common), std::nullopt);
  }
  check_profile();
}

void StreamPlan::add_element(PlannedElement::Kind kind, std::optional<int> language) {
  PlannedElement element{.kind = kind, .channels = kind == PlannedElement::Kind::stereo ? 2 : 1};
  if (kind == PlannedElement::Kind::world) {
    element.channels = FieldFormat{order_}.channels();
  } else {
    element.first_channel = channels();
    element.first_gain = gains();
  }
  element.language = language ? mixes_.language_tag(*language) : "";
  for (int mix = 0; mix < mixes_.size(); ++mix) {
    if (!language || mixes_.language_of(mix) == *language) {
      element.mixes.push_back(mix);
    }
  }
  elements_.push_back(element);
}

void StreamPlan::check_profile() const {
  const int limit = limits_of(Profile::base_enhanced).channels;
  if (channels() <= limit) {
    return;
  }
  const int voices = channels() - elements_.front().channels;
  int fitting_order = order_;
  while (fitting_order > 0 && FieldFormat{fitting_order}.channels() + voices > limit) {
    --fitting_order;
  }
  throw SettingsError(fmt::format(
      "The scene needs {} channels: {} for the world at order {}, and {} for the commentaries. IAMF's highest profile "
      "allows {}. {} {} of the commentaries' channels: a language takes one at the centre, and two elsewhere.",
      channels(), elements_.front().channels, order_, voices, limit,
      fitting_order > 0 ? fmt::format("Lower the order to {}, or drop", fitting_order) : "Drop", channels() - limit));
}

std::optional<size_t> StreamPlan::element_of(const Track& track) const {
  if (track.info.language.empty() || mixes_.languages.empty()) {
    return is_head_locked_voice(track) ? common_voices_.value_or(0) : 0;
  }
  const std::optional<int> language = mixes_.find_language(track.info.language);
  return language ? std::optional<size_t>(1 + *language) : std::nullopt;
}

MixPresentation StreamPlan::describe_mix(int mix, int rate_hz, const Loudness& loudness) const {
  SubMix sub_mix{.output_gain = define_gain(gains() + mix, rate_hz, coding_headroom_db), .loudness = {loudness}};
  for (uint32_t id = 0; id < elements_.size(); ++id) {
    const PlannedElement& element = elements_[id];
    if (const auto found = std::ranges::find(element.mixes, mix); found != element.mixes.end()) {
      const int gain = element.first_gain + static_cast<int>(found - element.mixes.begin());
      // On headphones, the mode `stereo` plays a channel-based element as it is, so it follows the head.
      sub_mix.elements.push_back({.element_id = id,
                                  .labels = {std::string(id == 0 ? trimmed_world_label : "commentary")},
                                  .headphones_mode = id == 0 ? HeadphonesMode::binaural : HeadphonesMode::stereo,
                                  .gain = define_gain(gain, rate_hz, element.trim_db())});
    }
  }
  const std::string_view language = mixes_.language_tag(mixes_.language_of(mix));
  // ffmpeg's MP4 reader aborts if a mix presentation has the same id as an audio element.
  constexpr uint32_t first_mix_id = 100;
  return {.id = first_mix_id + mix,
          .annotations = {{std::string(language.empty() ? "und" : language),
                           std::string(mixes_.preset_name(mixes_.preset_of(mix)))}},
          .sub_mixes = {sub_mix}};
}

Descriptors StreamPlan::describe(const CodecConfig& codec, const Loudness& loudness) const {
  Descriptors descriptors{.codec_configs = {codec}};
  uint32_t substreams = 0;
  for (uint32_t id = 0; id < elements_.size(); ++id) {
    descriptors.elements.push_back(describe_element(elements_[id], id, substreams));
    substreams += descriptors.elements.back().substream_ids.size();
  }
  for (int mix = 0; mix < mixes_.size(); ++mix) {
    descriptors.presentations.push_back(describe_mix(mix, codec.rate_hz, loudness));
  }
  set_lowest_profiles(descriptors);
  return descriptors;
}

}  // namespace oa::iamf
