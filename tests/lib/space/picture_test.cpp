// Tests that a viewpoint's field of view ties what is heard to what is seen.

#include <gtest/gtest.h>

#include <objectaudio/space/listener.hpp>
#include <objectaudio/space/picture.hpp>
#include <objectaudio/space/view_path.hpp>

#include "support/screen_point.hpp"

namespace oa::test {
namespace {

TEST(Pinhole, ZoomDividesTheTangentOfHalfTheWidth) {
  EXPECT_NEAR(Pinhole(90, std::sqrt(3)).width_deg(), 60, 1e-9);
  const ScreenPoint point = screen_point_of(Pinhole(90, 2), {-1, 4, 0.5}).value_or(ScreenPoint{});
  EXPECT_NEAR(point.x, -0.5, 1e-12);
  EXPECT_NEAR(point.y, 0.25, 1e-12);
  EXPECT_FALSE(screen_point_of(Pinhole(90, 2), {0, -1, 0}));
}

TEST(FieldOfView, WhatIsSeenOnTheScreenIsHeardThere) {
  for (const Viewpoint& view : {Viewpoint{{}, {40, -15, 8}, 1, 100}, {{}, {-170, 30}, 3, 60}, {{}, {}, 0.5, 20}}) {
    for (const ScreenPoint point : {ScreenPoint{1, 0}, {-0.4, 0.3}, {-1, -0.56}, {0, 1}}) {
      const Vec3 heard =
          Listener(view).hear(Axes::of(view.orientation).to_world(direction_seen_at(Pinhole(view), point)));
      EXPECT_LT(angle_between_deg(heard, {point.x, std::sqrt(3), point.y}), 1e-9);
    }
  }
}

TEST(FieldOfView, SoundsOutsideThePictureGoOnRoundToTheRearInOrder) {
  for (const double fov_deg : {20, 120}) {
    const Listener listener({.fov_deg = fov_deg});
    double last_deg = 0;
    for (int azimuth_deg = 1; azimuth_deg < 180; ++azimuth_deg) {
      const double heard_deg = direction_of(listener.hear(unit_vector({1.0 * azimuth_deg}))).azimuth_deg;
      ASSERT_GT(heard_deg, last_deg);
      ASSERT_LT(heard_deg, last_deg + 3.5);
      last_deg = heard_deg;
    }
    EXPECT_GT(last_deg, 176);
  }
}

TEST(FieldOfView, AnExtentCoversWhatItsImageDoes) {
  const Listener listener({.fov_deg = 20});
  EXPECT_NEAR(listener.hear(Direction{}, {20, 0}).extent.width, 60, 1e-9);
  EXPECT_NEAR(listener.hear(Direction{}, {0, 20}).extent.height, 60, 1e-9);
  EXPECT_NEAR(listener.hear(Direction{5}, {10, 0}).extent.width, 30, 1e-9);
  EXPECT_NEAR(listener.hear(Direction{70, 20}, {360, 360}).extent.width, 360, 1e-9);
}

TEST(FieldOfView, IsNotInterpolatedFromNone) {
  EXPECT_EQ(between(Viewpoint{}, Viewpoint{.fov_deg = 50}, 0.1).fov_deg, 50);
  EXPECT_EQ(between(Viewpoint{.fov_deg = 40}, Viewpoint{.fov_deg = 50}, 0.5).fov_deg, 45);
}

TEST(ViewPath, ACutIsFasterThanAnyCamera) {
  EXPECT_FALSE(is_cut({{}, {179.5}}, {{0.2, 0, 0}, {-179}, 1.05}, 0.02));
  for (const Viewpoint& other : {Viewpoint{{3, 0, 0}}, {{}, {20}}, {{}, {}, 2}}) {
    EXPECT_TRUE(is_cut({}, other, 0.02));
  }
}

}  // namespace
}  // namespace oa::test
