#include <algorithm>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/picture.hpp>
#include <objectaudio/view/director.hpp>

namespace oa {
namespace {

/// The importance of the ball's estimated place at one step, beside that of a kick.
constexpr double rolling_importance = 0.03;
/// However near or uncertain the ball is, it is given no more room than this on each side.
constexpr double most_room_deg = 40;
/// After a longer break between two calls, the director opens on the play again and does not plan the time between.
constexpr int64_t most_skipped_steps = 50;

int64_t planner_step_at(double time_s) { return static_cast<int64_t>(std::floor(time_s / ShotPlanner::step_s)); }

Shot shot_of(const Viewpoint& view) {
  return {view.orientation.yaw_deg, view.orientation.pitch_deg, Pinhole(view).width_deg()};
}

ShotSubject subject_of(const BallEstimate& ball, Vec3 camera_m, double now_s, double importance) {
  const Direction direction = direction_of(ball.place_m - camera_m);
  const double half_width_deg = std::min(degrees(std::atan2(ball.radius_m, direction.distance)), most_room_deg);
  // A disc on the ground is foreshortened.
  return {ball.time_s - now_s, direction, half_width_deg,
          half_width_deg * std::abs(std::sin(radians(direction.elevation_deg))), importance * ball.confidence};
}

}  // namespace

Director::Director() { subjects_.reserve(ShotPlanner::planned_steps + BallTracker::max_kicks + 1); }

void Director::reset() {
  ball_.reset();
  step_.reset();
}

void Director::stand_by(double time_s) {
  ball_.update(time_s, time_s);
  step_.reset();
}

void Director::take_over(double time_s, const Viewpoint& view) {
  planner_.rest_on(shot_of(view));
  step_ = planner_step_at(time_s);
  awaits_kick_ = ball_.kicks().empty();
}

void Director::find_subjects(Vec3 camera_m, double now_s, double look_ahead_s) {
  ball_.update(now_s, now_s + look_ahead_s);
  subjects_.clear();
  for (size_t step = 1; step <= ShotPlanner::planned_steps; ++step) {
    if (const auto ball = ball_.at(now_s + static_cast<double>(step) * ShotPlanner::step_s)) {
      subjects_.push_back(subject_of(*ball, camera_m, now_s, rolling_importance));
    }
  }
  for (const BallEstimate& kick : ball_.kicks()) {
    if (kick.time_s >= now_s && kick.time_s <= now_s + full_look_ahead_s) {
      subjects_.push_back(subject_of(kick, camera_m, now_s, 1));
    }
  }
}

void Director::open(int64_t step, const Viewpoint& camera, double look_ahead_s) {
  constexpr double opening_width_deg = 45;
  find_subjects(camera.place_m, static_cast<double>(step) * ShotPlanner::step_s, look_ahead_s);
  awaits_kick_ = subjects_.empty();
  if (!awaits_kick_) {
    const ShotSubject& ball = subjects_.front();
    planner_.rest_on({ball.direction.azimuth_deg, ball.direction.elevation_deg,
                      std::max(opening_width_deg, 2 * ball.half_width_deg)});
    planner_.step(subjects_);
  }
  step_ = step;
}

Viewpoint Director::view_at(double time_s, const Viewpoint& camera, double look_ahead_s) {
  const int64_t step = planner_step_at(time_s);
  if (!step_ || step < *step_ || step > *step_ + most_skipped_steps) {
    open(step, camera, look_ahead_s);
  }
  for (int64_t next = step_.value_or(step) + 1; next <= step; ++next) {
    find_subjects(camera.place_m, static_cast<double>(next) * ShotPlanner::step_s, look_ahead_s);
    if (awaits_kick_ && !subjects_.empty()) {
      awaits_kick_ = false;
      planner_.rest_on(shot_of(camera));
    }
    if (!awaits_kick_) {
      planner_.step(subjects_);
    }
  }
  step_ = step;
  const double fov_deg = camera.fov_deg > 0 ? camera.fov_deg : screen_width_deg;
  if (awaits_kick_) {
    return ViewSettings{.fov_deg = fov_deg}.replacing(camera);
  }
  const Shot shot = planner_.at(time_s / ShotPlanner::step_s - static_cast<double>(step));
  const double width_deg = std::clamp(shot.width_deg, least_fov_deg / most_zoom, most_fov_deg);
  return {camera.place_m,
          {wrap_degrees(shot.yaw_deg), std::clamp(shot.pitch_deg, -90.0, 90.0), camera.orientation.roll_deg},
          std::clamp(zoom_for_width(fov_deg, width_deg), least_zoom, most_zoom),
          fov_deg};
}

}  // namespace oa
