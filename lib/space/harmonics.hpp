#pragma once

#include <span>
#include <vector>

#include <objectaudio/space/ambisonics.hpp>
#include <objectaudio/space/coordinates.hpp>

namespace oa {

inline constexpr int max_ambisonic_channels = (max_ambisonic_order + 1) * (max_ambisonic_order + 1);

/// The AmbiX gains of a plane wave from a unit vector: as many as there is room for, up to order 7.
void harmonics(Vec3 direction, std::span<float> gains);

/// The Legendre polynomial.
double legendre(int order, double x);

/// The gain for order `n` that gives a decoder of this order its longest energy vector.
double max_re_weight(int order, int n);

/// Directions, with weights that sum to 1.
struct SphereGrid {
  std::vector<Vec3> directions;
  std::vector<float> weights;

  /// Gauss-Legendre rings of 2 * `rings` points. It averages polynomials of a degree below that exactly, and is
  /// its own mirror image on every axis.
  explicit SphereGrid(int rings);

  int size() const { return static_cast<int>(directions.size()); }
};

/// A row for each channel of that order, with its harmonic at each direction.
AudioBuffer harmonics_on(std::span<const Vec3> directions, int order);

/// Splits a field into plane waves: a row for each channel, with its gain in the wave from each of the grid's points.
AudioBuffer plane_waves_on(const SphereGrid& grid, int order);

/// Directions that cover the sphere evenly, along a spiral.
std::vector<Vec3> spiral_directions(int count);

}  // namespace oa
