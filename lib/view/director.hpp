// An automatic camera operator, which pans, tilts and zooms to follow a match from its located kicks. ball_tracker.hpp
// says where the ball is, and shot_planner.hpp how the camera moves. The camera stays in its place.
#pragma once

#include <objectaudio/space/view_path.hpp>
#include <objectaudio/view/ball_tracker.hpp>
#include <objectaudio/view/shot_planner.hpp>

namespace oa {

inline constexpr double default_look_ahead_s = 2;
/// The director plans no farther ahead than this, so a longer look-ahead gains almost nothing.
inline constexpr double full_look_ahead_s = ShotPlanner::planned_steps * ShotPlanner::step_s;

class Director {
 public:
  Director();

  /// Notes an event. Only located kicks count, and a kick's second record does no harm.
  void add(const Event& event, int rate_hz) { ball_.add(event, rate_hz); }

  /// Returns `camera` as it is aimed and zoomed at `time_s`, with a field of view of `screen_width_deg` if it has none.
  /// Only kicks before `time_s + look_ahead_s` are used, and all of those should have been added. The result then does
  /// not depend on how often this is called. The first call, and one with an earlier time than the last, opens on the
  /// play; until a kick is known, the view moves with `camera`, and it then eases away from there.
  Viewpoint view_at(double time_s, const Viewpoint& camera, double look_ahead_s);

  /// Makes the view leave `view` smoothly from `time_s` on, as when following takes over from a person.
  void take_over(double time_s, const Viewpoint& view);
  /// Makes the next view open on the play at once, as after a cut to another camera.
  void cut() { step_.reset(); }
  /// Forgets the kicks that are long before `time_s`. Call it instead of `view_at` while the view is not wanted.
  void stand_by(double time_s);
  /// Forgets everything, as after a seek.
  void reset();

 private:
  void find_subjects(Vec3 camera_m, double now_s, double look_ahead_s);
  void open(int64_t step, const Viewpoint& camera, double look_ahead_s);

  BallTracker ball_;
  ShotPlanner planner_;
  std::optional<int64_t> step_;  ///< The planner's present step. Step 0 starts at time 0.
  bool awaits_kick_ = true;      ///< While no kick is known, the planner is not in use.
  std::vector<ShotSubject> subjects_;
};

}  // namespace oa
