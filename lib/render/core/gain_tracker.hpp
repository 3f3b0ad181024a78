// Gives each track's gains at both ends of each stretch of a frame, with crossfades and levels included. It caches
// recent results, so the GainCalculator is called only when a placement or the viewpoint is new. The direct and
// the diffuse part of an object differ only in level, so one call serves both.

#pragma once

#include <array>
#include <memory>
#include <vector>

#include <objectaudio/render/core/crossfades.hpp>
#include <objectaudio/render/core/gain_calculator.hpp>

namespace oa {

class GainTracker {
 public:
  /// A track's gains at a stretch's first sample and one past its last. Each has a row of `outputs()` values for each
  /// channel. When the gains are constant, both are often the same span, which allows a faster path.
  struct Ends {
    std::span<const float> first;
    std::span<const float> next;
  };

  explicit GainTracker(std::shared_ptr<GainCalculator> calculator) : calculator_(std::move(calculator)) {}

  int outputs() const { return calculator_->outputs(); }

  /// Call once for every frame, before `follow` is called for the frame's tracks.
  void advance(const Frame& frame);
  void reset() { crossfades_.reset(); }

  /// Calls `action(stretch, gains_of)` for each stretch of the track `frame.tracks[index]`. `gains_of(signal_part)`
  /// returns the `Ends` for that part of the track's sound, which are valid until it is called again.
  template <class Action>
  void follow(const Frame& frame, size_t index, Action action) {
    const Track& track = frame.tracks[index];
    Cache& cache = cache_for(index, track.info);
    for_each_stretch(track, [&](const Stretch& stretch) {
      action(stretch, [&](SignalPart signal_part) { return find_gains(track, stretch, signal_part, cache); });
    });
  }

 private:
  struct CachedGains {
    bool valid = false;
    Placement placement;
    Viewpoint viewpoint;
    std::vector<float> gains;
  };
  /// A ring of one track's most recent gains. Caching pays because one crossfade usually starts where the last ended.
  /// Four entries suffice, since a stretch uses at most two placements and two viewpoints.
  struct Cache {
    TrackInfo track;
    std::array<CachedGains, 4> cached;
    size_t newest = 0;
  };

  Cache& cache_for(size_t index, const TrackInfo& track);
  std::span<const float> gains_for(const Placement& placement, const Listener& listener, Cache& cache);
  Ends find_gains(const Track& track, const Stretch& stretch, SignalPart signal_part, Cache& cache);

  std::shared_ptr<GainCalculator> calculator_;
  Crossfades crossfades_;
  std::vector<Cache> caches_;
  std::vector<float> first_gains_;
  std::vector<float> next_gains_;
};

}  // namespace oa
