#pragma once

#include <cmath>
#include <functional>
#include <utility>

#include <objectaudio/dsp/mixing.hpp>
#include <objectaudio/dsp/recycling_vector.hpp>
#include <objectaudio/scene/track.hpp>

namespace oa {

/// What a renderer remembers of each track, from when it first comes until its sound has died away.
template <class State>
class TrackStates {
 public:
  /// Null if it has none. It counts as seen in this frame.
  State* find(uint64_t id, int channel = 0) {
    // Tracks keep their order, so the one after the last is nearly always it.
    for (size_t tried = 0; tried < entries_.size(); ++tried) {
      Entry& entry = entries_[next_++ % entries_.size()];
      if (entry.id == id && entry.channel == channel && !entry.seen) {
        entry.seen = true;
        return &entry.state;
      }
    }
    return nullptr;
  }

  /// It may hold what an earlier one left. Other states may move.
  State& add(uint64_t id, int channel = 0) {
    Entry& entry = entries_.append();
    entry.id = id;
    entry.channel = channel;
    entry.seen = true;
    return entry.state;
  }

  /// Ends a frame. `is_over(state, seen)` is called for each, and those that it is true of are forgotten.
  template <class Predicate>
  void sweep(Predicate is_over) {
    entries_.remove_if([&](Entry& entry) { return is_over(entry.state, std::exchange(entry.seen, false)); });
    next_ = 0;
  }

  void clear() { entries_.clear(); }
  bool empty() const { return entries_.empty(); }

 private:
  struct Entry {
    uint64_t id = 0;
    int channel = 0;
    bool seen = false;
    State state;
  };

  RecyclingVector<Entry> entries_;
  size_t next_ = 0;
};

/// Writes a channel of a track, times `level(placement)` along its crossfades.
template <class Level>
void write_at_level(const Track& track, int channel, Level level, std::span<float> to) {
  std::ranges::copy(track.audio[channel], to.begin());
  for_each_stretch(track, [&](const Stretch& stretch) {
    const double from = level(*stretch.from);
    const double goal = level(*stretch.to);
    apply_ramp(to.subspan(stretch.offset, stretch.samples),
               static_cast<float>(std::lerp(from, goal, stretch.first_progress)),
               static_cast<float>(std::lerp(from, goal, stretch.next_progress)));
  });
}

/// The same at its own gain.
inline void write_at_gain(const Track& track, int channel, std::span<float> to) {
  write_at_level(track, channel, std::mem_fn(&Placement::gain), to);
}

}  // namespace oa
