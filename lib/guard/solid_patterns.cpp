#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/guard/solid_patterns.hpp>
#include <objectaudio/render/allrad.hpp>

namespace oa {
namespace {

using Pattern = SolidPatterns::Pattern;

/// Calls `action(cell, direction)` over a table. The corners, which are off the map, are the back.
template <class Action>
void for_each_cell(double cells_per_radius, Action action) {
  size_t cell = 0;
  for (int row = 0; row <= SolidPatterns::radius_cells; ++row) {
    for (int column = -SolidPatterns::radius_cells; column <= SolidPatterns::radius_cells; ++column) {
      const double across = column / cells_per_radius;
      const double up = row / cells_per_radius;
      const double squared = std::min(square(across) + square(up), 1.0);
      const double stretch = 2 * std::sqrt(1 - squared);
      action(cell++, Vec3{across * stretch, 1 - 2 * squared, up * stretch});
    }
  }
}

void summarise(Pattern& pattern) {
  constexpr int spins = 60;
  pattern.highest = peak(pattern.table);
  for (size_t step = 0; step < pattern.by_angle.size(); ++step) {
    const double cosine = static_cast<double>(step) / 127.5 - 1;
    const double sine = std::sqrt(1 - square(cosine));
    for (int spin = 0; spin < spins; ++spin) {
      const double angle = pi * (spin + 0.5) / spins;
      pattern.by_angle[step] += pattern.at({sine * std::cos(angle), cosine, sine * std::sin(angle)}) / spins;
    }
  }
}

}  // namespace

float Pattern::at(Vec3 direction) const {
  if (direction.y < least_cosine) {
    return 0;
  }
  const double scale = cells_per_radius / std::sqrt(std::max(2 + 2 * direction.y, 1e-6));
  const auto cell = [&](double place) {
    return static_cast<size_t>(std::clamp<double>(place * scale, -radius_cells, radius_cells) + (radius_cells + 0.5));
  };
  return table[(cell(std::abs(direction.z)) - radius_cells) * row_cells + cell(direction.x)];
}

SolidPatterns::SolidPatterns(Solid solid) {
  const Layout layout = regular_layout(solid);
  const Vec3 front = unit_vector(layout.loudspeakers.front().direction);
  const auto angle_deg = [&](const Loudspeaker& other) {
    return angle_between_deg(front, unit_vector(other.direction));
  };
  const auto others = std::span(layout.loudspeakers).subspan(1);
  const Loudspeaker& neighbour = *std::ranges::min_element(others, {}, angle_deg);
  const auto neighbours = std::ranges::count_if(
      others, [&](const Loudspeaker& other) { return angle_deg(other) < angle_deg(neighbour) + 1; });
  symmetry_deg_ = 360.0 / static_cast<double>(neighbours);
  const Vec3 up = normalised(cross(unit_vector(neighbour.direction), front));
  const Axes axes{cross(front, up), front, up};

  const PointPanner panner(layout);
  std::vector<float> gains(layout.size());
  const auto panned = [&](Vec3 direction) {
    panner.pan(axes.to_world(direction), gains);
    return gains.front();
  };
  for (Pattern& pattern : patterns_) {
    pattern.table.resize(size_t{radius_cells + 1} * row_cells);
  }
  Pattern& points = patterns_[point];
  double least_cosine = 1;
  for (const Vec3 direction : SphereGrid(60).directions) {
    least_cosine = panned(direction) > 0 ? std::min(least_cosine, direction.y) : least_cosine;
  }
  const double widest = std::min(std::acos(least_cosine) + radians(3), pi);
  points.least_cosine = static_cast<float>(std::cos(widest));
  points.cells_per_radius = static_cast<float>(radius_cells / std::sin(widest / 2));
  for_each_cell(points.cells_per_radius, [&](size_t cell, Vec3 direction) { points.table[cell] = panned(direction); });

  std::array<std::vector<float>, max_ambisonic_order + 1> rows;
  for (int order = 0; order <= max_ambisonic_order; ++order) {
    const AudioBuffer decoder = design_allrad(panner, order);
    for (int acn = 0; acn < decoder.channels(); ++acn) {
      rows[order].push_back(decoder[acn].front());
    }
  }
  std::array<float, max_ambisonic_channels> wave{};
  for_each_cell(radius_cells, [&](size_t cell, Vec3 direction) {
    harmonics(axes.to_world(direction), wave);
    for (int order = 0; order <= max_ambisonic_order; ++order) {
      patterns_[of_field(order)].table[cell] = dot(rows[order], wave);
    }
  });
  std::ranges::for_each(patterns_, summarise);
}

}  // namespace oa
