#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include <objectaudio/dsp/recycling_vector.hpp>
#include <objectaudio/scene/event.hpp>
#include <objectaudio/scene/track.hpp>

namespace oa {

inline constexpr double default_frame_s = 0.02;

/// The space that the scene was recorded in.
struct Room {
  static constexpr size_t max_bands = 32;

  struct Decay {
    double frequency_hz = 0;
    double rt60_s = 0;

    bool operator==(const Decay&) const = default;
  };

  Vec3 size_m;  ///< Zero where unknown.
  Vec3 centre_m;
  std::array<Decay, max_bands> decays{};
  size_t bands = 0;  ///< How many of `decays` are known.

  bool operator==(const Room&) const = default;
};

/// A short stretch of everything that is alive in a scene.
struct Frame {
  int rate_hz = 0;
  int64_t position = 0;  ///< Of its first sample.
  int samples = 0;
  std::optional<Viewpoint> viewpoint;  ///< Without one, the listener is at the origin, facing +y.
  std::optional<Room> room;
  std::optional<double> start_time_s;  ///< The time of day at position 0, for timecode.
  RecyclingVector<Track> tracks;
  RecyclingVector<Event> events;

  int64_t end() const { return position + samples; }

  /// Makes it an empty frame, and keeps the storage of its tracks and events.
  void reset(int new_rate_hz, int64_t new_position, int new_samples) {
    rate_hz = new_rate_hz;
    position = new_position;
    samples = new_samples;
    viewpoint.reset();
    room.reset();
    start_time_s.reset();
    tracks.clear();
    events.clear();
  }
};

/// Takes frames as they are made. A frame's audio lasts only for the call.
class FrameSink {
 public:
  virtual ~FrameSink() = default;
  virtual void take(const Frame& frame) = 0;
};

}  // namespace oa
