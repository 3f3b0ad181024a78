#include <objectaudio/render/core/gain_tracker.hpp>

namespace oa {
namespace {

/// True if two tracks would get the same gains from the same placement.
bool gives_same_gains(const TrackInfo& one, const TrackInfo& other) {
  return one.kind == other.kind && one.field == other.field && one.field_radius_m == other.field_radius_m &&
         one.bed == other.bed && one.details == other.details;
}

}  // namespace

void GainTracker::advance(const Frame& frame) {
  crossfades_.advance(frame);
  caches_.resize(std::max(caches_.size(), frame.tracks.size()));
}

GainTracker::Cache& GainTracker::cache_for(size_t index, const TrackInfo& track) {
  Cache& cache = caches_[index];
  if (cache.cached.front().gains.empty() || !gives_same_gains(cache.track, track)) {
    cache.track = track;
    for (CachedGains& cached : cache.cached) {
      cached.valid = false;
      cached.gains.resize(static_cast<size_t>(track.channels()) * outputs());
    }
  }
  return cache;
}

std::span<const float> GainTracker::gains_for(const Placement& placement, const Listener& listener, Cache& cache) {
  for (size_t age = 0; age < (crossfades_.viewpoint_changes() ? cache.cached.size() : 2); ++age) {
    const CachedGains& cached = cache.cached[(cache.newest - age) % cache.cached.size()];
    if (cached.valid && cached.placement.position == placement.position &&
        cached.placement.extent == placement.extent && cached.placement.orientation == placement.orientation &&
        cached.placement.modifiers == placement.modifiers && cached.viewpoint == listener.viewpoint()) {
      return cached.gains;
    }
  }
  CachedGains& cached = cache.cached[++cache.newest % cache.cached.size()];
  cached.valid = true;
  cached.placement.position = placement.position;
  cached.placement.extent = placement.extent;
  cached.placement.orientation = placement.orientation;
  cached.placement.modifiers = placement.modifiers;
  cached.viewpoint = listener.viewpoint();
  std::ranges::fill(cached.gains, 0.0F);
  calculator_->calculate(cache.track, cached.placement, listener, cached.gains);
  return cached.gains;
}

GainTracker::Ends GainTracker::find_gains(const Track& track, const Stretch& stretch, SignalPart signal_part,
                                          Cache& cache) {
  const size_t size = cache.cached.front().gains.size();
  first_gains_.resize(size);
  next_gains_.resize(size);
  // If one set of gains at a level of 1 makes up an end of the stretch, it is returned straight from the cache. That is
  // unsafe while the viewpoint changes, because a later lookup could overwrite the entry.
  const bool cache_is_stable = !crossfades_.viewpoint_changes();
  std::array<std::span<const float>, 2> ends;
  const auto add = [&](std::span<const float> gains, float level, std::span<const float>& end, std::span<float> sum) {
    if (level == 0) {
      return;
    }
    if (end.empty() && level == 1 && cache_is_stable) {
      end = gains;
      return;
    }
    if (end.empty()) {
      std::ranges::transform(gains, sum.begin(), [level](float gain) { return level * gain; });
    } else {
      std::ranges::transform(gains, end, sum.begin(),
                             [level](float gain, float other) { return level * gain + other; });
    }
    end = sum;
  };
  crossfades_.for_each_part(
      track, stretch, signal_part,
      [&](const Placement& placement, const Listener& listener, float first_level, float next_level) {
        const std::span<const float> gains = gains_for(placement, listener, cache);
        add(gains, first_level, ends[0], first_gains_);
        add(gains, next_level, ends[1], next_gains_);
      });
  for (size_t end = 0; end < ends.size(); ++end) {
    if (std::vector<float>& sum = end == 0 ? first_gains_ : next_gains_; ends[end].empty()) {
      std::ranges::fill(sum, 0.0F);
      ends[end] = sum;
    }
  }
  return {ends[0], ends[1]};
}

}  // namespace oa
