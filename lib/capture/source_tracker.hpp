#pragma once

#include <objectaudio/capture/particle_filter.hpp>

namespace oa {

/// A source in one frame.
struct TrackedSource {
  uint64_t id = 0;
  Vec3 place_m;  ///< At the frame's end.
  double error_m = 0;
  bool last = false;
};

/// Follows sources from frame to frame, and sees to their births and deaths. It tells of each frame some frames later,
/// which does for the paper's backward pass: a source is there from before its first sound, on a smoothed path.
class SourceTracker {
 public:
  static constexpr size_t most_sources = 16;
  static constexpr int look_ahead_frames = 20;

  SourceTracker(double frame_s, uint64_t seed);

  /// Of the frame that has just ended, counted from 0. `sensitivity` is from 0 to 1.
  void add_frame(std::span<const Sighting> sightings, double sensitivity);
  /// Each frame once, in turn, and at most the look-ahead behind. They last until the next call.
  std::span<const TrackedSource> sources_in(int64_t frame);

 private:
  static constexpr int memory_frames = 64;

  struct Source {
    ParticleFilter filter;
    std::array<Vec3, memory_frames> places_m;
    std::array<float, memory_frames> weights{};
    int64_t first_frame = 0;
    int64_t last_seen = 0;
    int64_t last_frame = INT64_MAX;
    double belief = 0;
    double error_m = 0;
    Vec3 drift_m_s;
    bool confirmed = false;
    uint64_t id = 0;  ///< Once it has been told of.

    bool rests() const;
    /// Whether its last frame has been set.
    bool ends() const { return last_frame != INT64_MAX; }
  };

  void associate(std::span<const Sighting> sightings);
  void follow(Source& source, std::span<const Sighting> sightings, std::span<const float> chances, double needed);
  void end_doubles();
  Vec3 smoothed(const Source& source, int64_t frame) const;

  double frame_s_;
  Random random_;
  int64_t frame_ = -1;
  uint64_t last_id_ = 0;
  std::vector<Source> sources_;
  AudioBuffer chances_;  ///< For each source, that each sighting is its.
  std::vector<TrackedSource> told_;
};

}  // namespace oa
