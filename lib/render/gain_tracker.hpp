#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include <objectaudio/render/gain_calculator.hpp>
#include <objectaudio/scene/frame.hpp>

namespace oa {

/// The part of each track that is meant.
enum class Share : uint8_t { direct, diffuse, both };

bool has_diffuse_sound(const Frame& frame);

/// Takes a track's crossfades apart into steady placements. Where a frame follows one with another viewpoint, it
/// crossfades from that over its length too.
class Crossfades {
 public:
  explicit Crossfades(Share share) : share_(share) {}

  /// Every frame comes here, before its tracks.
  void advance(const Frame& frame);
  void reset() { next_position_.reset(); }
  /// Whether this frame has two viewpoints.
  bool turns() const { return moving_; }

  /// Calls `action(placement, listener, first_level, next_level)` for each part of what is heard in a stretch.
  template <class Action>
  void for_each_part(const Track& track, const Stretch& stretch, Action action) const {
    const double first_turn = view_progress(stretch.offset);
    const double next_turn = view_progress(stretch.offset + stretch.samples);
    for (const bool arrived : {false, true}) {
      const Placement& placement = arrived ? *stretch.to : *stretch.from;
      const double level = level_of(track.info, placement);
      for (const bool turned : {false, true}) {
        const double first = level * weight(arrived, stretch.first_progress) * weight(turned, first_turn);
        const double next = level * weight(arrived, stretch.next_progress) * weight(turned, next_turn);
        if (first != 0 || next != 0) {
          action(placement, turned ? listener_ : last_listener_, static_cast<float>(first), static_cast<float>(next));
        }
      }
    }
  }

 private:
  static double weight(bool at_end, double progress) { return at_end ? progress : 1 - progress; }
  double view_progress(int offset) const { return moving_ ? static_cast<double>(offset) / samples_ : 1; }
  double level_of(const TrackInfo& track, const Placement& placement) const;

  Share share_;
  std::optional<int64_t> next_position_;
  Listener last_listener_;
  Listener listener_;
  bool moving_ = false;
  int samples_ = 1;
};

/// Follows each track's gains through the frames of a scene, and asks a calculator only for those that are new.
class GainTracker {
 public:
  GainTracker(std::shared_ptr<GainCalculator> calculator, Share share)
      : calculator_(std::move(calculator)), crossfades_(share) {}

  int outputs() const { return calculator_->outputs(); }

  /// Every frame comes here, before its tracks.
  void advance(const Frame& frame);
  void reset() { crossfades_.reset(); }

  /// Calls `action(stretch, first_gains, next_gains)` along one of the frame's tracks. The gains have a row of
  /// `outputs()` for each channel. Steady ones are mostly the same span.
  template <class Action>
  void follow(const Frame& frame, size_t index, Action action) {
    const Track& track = frame.tracks[index];
    Memory& memory = memory_for(index, track.info);
    for_each_stretch(track, [&](const Stretch& stretch) {
      const auto [first, next] = find_gains(track, stretch, memory);
      action(stretch, first, next);
    });
  }

 private:
  struct KnownGains {
    bool valid = false;
    Placement placement;
    Viewpoint viewpoint;
    std::vector<float> gains;
  };
  /// The end of one crossfade is usually the start of the next. Two placements by two viewpoints are the most in use.
  struct Memory {
    TrackInfo track;
    std::array<KnownGains, 4> known;
    size_t newest = 0;
  };

  Memory& memory_for(size_t index, const TrackInfo& track);
  std::span<const float> gains_for(const Placement& placement, const Listener& listener, Memory& memory);
  std::array<std::span<const float>, 2> find_gains(const Track& track, const Stretch& stretch, Memory& memory);

  std::shared_ptr<GainCalculator> calculator_;
  Crossfades crossfades_;
  std::vector<Memory> memories_;
  std::vector<float> first_gains_;
  std::vector<float> next_gains_;
};

}  // namespace oa
