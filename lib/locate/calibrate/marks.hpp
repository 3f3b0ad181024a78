#pragma once

#include <span>
#include <string>
#include <vector>

#include <objectaudio/locate/calibrate/sound_store.hpp>

/// Marks: sounds whose places are known. Sound alone fixes an array's shape, but not where it stands on the pitch.
namespace oa {

/// A sound that was made at a known place, such as a kick from the centre spot.
struct Mark {
  /// People read times off a player, in whole seconds.
  static constexpr double time_slack_s = 1;
  /// A mark is dropped from the sound store last, so their number is well under its capacity.
  static constexpr size_t max_count = 100;

  double time_s = 0;
  Vec3 place_m;  ///< Its height is not used.

  bool operator==(const Mark&) const = default;
};

struct MarkOutcome {
  enum class Status : uint8_t {
    waiting,      ///< Its time has not come.
    used,         ///< It is matched to a sound.
    no_sound,     ///< Nothing was located at its time.
    too_far,      ///< What was located then lies further away than any error of the rig explains.
    contradicts,  ///< Its distance from another mark is not that between their sounds.
  };

  Mark mark;
  Status status = Status::waiting;
  Vec3 sound_m;      ///< Where its sound was located without any mark.
  size_t sound = 0;  ///< That sound's index in the store.
  size_t rival = 0;  ///< The index of the mark that it contradicts.
};

/// Matches the marks up to `until_s` to sounds that were fitted without them. Of marks that contradict each other,
/// those with the most contradictions are left out. `farthest_m` is the most that the rig's errors can move a sound.
void match_marks(std::span<const StoredSound> sounds, double until_s, double farthest_m, std::span<MarkOutcome> marks);

/// What a used mark says of its sound's place.
Hint known_place(const Mark& mark);

/// Why a mark was not used, and what to do, for the user. It is empty for a mark that was.
std::string mark_warning(std::span<const MarkOutcome> marks, size_t index);

}  // namespace oa
