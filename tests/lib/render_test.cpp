#include <gtest/gtest.h>

#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/render/loudspeaker_gains.hpp>
#include <objectaudio/render/scene_mixer.hpp>
#include <objectaudio/space/trajectory.hpp>

#include "support/signals.hpp"

namespace oa::test {
namespace {

std::vector<float> gains_at(const Layout& layout, const Position& position, const Viewpoint& viewpoint = {}) {
  std::vector<float> gains(layout.size());
  LoudspeakerGains(layout).calculate({}, {.position = position}, viewpoint, gains);
  return gains;
}

TEST(Coordinates, FollowTheConventions) {
  EXPECT_LT(distance(unit_vector({90, 0}), {-1, 0, 0}), 1e-12);
  EXPECT_NEAR(heard_direction(Direction{90}, {{}, {90, 0, 0}}).azimuth_deg, 0, 1e-9);
  EXPECT_NEAR(heard_direction(Direction{}, {{}, {0, 30, 0}}).elevation_deg, -30, 1e-9);
  EXPECT_NEAR(heard_direction(Direction{-90}, {{}, {0, 0, 20}}).elevation_deg, 20, 1e-9);
  EXPECT_NEAR(heard_direction(WorldPosition{{-10, 0, 0}}, {{0, -10, 0}, {}}).azimuth_deg, 45, 1e-9);
  EXPECT_NEAR(heard_direction(HeadLocked{{30}}, {{5, 5, 0}, {120, 10, 0}}).azimuth_deg, 30, 1e-9);
}

TEST(Trajectory, TakesTheShorterWayAndHoldsAtItsEnds) {
  Trajectory path;
  path.add(Trajectory::every_channel, 1, Direction{170});
  path.add(Trajectory::every_channel, 3, Direction{-150});
  const auto azimuth_deg = [&](double time_s) {
    return wrap_degrees(std::get<Direction>(path.at(1, time_s).value_or(Position{})).azimuth_deg);
  };
  EXPECT_NEAR(azimuth_deg(0), 170, 1e-9);
  EXPECT_NEAR(azimuth_deg(2), -170, 1e-9);
  EXPECT_NEAR(azimuth_deg(9), -150, 1e-9);
}

TEST(Ambisonics, FumaBecomesAmbix) {
  AudioBuffer fuma(4, 1);
  const std::array wxyz = {0.70710678F, 0.1F, 0.2F, 0.3F};
  std::ranges::copy(wxyz, fuma.view().data);
  AudioBuffer ambix(4, 1);
  AmbixConverter(AmbisonicConvention::fuma, 4).process(fuma.view(), ambix.view());
  EXPECT_LT(largest_difference({ambix.view().data, 4}, std::array{1.0F, 0.2F, 0.3F, 0.1F}), 1e-6);
}

TEST(Panning, AnObjectAtALoudspeakerPlaysFromItAlone) {
  for (const Layout& layout : named_layouts()) {
    for (int channel = 0; channel < layout.size(); ++channel) {
      if (const Loudspeaker& speaker = layout.loudspeakers[channel]; !speaker.lfe) {
        std::vector<float> expected(layout.size());
        expected[channel] = 1;
        EXPECT_LT(largest_difference(gains_at(layout, speaker.direction), expected), 1e-6)
            << layout.name << speaker.name;
      }
    }
  }
}

TEST(Panning, PowerIsOneEverywhere) {
  for (const Layout& layout : named_layouts()) {
    for (int azimuth_deg = -180; azimuth_deg <= 180; azimuth_deg += 5) {
      for (int elevation_deg = -90; elevation_deg <= 90; elevation_deg += 15) {
        const std::vector<float> gains = gains_at(layout, Direction{1.0 * azimuth_deg, 1.0 * elevation_deg});
        ASSERT_NEAR(energy(gains), 1, 1e-5) << layout.name << " " << azimuth_deg << " " << elevation_deg;
        ASSERT_GE(std::ranges::min(gains), 0);
      }
    }
  }
}

TEST(Panning, TheVelocityVectorPointsAtTheObject) {
  const Layout& layout = named_layout("7.1");
  for (int azimuth_deg = -175; azimuth_deg < 180; azimuth_deg += 7) {
    const std::vector<float> gains = gains_at(layout, Direction{1.0 * azimuth_deg});
    Vec3 velocity;
    for (int channel = 0; channel < layout.size(); ++channel) {
      velocity = velocity + unit_vector(layout.loudspeakers[channel].direction) * gains[channel];
    }
    EXPECT_NEAR(direction_of(velocity).azimuth_deg, azimuth_deg, 1e-3);
  }
}

TEST(Panning, TwoLoudspeakersAtTheSidesPan) {
  const Layout sides{"sides", {{"L", {90}}, {"R", {-90}}}};
  const std::vector<float> gains = gains_at(sides, Direction{30});
  EXPECT_GT(gains[0], gains[1]);
  EXPECT_GT(gains[1], 0.1);
}

TEST(Panning, APlaceIsHeardFromTheViewpoint) {
  EXPECT_NEAR(gains_at(named_layout("5.1"), WorldPosition{{-10, 0, 0}}, {{0, -10 * std::sqrt(3.0), 0}, {}})[0], 1,
              1e-5);
}

TEST(Mixer, ACrossfadeGoesOnAcrossFrames) {
  const std::vector<float> ones(100, 1);
  Frame frame = object_frame(ones, 0);
  frame.tracks[0].changes = {{.to = {.position = Direction{-30}},
                              .from = {.position = Direction{30}},
                              .fade_samples = 200,
                              .elapsed_samples = 150}};
  AudioBuffer output(2, 100);
  SceneMixer(std::make_unique<LoudspeakerGains>(named_layout("stereo"))).render(frame, output.view());
  for (int index = 0; index < 100; ++index) {
    const double progress = std::min((150 + index) / 200.0, 1.0);
    EXPECT_NEAR(output[0][index], 1 - progress, 1e-5);
    EXPECT_NEAR(output[1][index], progress, 1e-5);
  }
}

}  // namespace
}  // namespace oa::test
