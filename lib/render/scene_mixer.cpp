#include <objectaudio/dsp/mixing.hpp>
#include <objectaudio/render/scene_mixer.hpp>

namespace oa {
namespace {

/// More than this would no longer stay in the cache.
constexpr size_t most_batched = 64;

/// As far as the gains go.
bool is_alike(const TrackInfo& one, const TrackInfo& other) {
  return one.kind == other.kind && one.field == other.field && one.field_radius_m == other.field_radius_m &&
         one.bed == other.bed;
}

}  // namespace

bool SceneMixer::has_diffuse_sound(const Frame& frame) {
  return std::ranges::any_of(frame.tracks, [](const Track& track) {
    return track.info.kind == TrackKind::object && std::ranges::any_of(track.changes, [](const Change& change) {
             return change.to.diffuse > 0 || (change.samples_left() > 0 && change.from.diffuse > 0);
           });
  });
}

double SceneMixer::level_of(const TrackInfo& track, const Placement& placement) const {
  const double diffuse = track.kind == TrackKind::object ? std::clamp(placement.diffuse, 0.0, 1.0) : 0;
  return placement.gain * std::sqrt(share_ == Share::diffuse ? diffuse : 1 - diffuse);
}

std::span<const float> SceneMixer::gains_for(Placement placement, const Listener& listener, Memory& memory) {
  placement.gain = 1;
  placement.diffuse = 0;
  for (const KnownGains& known : memory.known) {
    if (known.valid && known.placement == placement && known.viewpoint == listener.viewpoint()) {
      return known.gains;
    }
  }
  KnownGains& known = memory.known[memory.oldest];
  memory.oldest = (memory.oldest + 1) % memory.known.size();
  known.valid = true;
  known.placement = placement;
  known.viewpoint = listener.viewpoint();
  std::ranges::fill(known.gains, 0.0F);
  calculator_->calculate(memory.track, placement, listener, known.gains);
  return known.gains;
}

void SceneMixer::gains_at(const Stretch& stretch, float progress, double view_progress, Memory& memory,
                          std::vector<float>& gains) {
  gains.assign(memory.known.front().gains.size(), 0.0F);
  for (const bool arrived : {false, true}) {
    const Placement& placement = arrived ? *stretch.to : *stretch.from;
    const double level = level_of(memory.track, placement) * (arrived ? progress : 1 - progress);
    for (const bool turned : {false, true}) {
      if (const double weight = level * (turned ? view_progress : 1 - view_progress); weight != 0) {
        add_scaled(gains_for(placement, turned ? listener_ : last_listener_, memory), static_cast<float>(weight),
                   gains);
      }
    }
  }
}

void SceneMixer::flush(MutableAudioView output) {
  if (!batch_.inputs.empty()) {
    add_matrix(batch_.inputs, batch_.gains, batch_.ramped ? batch_.slopes : std::span<const float>(),
               output.slice(batch_.offset, batch_.samples));
  }
  batch_.inputs.clear();
  batch_.gains.clear();
  batch_.slopes.clear();
}

void SceneMixer::mix(const Track& track, const Stretch& stretch, MutableAudioView output) {
  const size_t row = output.channels;
  for (int channel = 0; channel < track.audio.channels; ++channel) {
    const auto input = track.audio[channel].subspan(stretch.offset, stretch.samples);
    const auto first = std::span(first_gains_).subspan(channel * row, row);
    const auto next = std::span(next_gains_).subspan(channel * row, row);
    size_t reached = 0;
    for (size_t out = 0; out < row; ++out) {
      reached += first[out] != 0 || next[out] != 0 ? 1 : 0;
    }
    if (3 * reached <= row) {
      for (int out = 0; reached > 0 && out < output.channels; ++out) {
        add_ramped(input, first[out], next[out], output[out].subspan(stretch.offset));
      }
      continue;
    }
    const bool ramped = !std::ranges::equal(first, next);
    if (batch_.offset != stretch.offset || batch_.samples != stretch.samples || batch_.ramped != ramped ||
        batch_.inputs.size() == most_batched) {
      flush(output);
    }
    batch_.offset = stretch.offset;
    batch_.samples = stretch.samples;
    batch_.ramped = ramped;
    batch_.inputs.push_back(input.data());
    batch_.gains.insert(batch_.gains.end(), first.begin(), first.end());
    for (size_t out = 0; ramped && out < row; ++out) {
      batch_.slopes.push_back((next[out] - first[out]) / static_cast<float>(stretch.samples));
    }
  }
}

void SceneMixer::pass_over(const Frame& frame) {
  const Listener now(frame.viewpoint.value_or(Viewpoint{}));
  last_listener_ = next_position_ == frame.position ? listener_ : now;
  listener_ = now;
  next_position_ = frame.end();
}

void SceneMixer::render(const Frame& frame, MutableAudioView output) {
  pass_over(frame);
  silence(output);
  memories_.resize(std::max(memories_.size(), frame.tracks.size()));
  batch_.inputs.reserve(most_batched);
  batch_.gains.reserve(most_batched * output.channels);
  batch_.slopes.reserve(most_batched * output.channels);
  const bool moving = last_listener_.viewpoint() != listener_.viewpoint();
  const auto view_progress = [&](int offset) { return moving ? static_cast<double>(offset) / frame.samples : 1; };
  for (size_t index = 0; index < frame.tracks.size(); ++index) {
    const Track& track = frame.tracks[index];
    Memory& memory = memories_[index];
    if (memory.known.front().gains.empty() || !is_alike(memory.track, track.info)) {
      memory.track = track.info;
      for (KnownGains& known : memory.known) {
        known.valid = false;
        known.gains.resize(static_cast<size_t>(track.info.channels()) * output.channels);
      }
    }
    for_each_stretch(track, [&](const Stretch& stretch) {
      gains_at(stretch, stretch.first_progress, view_progress(stretch.offset), memory, first_gains_);
      gains_at(stretch, stretch.next_progress, view_progress(stretch.offset + stretch.samples), memory, next_gains_);
      mix(track, stretch, output);
    });
  }
  flush(output);
}

}  // namespace oa
