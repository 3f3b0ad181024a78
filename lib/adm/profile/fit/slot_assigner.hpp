// Gives the tracks of a scene their slots in a profile's channels (slot_plan.hpp) as they come, and takes the slots
// back as they go. For a field or a bed, it also chooses the loudspeaker feeds that carry it (bed_fit.hpp).
#pragma once

#include <objectaudio/adm/profile/fit/bed_fit.hpp>
#include <objectaudio/adm/profile/fit/losses.hpp>
#include <objectaudio/adm/profile/fit/slot_plan.hpp>
#include <objectaudio/render/core/scene_mixer.hpp>

namespace oa {

class SlotAssigner {
 public:
  /// `plan` and `losses` must outlive it.
  SlotAssigner(AdmProfile profile, SlotPlan& plan, Losses& losses) : profile_(profile), plan_(plan), losses_(losses) {}
  SlotAssigner(const SlotAssigner&) = delete;
  SlotAssigner& operator=(const SlotAssigner&) = delete;
  ~SlotAssigner() = default;

  struct ActiveTrack {
    TrackInfo info;
    bool current = false;
    std::optional<BedFit> fit;                 ///< For a field or a bed.
    std::optional<SceneMixer> carrier_mixer;   ///< Renders a field or a rotated bed to the feeds of `fit`.
    std::vector<std::optional<size_t>> slots;  ///< For an object, or for each feed. Unset while there is no room.
    std::optional<size_t> bed_slot;
  };

  /// Follows the tracks of the frame that starts at `position` of the output. Returns how many channels they lack.
  int follow(const Frame& frame, const Listener& listener, int64_t position);
  /// Returns null for a track that has not been heard yet.
  ActiveTrack* find(uint64_t track_id);

 private:
  bool is_heard(const Track& track) const;
  void release(ActiveTrack& active);
  void choose_feeds(const Track& track, ActiveTrack& active);
  int acquire(const Track& track, ActiveTrack& active);

  AdmProfile profile_;
  SlotPlan& plan_;
  Losses& losses_;
  std::map<uint64_t, ActiveTrack> active_;
  std::map<const Layout*, std::shared_ptr<GainCalculator>> carrier_gains_;
  Listener listener_;  ///< At the end of the present frame.
  int64_t position_ = 0;
};

}  // namespace oa
