#pragma once

#include <span>
#include <vector>

#include <objectaudio/simulate/sounds.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// The crowd's answer to a shot.
struct Roar {
  double time_s = 0;
  double duration_s = 0;
  double rise_db = 0;
  Vec3 shot_m;
  bool goal = false;  ///< Or a near miss.
};

/// What the crowd's pressure is multiplied by.
double roar_gain(std::span<const Roar> roars, double time_s);

/// A match needs this long for each goal, which comes with a near miss.
inline constexpr double seconds_per_goal = 60;

/// Writes attacks into a match's play: some end in a goal, a whistle and a kick-off, and as many in a near miss.
/// Throws SettingsError if it is too short for them.
std::vector<Roar> add_goals(const Area& area, double duration_s, int goals, uint64_t seed,
                            std::vector<SimulatedSound>& sounds);

}  // namespace oa
