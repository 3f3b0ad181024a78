#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/guard/worst_case/gain_patterns.hpp>
#include <objectaudio/render/vbap/allrad.hpp>

namespace oa {
namespace {

using Pattern = GainPatterns::Pattern;

/// Derives a pattern's `highest` and `by_angle` from its table.
void summarise(Pattern& pattern) {
  constexpr int roll_steps = 60;
  pattern.highest = peak(pattern.table);
  for (int roll = 0; roll < roll_steps; ++roll) {
    const std::complex<double> around = std::polar(1.0, pi * (roll + 0.5) / roll_steps);
    for (size_t step = 0; step < pattern.by_angle.size(); ++step) {
      const double cosine = static_cast<double>(step) / 127.5 - 1;
      const double sine = std::sqrt(1 - square(cosine));
      pattern.by_angle[step] += pattern.at({sine * around.real(), cosine, sine * around.imag()}) / roll_steps;
    }
  }
}

/// Fills a pattern's table with `gain_from(direction)`. The table is a rectangle round a circular map of the sphere,
/// and any cells beyond the map's rim get the gain from directly behind.
template <class Gain>
void tabulate(Pattern& pattern, Gain gain_from) {
  const double cells_per_radius = pattern.cells_per_radius;
  pattern.table.reserve(size_t{GainPatterns::radius_cells + 1} * GainPatterns::row_cells);
  for (int row = 0; row <= GainPatterns::radius_cells; ++row) {
    for (int column = -GainPatterns::radius_cells; column <= GainPatterns::radius_cells; ++column) {
      const double across = column / cells_per_radius;
      const double up = row / cells_per_radius;
      const double squared = std::min(square(across) + square(up), 1.0);
      const double stretch = 2 * std::sqrt(1 - squared);
      const Vec3 direction{across * stretch, 1 - 2 * squared, up * stretch};
      pattern.table.push_back(direction.y < pattern.min_cosine ? 0 : gain_from(direction));
    }
  }
  summarise(pattern);
}

}  // namespace

float Pattern::at(Vec3 direction) const {
  if (direction.y < min_cosine) {
    return 0;
  }
  const double scale = cells_per_radius / std::sqrt(std::max(2 + 2 * direction.y, 1e-6));
  const auto cell = [&](double place) {
    return static_cast<size_t>(std::clamp<double>(place * scale, -radius_cells, radius_cells) + (radius_cells + 0.5));
  };
  return table[(cell(std::abs(direction.z)) - radius_cells) * row_cells + cell(direction.x)];
}

GainPatterns::GainPatterns(Solid solid) : GainPatterns(regular_layout(solid)) {}

GainPatterns::GainPatterns(const Layout& layout) : panner_(layout) {
  const Vec3 front = unit_vector(layout.loudspeakers.front().direction);
  const auto angle_deg = [&](const Loudspeaker& other) {
    return angle_between_deg(front, unit_vector(other.direction));
  };
  const auto others = std::span(layout.loudspeakers).subspan(1);
  const Loudspeaker& neighbour = *std::ranges::min_element(others, {}, angle_deg);
  const Vec3 up = normalised(cross(unit_vector(neighbour.direction), front));
  axes_ = {cross(front, up), front, up};
  for (const Loudspeaker& other : others) {
    if (angle_deg(other) < angle_deg(neighbour) + 1) {
      neighbours_.push_back(axes_.to_local(unit_vector(other.direction)));
    }
  }
  symmetry_deg_ = 360.0 / static_cast<double>(neighbours_.size());

  std::vector<float> gains(layout.size());
  const auto panned = [&](Vec3 direction) {
    panner_.pan(axes_.to_world(direction), gains);
    return gains.front();
  };
  Pattern& points = patterns_[point];
  // Find the widest angle at which a point source reaches the loudspeaker. The margin covers the search grid's spacing.
  constexpr int search_rings = 60;
  constexpr int margin_deg = 3;
  double min_cosine = 1;
  for (const Vec3 direction : SphereGrid(search_rings).directions) {
    min_cosine = direction.y < min_cosine && panned(direction) > 0 ? direction.y : min_cosine;
  }
  const double widest = std::min(std::acos(min_cosine) + radians(margin_deg), pi);
  points.min_cosine = static_cast<float>(std::cos(widest));
  points.cells_per_radius = static_cast<float>(radius_cells / std::sin(widest / 2));
  tabulate(points, panned);
}

GridValues GainPatterns::grid_gains(const Rotation& rotation) const {
  GridValues gains;
  look_up_gains(grid_, rotation, patterns_[point].table.data(), patterns_[point].cells_per_radius, gains);
  return gains;
}

void GainPatterns::prepare_locked() {
  Pattern& pattern = patterns_[locked];
  if (!pattern.table.empty()) {
    return;
  }
  const Pattern& points = patterns_[point];
  pattern.min_cosine = points.min_cosine;
  pattern.cells_per_radius = points.cells_per_radius;
  tabulate(pattern, [&](Vec3 direction) {
    const bool is_nearest =
        std::ranges::all_of(neighbours_, [&](Vec3 other) { return dot(other, direction) <= direction.y; });
    return is_nearest ? 1 : points.at(direction);
  });
}

void GainPatterns::prepare_field(int order) {
  Pattern& pattern = patterns_[of_field(order)];
  if (!pattern.table.empty()) {
    return;
  }
  const AudioBuffer decoder = design_allrad(panner_, order);
  std::vector<float> row(decoder.channels());
  for (int acn = 0; acn < decoder.channels(); ++acn) {
    row[acn] = decoder[acn].front();
  }
  std::vector<float> wave(row.size());
  tabulate(pattern, [&](Vec3 direction) {
    harmonics(axes_.to_world(direction), wave);
    return dot(row, wave);
  });
}

}  // namespace oa
