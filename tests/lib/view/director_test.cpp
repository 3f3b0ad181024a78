// Tests the director: that it keeps the kicks in the picture, moves as an operator would, and is not misled.

#include <gtest/gtest.h>

#include <objectaudio/dsp/random.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/picture.hpp>
#include <objectaudio/view/director.hpp>

#include "support/screen_point.hpp"

namespace oa::test {
namespace {

constexpr int director_rate_hz = 48000;
constexpr Viewpoint main_stand{{0, -48, 10}};

void add_sound(std::vector<Event>& play, double time_s, double x_m, double y_m, double error_m = 0.5,
               const char* type = "kick") {
  play.push_back({.id = play.size() + 1,
                  .type = type,
                  .start = to_samples(time_s, director_rate_hz),
                  .confidence = 1,
                  .location = Location{{x_m, y_m, 0}, error_m}});
}

/// A kick every second for 30 s, within a metre of one place.
std::vector<Event> play_at(double x_m, double error_m = 0.5) {
  std::vector<Event> play;
  for (int second = 0; second < 30; ++second) {
    add_sound(play, second + 0.3, x_m + std::sin(7 * second), std::cos(5 * second), error_m);
  }
  return play;
}

/// Five minutes of passes from 5 to 35 m long, at 8 to 25 m/s, each followed by a touch of up to a second.
std::vector<Event> passing_play() {
  Random random(3);
  std::vector<Event> play;
  Vec3 ball_m;
  for (double time_s = 1; time_s < 300;) {
    const Vec3 next_m = ball_m + unit_vector({random.uniform(-180, 180)}) * random.uniform(5, 35);
    if (std::abs(next_m.x) < 52 && std::abs(next_m.y) < 34) {
      add_sound(play, time_s, ball_m.x, ball_m.y);
      time_s += distance(ball_m, next_m) / random.uniform(8, 25) + random.uniform(0, 1);
      ball_m = next_m;
    }
  }
  return play;
}

/// The path that the director takes, when it learns of each event `look_ahead_s` before its time.
ViewPath followed(std::vector<Event> play, double to_s, double look_ahead_s = default_look_ahead_s,
                  const Viewpoint& camera = main_stand) {
  constexpr double interval_s = 0.1;
  std::ranges::stable_sort(play, {}, &Event::start);
  Director director;
  ViewPath path;
  auto next = play.begin();
  for (int index = 0; index <= std::ceil(to_s / interval_s); ++index) {
    const double time_s = index * interval_s;
    for (; next != play.end() && to_seconds(next->start, director_rate_hz) < time_s + look_ahead_s; ++next) {
      director.add(*next, director_rate_hz);
    }
    const Viewpoint view = director.view_at(time_s, camera, look_ahead_s);
    path.add(time_s, {.yaw_deg = view.orientation.yaw_deg,
                      .pitch_deg = view.orientation.pitch_deg,
                      .zoom = view.zoom,
                      .fov_deg = view.fov_deg});
  }
  return path;
}

Shot shot_on(const ViewPath& path, double time_s) {
  const Viewpoint view = path.at(time_s).replacing({});
  return {view.orientation.yaw_deg, view.orientation.pitch_deg, Pinhole(view).width_deg()};
}

bool is_in_picture(const ViewPath& path, const Event& kick, const Viewpoint& camera = main_stand) {
  const Viewpoint view = path.at(to_seconds(kick.start, director_rate_hz)).replacing(camera);
  const auto point =
      screen_point_of(Pinhole(view), Axes::of(view.orientation).to_local(kick.location->place_m - view.place_m));
  return point && std::abs(point->x) <= 1 && std::abs(point->y) <= 9.0 / 16;
}

/// The range of yaws between two times.
double swing_deg(const ViewPath& path, int from_s, int to_s) {
  std::vector<double> yaws_deg;
  for (int tenth = 10 * from_s; tenth <= 10 * to_s; ++tenth) {
    yaws_deg.push_back(shot_on(path, tenth / 10.0).yaw_deg);
  }
  return std::ranges::max(yaws_deg) - std::ranges::min(yaws_deg);
}

TEST(HingeLeastSquares, CountsAHingeOnlyWhileItIsPositive) {
  // (x - 4)² + (y - x)² + 3 max(0, y - limit)², where x is unknown 1 and y is unknown 2.
  for (const auto& [limit, x, y] : {std::tuple{9.0, 4.0, 4.0}, {-3.0, 1.0, -2.0}}) {
    std::vector<HingeLeastSquares::Residual> residuals = {
        {0, {0, 1}, -4, 1}, {0, {0, -1, 1}, 0, 1}, {0, {0, 0, 1}, -limit, 3, true}};
    for (size_t rest = 3; rest < HingeLeastSquares::band; ++rest) {
      residuals.push_back({.weight = 1});
      residuals.back().factors[rest] = 1;
    }
    std::array<double, HingeLeastSquares::band> unknowns{7, -20, 20};
    HingeLeastSquares(unknowns.size()).minimise(residuals, 1, unknowns);
    EXPECT_EQ(unknowns[0], 7);
    EXPECT_NEAR(unknowns[1], x, 1e-9);
    EXPECT_NEAR(unknowns[2], y, 1e-9);
  }
}

TEST(Director, HoldsNineKicksInTenInAPicture45DegreesWideThoughOneInTenIsUnheard) {
  const std::vector<Event> play = passing_play();
  std::vector<Event> heard;
  std::ranges::copy_if(play, std::back_inserter(heard), [](const Event& kick) { return kick.id % 10 != 0; });
  const ViewPath path = followed(heard, 300);
  EXPECT_GT(std::ranges::count_if(play, [&](const Event& kick) { return is_in_picture(path, kick); }),
            0.9 * static_cast<double>(play.size()));
  double sum_deg = 0;
  for (int second = 0; second < 300; ++second) {
    sum_deg += shot_on(path, second).width_deg;
  }
  EXPECT_LT(sum_deg / 300, 45);
}

TEST(Director, KeepsToItsSpeedsAndAccelerationsInWildPlay) {
  std::vector<Event> play;
  for (int index = 0; index < 60; ++index) {
    add_sound(play, 0.7 * index, index % 6 < 3 ? 50 : -50, index % 4 < 2 ? -33 : 30, index % 7 == 0 ? 80 : 0.5);
  }
  for (const double look_ahead_s : {0.0, 0.3, 2.0}) {
    const ViewPath path = followed(play, 45, look_ahead_s);
    EXPECT_GT(swing_deg(path, 0, 45), 40);
    for (int tenth = 1; tenth < 450; ++tenth) {
      for (const auto axis : {&Shot::yaw_deg, &Shot::pitch_deg, &Shot::width_deg}) {
        const auto at = [&](int offset) { return shot_on(path, (tenth + offset) / 10.0).*axis; };
        ASSERT_LE(std::abs(at(1) - at(0)) * 10, ShotPlanner::max_speed.*axis + 1e-6);
        ASSERT_LE(std::abs(at(1) - 2 * at(0) + at(-1)) * 100, ShotPlanner::max_acceleration.*axis + 1e-6);
      }
    }
  }
}

TEST(Director, RestsWhileThePlayStaysInOnePlace) {
  for (const double look_ahead_s : {0.0, 2.0}) {
    const ViewPath path = followed(play_at(-30), 30, look_ahead_s);
    EXPECT_NEAR(shot_on(path, 20).yaw_deg, degrees(std::atan2(30, 48)), 4);
    EXPECT_LT(swing_deg(path, 10, 25), 1) << look_ahead_s;
  }
}

TEST(Director, IsNotThrownByAFalseKickOrAWhistle) {
  for (const double look_ahead_s : {0.0, 2.0}) {
    for (const double time_s : {15.35, 15.8, 16.25}) {
      std::vector<Event> play = play_at(-30);
      add_sound(play, time_s, 40, 10);
      add_sound(play, 19.8, -5, -20, 0.5, "whistle");
      EXPECT_LT(swing_deg(followed(play, 30, look_ahead_s), 10, 25), 1.5) << look_ahead_s << " " << time_s;
    }
  }
}

TEST(Director, GoesWithThePlayWhenASecondKickConfirmsIt) {
  std::vector<Event> play = play_at(-30);
  for (Event& kick : std::span(play).subspan(15)) {
    kick.location->place_m.x += 70;
  }
  EXPECT_TRUE(is_in_picture(followed(play, 30), play[17]));
  EXPECT_TRUE(is_in_picture(followed(play, 30, 0), play[19]));
}

TEST(Director, FollowsImpactsAndSoundsThatStateNoConfidence) {
  std::vector<Event> play;
  for (int second = 0; second < 10; ++second) {
    add_sound(play, second, 8 * second - 36, 0, 0.5, "impact");
    play.back().confidence = 0;
  }
  const ViewPath path = followed(play, 10);
  EXPECT_TRUE(std::ranges::all_of(play, [&](const Event& hit) { return is_in_picture(path, hit); }));
}

TEST(Director, WidensForVagueKicksAndInASilence) {
  const ViewPath sure = followed(play_at(0), 60);
  const double tight_deg = shot_on(sure, 20).width_deg;
  EXPECT_LT(tight_deg, 40);
  EXPECT_GT(shot_on(followed(play_at(0, 40), 30), 20).width_deg, tight_deg + 15);
  EXPECT_GT(shot_on(sure, 55).width_deg, tight_deg + 25);
}

TEST(Director, KnowsNothingBeyondItsLookAhead) {
  std::vector<Event> play = play_at(0);
  play.resize(10);
  std::vector<Event> longer = play;
  add_sound(longer, 12.1, 40, 0);
  for (const double look_ahead_s : {0.0, 2.0}) {
    const ViewPath without = followed(play, 20, look_ahead_s);
    const ViewPath with = followed(longer, 20, look_ahead_s);
    EXPECT_EQ(with.at(12 - look_ahead_s), without.at(12 - look_ahead_s));
    EXPECT_LT(shot_on(with, 14 - look_ahead_s).yaw_deg, shot_on(without, 14 - look_ahead_s).yaw_deg - 10);
  }
}

TEST(Director, TakesTheSamePathHoweverOftenItIsAsked) {
  const std::vector<Event> play = passing_play();
  const ViewPath path = followed(play, 30);
  Director director;
  for (const Event& kick : std::span(play).first(40)) {
    director.add(kick, director_rate_hz);
    director.add(kick, director_rate_hz);
  }
  for (int index = 0; index < 40; ++index) {
    const Viewpoint view = director.view_at(0.7 * index, main_stand, default_look_ahead_s);
    EXPECT_NEAR(view.orientation.yaw_deg, shot_on(path, 0.7 * index).yaw_deg, 1e-6);
    EXPECT_EQ(view.place_m, main_stand.place_m);
  }
}

TEST(Director, FollowsAcrossTheRearOfACameraOnTheFarSide) {
  constexpr Viewpoint far_side{{0, 48, 10}, {180}, 1, 90};
  std::vector<Event> play;
  for (int second = 0; second < 30; ++second) {
    add_sound(play, second, 30 * std::sin(0.4 * second), 0);
  }
  const ViewPath path = followed(play, 30, default_look_ahead_s, far_side);
  EXPECT_TRUE(std::ranges::all_of(play, [&](const Event& kick) { return is_in_picture(path, kick, far_side); }));
  EXPECT_EQ(path.at(10).fov_deg, 90);
}

TEST(Director, KeepsTheCamerasViewUntilThereIsAKick) {
  const Shot shot = shot_on(followed({}, 10, 2, {{}, {20, -5}, 1, 70}), 9);
  EXPECT_NEAR(shot.yaw_deg, 20, 1e-9);
  EXPECT_NEAR(shot.pitch_deg, -5, 1e-9);
  EXPECT_NEAR(shot.width_deg, 70, 1e-9);
}

}  // namespace
}  // namespace oa::test
