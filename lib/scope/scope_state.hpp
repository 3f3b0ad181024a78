#pragma once

#include <objectaudio/scene/frame.hpp>

namespace oa {

/// What a picture of a scene shows at one moment: tracks with a meter's ballistics, and the latest events.
class ScopeState {
 public:
  static constexpr double floor_db = -66;
  static constexpr double event_shown_s = 4;

  struct Mark {
    uint64_t id = 0;
    TrackKind kind = TrackKind::object;
    std::string label;
    std::string group;
    Position position;
    double level_db = floor_db;
    bool alive = false;

    /// From 0 at the floor to 1 at full scale.
    double fullness() const { return std::clamp(1 - level_db / floor_db, 0.0, 1.0); }
  };

  struct Sighting {
    Event event;
    double age_s = 0;
  };

  /// Moves on over a stretch of a frame. The stretches follow one another, and may be empty.
  void take(const Frame& frame, int offset, int samples);

  std::span<const Mark> marks() const { return marks_; }
  /// The oldest first. All have a location.
  std::span<const Sighting> sightings() const { return sightings_; }
  const Viewpoint& viewpoint() const { return viewpoint_; }
  const std::optional<Room>& room() const { return room_; }
  /// How far from the origin anything has had a place, eased so that a picture can follow it. 0 if nothing has.
  double reach_m() const { return reach_m_; }

 private:
  void take_track(const Track& track, int offset, int samples);
  void take_events(const Frame& frame, int offset, int samples);
  void note_place(Vec3 place_m);

  RecyclingVector<Mark> marks_;
  RecyclingVector<Sighting> sightings_;
  Viewpoint viewpoint_;
  std::optional<Room> room_;
  double farthest_m_ = 0;
  double reach_m_ = 0;
};

}  // namespace oa
