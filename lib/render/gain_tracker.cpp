#include <objectaudio/dsp/mixing.hpp>
#include <objectaudio/render/gain_tracker.hpp>

namespace oa {
namespace {

/// As far as the gains go.
bool is_alike(const TrackInfo& one, const TrackInfo& other) {
  return one.kind == other.kind && one.field == other.field && one.field_radius_m == other.field_radius_m &&
         one.bed == other.bed;
}

}  // namespace

bool has_diffuse_sound(const Frame& frame) {
  return std::ranges::any_of(frame.tracks, [](const Track& track) {
    return track.info.kind == TrackKind::object && std::ranges::any_of(track.changes, [](const Change& change) {
             return change.to.diffuse > 0 || (change.samples_left() > 0 && change.from.diffuse > 0);
           });
  });
}

void Crossfades::advance(const Frame& frame) {
  const Listener now(frame.viewpoint.value_or(Viewpoint{}));
  last_listener_ = next_position_ == frame.position ? listener_ : now;
  listener_ = now;
  moving_ = last_listener_.viewpoint() != listener_.viewpoint();
  samples_ = frame.samples;
  next_position_ = frame.end();
}

double Crossfades::level_of(const TrackInfo& track, const Placement& placement) const {
  const double diffuse = track.kind == TrackKind::object ? std::clamp(placement.diffuse, 0.0, 1.0) : 0;
  return placement.gain *
         ((share_ != Share::diffuse ? std::sqrt(1 - diffuse) : 0) + (share_ != Share::direct ? std::sqrt(diffuse) : 0));
}

void GainTracker::advance(const Frame& frame) {
  crossfades_.advance(frame);
  memories_.resize(std::max(memories_.size(), frame.tracks.size()));
}

GainTracker::Memory& GainTracker::memory_for(size_t index, const TrackInfo& track) {
  Memory& memory = memories_[index];
  if (memory.known.front().gains.empty() || !is_alike(memory.track, track)) {
    memory.track = track;
    for (KnownGains& known : memory.known) {
      known.valid = false;
      known.gains.resize(static_cast<size_t>(track.channels()) * outputs());
    }
  }
  return memory;
}

std::span<const float> GainTracker::gains_for(Placement placement, const Listener& listener, Memory& memory) {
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

void GainTracker::find_gains(const Track& track, const Stretch& stretch, Memory& memory) {
  first_gains_.assign(memory.known.front().gains.size(), 0.0F);
  next_gains_.assign(first_gains_.size(), 0.0F);
  crossfades_.for_each_part(
      track, stretch, [&](const Placement& placement, const Listener& listener, float first_level, float next_level) {
        const std::span<const float> gains = gains_for(placement, listener, memory);
        add_scaled(gains, first_level, first_gains_);
        add_scaled(gains, next_level, next_gains_);
      });
}

}  // namespace oa
