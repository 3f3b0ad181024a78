#include <utility>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/nonzero.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/guard/worst_case/extent_grid.hpp>
#include <objectaudio/space/harmonics.hpp>

namespace oa {
namespace {

/// The renderer normalises an extent's gains to a power of 1 in whichever rotation the layout has. Here one
/// normalisation must serve all rotations, so it is averaged over this many.
constexpr int trial_rotations = 6;
/// An extent's gains are raised by this factor to cover rotations in which the averaged normalisation is too low.
constexpr float extent_margin = 1.03F;

/// A Spreader whose outputs are the points of the grid. It pans with amplitudes that add up to 1, and keeps the three
/// largest.
Spreader spreader_to_grid() {
  Layout grid;
  for (const Vec3 direction : grid_directions()) {
    grid.loudspeakers.push_back({.direction = direction_of(direction)});
  }
  const PointPanner on_grid(grid);
  std::vector<float> panned(grid_points);
  return {grid_points, [&](Vec3 direction, std::span<float> gains) {
            on_grid.pan(direction, panned);
            const float total = sum_of(panned);
            std::ranges::fill(gains, 0.0F);
            for (int corner = 0; corner < 3; ++corner) {
              const int point = index_of_peak(panned);
              gains[point] += std::exchange(panned[point], 0.0F) / total;
            }
          }};
}

}  // namespace

std::vector<Vec3> grid_directions() {
  std::vector<Vec3> directions = fibonacci_sphere(grid_points);
  sort_into_tiles(directions);
  return directions;
}

ExtentGrid::ExtentGrid(const PointPanner& on_solid) : spreader_(spreader_to_grid()) {
  const size_t loudspeakers = on_solid.outputs();
  trial_.resize(tiles_for(trial_rotations * loudspeakers) * tile_size);
  trial_gains_.resize(grid_points, static_cast<int>(trial_.size()));
  trial_terms_.reserve(grid_points);
  const std::vector<Vec3> directions = grid_directions();
  for (size_t rotation = 0; rotation < trial_rotations; ++rotation) {
    // The angles are arbitrary. They only need to give rotations that are unlike one another.
    const auto angle_deg = static_cast<double>(rotation) * 47;
    const Axes axes = Axes::of({angle_deg, 0.6 * angle_deg, 1.7 * angle_deg});
    for (int point = 0; point < grid_points; ++point) {
      on_solid.pan(axes.to_local(directions[point]),
                   trial_gains_[point].subspan(rotation * loudspeakers, loudspeakers));
    }
  }
}

void ExtentGrid::calculate(const ApparentSource& sound, GridValues& gains) {
  gains = {};
  for (const Spreader::Patch& patch : Spreader::patches_of(sound)) {
    spreader_.mean_gains(sound.direction, patch, patch_gains_);
    add_scaled(patch_gains_, 1, gains);
  }
  trial_terms_.clear();
  for_each_nonzero(gains, [&](int point) { trial_terms_.push_back({trial_gains_[point].data(), gains[point]}); });
  mix_ramps(trial_terms_, Write::replace, trial_);
  const float scale = extent_margin * std::sqrt(trial_rotations / energy(trial_));
  apply_ramp(gains, scale, scale);
}

const GridValues& ExtentGrid::spread(const ApparentSource& sound, int slot) {
  last_results_.resize(std::max<size_t>(last_results_.size(), slot + 1));
  Result& last = last_results_[slot];
  if (sound.direction != last.sound.direction || sound.distance != last.sound.distance ||
      sound.extent != last.sound.extent) {
    last.sound = sound;
    calculate(sound, last.gains);
  }
  return last.gains;
}

}  // namespace oa
