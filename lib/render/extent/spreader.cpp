#include <algorithm>
#include <numeric>

#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/render/extent/spreader.hpp>

namespace oa {
namespace {

/// A virtual source's weight fades from 1 to 0 over this angle outside the patch (ITU-R BS.2127).
constexpr double edge_fade_deg = 10;

/// BS.2127's extent modification: converts a width or height given at a distance of 1 to the angle seen from
/// `distance`. The angle grows as the object comes nearer, and reaches 360 degrees at a distance of 0.
double angle_at(double angle_deg, double distance) {
  if (distance == 1) {
    return angle_deg;
  }
  // The size that BS.2127 gives an object with no extent, relative to the loudspeakers' distance.
  constexpr double min_size = 0.2;
  const double size = std::lerp(min_size, 1.0, angle_deg / 360);
  const double at_one_deg = 4 * degrees(std::atan(size));
  const double here_deg = 4 * degrees(std::atan2(size, distance));
  return here_deg <= at_one_deg ? angle_deg * here_deg / at_one_deg
                                : std::lerp(angle_deg, 360.0, (here_deg - at_one_deg) / (360 - at_one_deg));
}

/// A patch is all directions within `radius` of an arc. This returns half the arc's length; all angles are in radians.
/// A patch that is wide but not tall is lengthened so that its ends meet behind the listener.
double half_arc(double half_length, double radius) {
  const double beyond_sides = std::clamp(half_length / (pi / 2) - 1, 0.0, 1.0);
  const double lowness = std::clamp(2 - radius / (pi / 4), 0.0, 1.0);
  return std::min(half_length + radius * beyond_sides * lowness - radius, pi);
}

/// The directions that a patch covers when it is centred on the unit vector `front`.
ArcRegion region_of(Vec3 front, const Spreader::Patch& patch) {
  // Azimuth is undefined within this distance of a pole, so 0 is used there.
  constexpr double at_pole = radians(1e-5);
  const Vec3 level = cross(front, Axes{}.up);
  const Vec3 right = length(level) > at_pole ? normalised(level) : Axes{}.right;
  const Vec3 along = patch.height_deg > patch.width_deg ? cross(right, front) : right;
  const auto half_of = [](double size_deg) { return radians(std::max(size_deg, edge_fade_deg / 2)) / 2; };
  const double radius = half_of(std::min(patch.width_deg, patch.height_deg));
  const double arc = half_arc(half_of(std::max(patch.width_deg, patch.height_deg)), radius);
  return {.front = floats_of(front),
          .right = floats_of(along),
          .half_arc_sine = static_cast<float>(std::sin(arc)),
          .half_arc_cosine = static_cast<float>(std::cos(arc)),
          .outer_rad = static_cast<float>(radius + radians(edge_fade_deg)),
          .fade_rad = static_cast<float>(radians(edge_fade_deg))};
}

/// BS.2127's virtual sources, which lie on rings of equal elevation.
std::vector<Vec3> virtual_sources() {
  constexpr int step_deg = 5;
  std::vector<Vec3> directions;
  for (int elevation_deg = -90; elevation_deg <= 90; elevation_deg += step_deg) {
    const auto count = std::max<int64_t>(std::llround(360.0 / step_deg * std::cos(radians(elevation_deg))), 1);
    for (int index = 0; index < count; ++index) {
      directions.push_back(unit_vector({360.0 * index / static_cast<double>(count), 1.0 * elevation_deg}));
    }
  }
  sort_into_tiles(directions);
  return directions;
}

/// The directions that make up one tile.
std::span<const Vec3> members_of(size_t tile, std::span<const Vec3> directions) {
  const std::span<const Vec3> rest = directions.subspan(tile * tile_size);
  return rest.first(std::min<size_t>(rest.size(), tile_size));
}

void cover_with_caps(std::span<const Vec3> directions, TiledSources& sources) {
  std::vector<Vec3> centres;
  sources.cap_radii_rad.resize(tiles_for(sources.tiles.size()));
  for (size_t tile = 0; tile < sources.tiles.size(); ++tile) {
    const std::span<const Vec3> members = members_of(tile, directions);
    const Vec3 centre = centres.emplace_back(normalised(std::accumulate(members.begin(), members.end(), Vec3{})));
    const Vec3 farthest = std::ranges::min(members, {}, [&](Vec3 member) { return dot(member, centre); });
    sources.cap_radii_rad[tile / tile_size][tile % tile_size] = static_cast<float>(std::acos(dot(farthest, centre)));
  }
  sources.cap_centres = pack_into_tiles(centres);
}

}  // namespace

double Spreader::Patch::spread_share() const { return std::min(std::max(width_deg, height_deg) / edge_fade_deg, 1.0); }

double Spreader::Patches::spread_share() const { return (ends[0].spread_share() + ends[count - 1].spread_share()) / 2; }

Spreader::Patches Spreader::patches_of(const ApparentSource& sound) {
  const auto at = [&](double distance) {
    distance = std::max(distance, 0.0);
    return Patch{angle_at(sound.extent.width, distance), angle_at(sound.extent.height, distance)};
  };
  const double depth = sound.extent.depth;
  return depth == 0 ? Patches{{at(sound.distance)}, 1}
                    : Patches{{at(sound.distance - depth / 2), at(sound.distance + depth / 2)}, 2};
}

Spreader::Spreader(int outputs, const std::function<void(Vec3, std::span<float>)>& pan) : sums_(outputs + 1) {
  const std::vector<Vec3> directions = virtual_sources();
  sources_.tiles = pack_into_tiles(directions);
  cover_with_caps(directions, sources_);
  sources_.first_rows.push_back(0);
  std::vector<float> gains(outputs + 1, 1.0F);
  for (size_t tile = 0; tile < sources_.tiles.size(); ++tile) {
    std::vector<TileValues> rows(gains.size());
    for (size_t member = 0; const Vec3 direction : members_of(tile, directions)) {
      pan(direction, std::span(gains).first(outputs));
      for (size_t output = 0; output < gains.size(); ++output) {
        rows[output][member] = gains[output];
      }
      ++member;
    }
    for (int output = 0; output <= outputs; ++output) {
      if (rows[output] != TileValues{}) {
        sources_.rows.push_back(rows[output]);
        sources_.row_outputs.push_back(output);
        sources_.row_totals.push_back(sum_of(rows[output]));
      }
    }
    sources_.first_rows.push_back(sources_.rows.size());
  }
}

void Spreader::mean_gains(Vec3 direction, Patch patch, std::span<float> gains) {
  std::ranges::fill(sums_, 0.0F);
  add_weighted_gains(sources_, region_of(direction, patch), sums_);
  const float scale = 1 / sums_.back();
  std::transform(sums_.begin(), sums_.end() - 1, gains.begin(), [scale](float sum) { return sum * scale; });
}

}  // namespace oa
