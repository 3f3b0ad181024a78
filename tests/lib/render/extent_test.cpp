// Tests the extent panners' shortcuts against sums over every virtual source, on each instruction set.

#include <gtest/gtest.h>

#include <objectaudio/render/extent/spreader.hpp>
#include <objectaudio/render/vbap/room_panner.hpp>

#include "support/signals.hpp"
#include "support/simd_targets.hpp"

namespace oa::test {
namespace {

/// A panning law with an output on each half of each axis.
void pan_to_half_axes(Vec3 direction, std::span<float> gains) {
  for (size_t output = 0; output < gains.size(); ++output) {
    const double along = std::array{direction.x, direction.y, direction.z}[output / 2];
    gains[output] = static_cast<float>(std::max(output % 2 == 0 ? along : -along, 0.0));
  }
}

/// BS.2127's weight of a virtual source, for a patch whose longer side is at most 180 degrees or which is round.
double weight_in_patch(Vec3 source, const Direction& centre, const Spreader::Patch& patch) {
  const double radius_deg = std::max(std::min(patch.width_deg, patch.height_deg), 5.0) / 2;
  const double arc_deg = std::max({patch.width_deg, patch.height_deg, 5.0}) / 2 - radius_deg;
  const Vec3 local = Axes::of({centre.azimuth_deg, centre.elevation_deg, patch.height_deg > patch.width_deg ? 90.0 : 0})
                         .to_local(source);
  const Vec3 nearest = unit_vector({std::clamp(direction_of(local).azimuth_deg, -arc_deg, arc_deg)});
  return std::clamp(1 - (angle_between_deg(local, nearest) - radius_deg) / 10, 0.0, 1.0);
}

std::vector<float> mean_over_all_sources(const Direction& centre, const Spreader::Patch& patch) {
  std::array<double, 6> sums{};
  double total = 0;
  for (int elevation_deg = -90; elevation_deg <= 90; elevation_deg += 5) {
    const double count = std::max(std::round(72 * std::cos(radians(elevation_deg))), 1.0);
    for (int index = 0; index < count; ++index) {
      const Vec3 source = unit_vector({360 * index / count, 1.0 * elevation_deg});
      const double weight = weight_in_patch(source, centre, patch);
      std::array<float, 6> gains{};
      pan_to_half_axes(source, gains);
      std::ranges::transform(gains, sums, sums.begin(), [&](float gain, double sum) { return sum + weight * gain; });
      total += weight;
    }
  }
  std::vector<float> means(sums.size());
  std::ranges::transform(sums, means.begin(), [&](double sum) { return static_cast<float>(sum / total); });
  return means;
}

TEST(Spreader, LeavesOutNoVirtualSourceOfAnyPatch) {
  Spreader spreader(6, pan_to_half_axes);
  Random random(5);
  struct Case {
    Direction centre;
    Spreader::Patch patch;
  };
  std::vector<Case> cases = {
      {{0, 90}, {120, 10}}, {{0, -90}, {0, 70}}, {{180, 0}, {0, 0}}, {{33, 12}, {360, 360}}, {{-70, -40}, {340, 340}}};
  for (int index = 0; index < 100; ++index) {
    cases.push_back({{random.uniform(-180, 180), random.uniform(-89, 89)},
                     {180 * square(random.uniform(0, 1)), 180 * square(random.uniform(0, 1))}});
  }
  for (const Case& each : cases) {
    const std::vector<float> expected = mean_over_all_sources(each.centre, each.patch);
    on_every_target([&] {
      std::vector<float> gains(expected.size());
      spreader.mean_gains(unit_vector(each.centre), each.patch, gains);
      EXPECT_LT(largest_difference(gains, expected), 2e-6) << each.patch.width_deg << " by " << each.patch.height_deg;
    });
  }
}

TEST(RoomPanner, AnExtentDoesNotDependOnTheZonesOfTheObjectBefore) {
  const Layout& layout = named_layout("22.2");
  const auto gains_of = [&](RoomPanner& panner, const ChannelSet& excluded) {
    std::vector<float> gains(layout.size());
    panner.pan({0.3, -0.2, 0.4}, {0.6, 0.2, 0.9}, excluded, gains);
    return gains;
  };
  std::optional<RoomPanner> used = RoomPanner::of(layout);
  for (const int channel : {2, 4, 13, 0}) {
    ChannelSet excluded;
    excluded.set(channel);
    std::optional<RoomPanner> fresh = RoomPanner::of(layout);
    if (!used || !fresh) {
      FAIL() << "22.2 has no places in the cube";
    }
    const std::vector<float> gains = gains_of(*used, excluded);
    EXPECT_EQ(gains, gains_of(*fresh, excluded));
    EXPECT_EQ(gains[channel], 0);
  }
}

}  // namespace
}  // namespace oa::test
