// Tests the cutting of views out of panoramas: its filtering, the seam, the holding of a view, and the views' history.

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <objectaudio/dsp/random.hpp>
#include <objectaudio/picture/reprojector.hpp>
#include <objectaudio/picture/view_bounds.hpp>
#include <objectaudio/picture/view_history.hpp>
#include <objectaudio/space/picture.hpp>

#include "support/screen_point.hpp"

namespace oa::test {
namespace {

/// Fills a panorama from `shade(column, row, channel)`, and returns the cutout's picture. Neither has spare bytes, so a
/// sanitizer sees any access outside them.
template <class Shade>
std::vector<uint8_t> picture_of(const Cutout& cutout, int channels, Shade shade) {
  const int columns = cutout.panorama.width_px;
  const int rows = cutout.panorama.height_px;
  std::vector<uint8_t> panorama(static_cast<size_t>(columns) * rows * channels);
  for (int at = 0; at < std::ssize(panorama); ++at) {
    panorama[at] = std::lround(shade(at / channels % columns, at / channels / columns, at % channels));
  }
  std::vector<uint8_t> picture(static_cast<size_t>(cutout.width_px) * cutout.height_px * channels);
  Reprojector().cut(cutout,
                    {{panorama.data(), columns, rows, columns * channels, channels},
                     {picture.data(), cutout.width_px, cutout.height_px, cutout.width_px * channels, channels}});
  return picture;
}

TEST(Reprojector, EverySampleShowsItsOwnDirectionOnEveryInstructionSet) {
  // Each channel is a smooth function on the sphere, so the seam and the poles must leave no trace.
  const auto shade_of = [](Vec3 direction, int channel) {
    return 128 + 100 * std::sin(3 * dot(direction, unit_vector({50.0 * channel + 70, 25.0 * channel - 20})));
  };
  const auto shade = [&](int column, int row, int channel) {
    return shade_of(unit_vector({180 - (column + 0.5), 90 - (row + 0.5)}), channel);
  };
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (int channels = 1; channels <= 4; ++channels) {
      for (const Viewpoint& view : {Viewpoint{{}, {180, 10, 20}, 1, 50}, Viewpoint{{}, {-179.8, 0, 0}, 30, 50},
                                    Viewpoint{{}, {40, -80, 0}, 1, 60}, Viewpoint{{}, {170, 30, 0}, 1, 100}}) {
        const Cutout cutout{{360, 180, 360}, view, 123, 69};
        const std::vector<uint8_t> picture = picture_of(cutout, channels, shade);
        double worst = 0;
        for (int at = 0; at < std::ssize(picture); ++at) {
          const int pixel = at / channels;
          const auto [row, column] = std::div(pixel, cutout.width_px);
          const Vec3 local =
              direction_seen_at(Pinhole(view), {(2 * column + 1.0 - 123) / 123, (69 - 1.0 - 2 * row) / 123});
          worst = std::max(worst,
                           std::abs(picture[at] - shade_of(Axes::of(view.orientation).to_world(local), at % channels)));
        }
        EXPECT_LT(worst, 3) << hwy::TargetName(target) << ", " << channels << ", " << view.orientation.yaw_deg;
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Reprojector, DetailThatThePictureCannotHoldTurnsGreyAndCoarserDetailStays) {
  const auto contrast = [](double period_px, bool upright) {
    // A pixel of the picture covers about 5 of the panorama.
    const std::vector<uint8_t> picture =
        picture_of({{2048, 1024, 180}, {.fov_deg = 40}, 96, 54}, 1, [&](int column, int row, int /*channel*/) {
          return 128 + 100 * std::sin(2 * pi * (upright ? column : row) / period_px);
        });
    const auto [least, most] = std::ranges::minmax(picture);
    return (most - least) / 200.0;
  };
  for (const bool upright : {false, true}) {
    for (const double period_px : {2.1, 3.0, 4.3, 5.2}) {
      EXPECT_LT(contrast(period_px, upright), 0.1) << period_px;
    }
    EXPECT_GT(contrast(50, upright), 0.8);
  }
}

TEST(Reprojector, AnyViewOfTheSmallestPanoramaStaysInsideItsMemory) {
  Random random(1);
  for (int trial = 0; trial < 400; ++trial) {
    const Panorama panorama{2 + trial % 5, 2 + trial % 7, trial % 3 == 0 ? 360 : random.uniform(10, 360),
                            trial % 2 == 0 ? Projection::cylindrical : Projection::equirectangular};
    const Viewpoint view{{}, {random.uniform(-180, 180), 45.0 * (trial % 9 - 4), 0}, 1, random.uniform(1, 179)};
    const std::vector<uint8_t> picture =
        picture_of({panorama, view, 2 + trial % 37, 2 + trial % 19}, 1 + trial % 4, [](int, int, int) { return 77; });
    ASSERT_EQ(std::ranges::count(picture, 77), std::ssize(picture)) << trial;
  }
}

/// How far the border of a view's picture stays from the panorama's edges, in pixels. It is negative if it passes one.
double clearance_px(const ViewBounds& bounds, const Viewpoint& view) {
  const Panorama& panorama = bounds.panorama;
  double least_px = 1e9;
  for (int step = -200; step <= 200; ++step) {
    const double along = step / 200.0;
    for (const auto& [x, y] : {ScreenPoint{along, 1}, {along, -1}, {1, along}, {-1, along}}) {
      const PixelPosition pixel = panorama.pixel_of(
          Axes::of(view.orientation).to_world(direction_seen_at(Pinhole(view), {x, y / bounds.aspect_ratio})));
      least_px = std::min({least_px, pixel.y, panorama.height_px - pixel.y});
      least_px = panorama.wraps() ? least_px : std::min({least_px, pixel.x, panorama.width_px - pixel.x});
    }
  }
  return least_px;
}

TEST(ViewBounds, AViewIsEitherLeftAloneOrHeldAgainstAnEdge) {
  Random random(2);
  int moved = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const ViewBounds bounds{
        {4000, trial % 4 == 0 ? 600 : 1500, trial % 5 == 0 ? 360 : random.uniform(60, 300),
         trial % 2 == 0 ? Projection::cylindrical : Projection::equirectangular, random.uniform(-180, 180)},
        random.uniform(0.5, 2.4)};
    const Viewpoint view{{},
                         {random.uniform(-180, 180), 30 * random.normal(), 20 * random.normal()},
                         std::exp(random.uniform(-1, 2)),
                         60};
    const Viewpoint held = bounds.hold(view);
    ASSERT_GT(clearance_px(bounds, held), -0.01) << trial;
    if (held != view) {
      ++moved;
      ASSERT_LT(clearance_px(bounds, held), 0.1) << trial;
      ASSERT_NEAR(clearance_px(bounds, bounds.hold(held)), clearance_px(bounds, held), 0.01) << trial;
    }
  }
  EXPECT_GT(moved, 100);
  EXPECT_LT(moved, 550);
}

TEST(ViewBounds, ItTurnsTiltsAndZoomsByAsLittleAsItTakes) {
  const ViewBounds bounds{{3600, 1200, 180}, 2};
  EXPECT_NEAR(bounds.hold({{}, {-100}, 1, 40}).orientation.yaw_deg, -70, 1e-6);
  EXPECT_NEAR(bounds.hold({{}, {0, 50}, 1, 40}).orientation.pitch_deg, 30 - degrees(std::atan(half_width_of(40) / 2)),
              1e-6);
  EXPECT_NEAR(bounds.hold({{}, {}, 1, 120}).zoom, half_width_of(120) / (2 * half_width_of(60)), 1e-6);
  const Viewpoint over_the_top{{}, {10, 120, 5}, 0.2};
  EXPECT_EQ((ViewBounds{{3600, 1800, 360}}.hold(over_the_top)), over_the_top);
}

TEST(ViewHistory, AMoveIsInterpolatedButACutAndAGapAreNot) {
  constexpr int64_t ms = 1'000'000;
  ViewHistory history;
  history.add({20 * ms, 40 * ms, {.orientation = {179}}});
  history.add({40 * ms, 60 * ms, {.orientation = {-177}}});
  history.add({60 * ms, 80 * ms, {.orientation = {30}}});
  history.add({200 * ms, 220 * ms, {.orientation = {32}}});
  for (const auto& [time_ms, yaw_deg] :
       {std::pair{0, 179}, {40, 179}, {55, -178}, {69, -177}, {71, 30}, {150, 30}, {201, 32}, {900, 32}}) {
    EXPECT_NEAR(history.at(time_ms * ms).orientation.yaw_deg, yaw_deg, 1e-9) << time_ms;
  }
}

TEST(ViewHistory, AFrameThatIsStampedFarAheadIsForgotten) {
  ViewHistory history;
  history.add({0, 20, {.zoom = 2}});
  history.add({1000, 1020, {.zoom = 3}});
  history.add({40, 60, {.zoom = 4}});
  EXPECT_EQ(history.at(2000).zoom, 4);
}

}  // namespace
}  // namespace oa::test
