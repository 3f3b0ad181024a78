#include <bit>

#include <objectaudio/capture/capture_filters.hpp>
#include <objectaudio/dsp/fir_design.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/harmonics.hpp>

namespace oa {

std::array<Vec3, 4> capsule_axes() {
  return {normalised({-1, 1, 1}), normalised({1, 1, -1}), normalised({-1, -1, -1}), normalised({1, -1, 1})};
}

Axes axes_of(Mount mount, double aim_deg) {
  return Axes::of({aim_deg, mount == Mount::end_fire ? -90.0 : 0.0, mount == Mount::inverted ? 180.0 : 0.0});
}

std::array<float, 16> a_format_matrix(double pattern) {
  std::array<float, 16> matrix{};
  for (size_t capsule = 0; capsule < 4; ++capsule) {
    const std::span<float> row = std::span(matrix).subspan(4 * capsule, 4);
    harmonics(capsule_axes()[capsule], row);
    for (size_t channel = 0; channel < row.size(); ++channel) {
      row[channel] *= static_cast<float>(channel == 0 ? 0.25 / (1 - pattern) : 0.75 / pattern);
    }
  }
  return matrix;
}

CaptureFilters spacing_equaliser(double radius_m, double pattern, int rate_hz) {
  constexpr double length_s = 0.005;
  const size_t size = std::bit_ceil(static_cast<size_t>(length_s * rate_hz));
  const std::array<float, 16> matrix = a_format_matrix(pattern);
  const std::array<Vec3, 4> axes = capsule_axes();
  const SphereGrid grid(16);
  CaptureFilters filters;
  // By symmetry, Y's filter is Z's and X's too.
  for (int channel = 0; channel < 2; ++channel) {
    std::vector<Complex> response(size / 2 + 1);
    for (size_t bin = 0; bin < response.size(); ++bin) {
      const double phase_rad =
          2 * pi * static_cast<double>(bin) * rate_hz / static_cast<double>(size) * radius_m / speed_of_sound_m_s(20);
      std::complex<double> likeness;
      double power = 0;
      for (int index = 0; index < grid.size(); ++index) {
        std::complex<double> heard;
        for (size_t capsule = 0; capsule < axes.size(); ++capsule) {
          const double cosine = dot(axes[capsule], grid.directions[index]);
          heard +=
              matrix[4 * capsule + channel] * (1 - pattern + pattern * cosine) * std::polar(1.0, phase_rad * cosine);
        }
        likeness += grid.weights[index] * (channel == 0 ? 1 : -grid.directions[index].x) * heard;
        power += grid.weights[index] * std::norm(heard);
      }
      response[bin] = Complex(std::polar(std::sqrt((channel == 0 ? 1 : 1.0 / 3) / power), -std::arg(likeness)));
    }
    const std::vector<float> taps = filter_with_response(response);
    for (int same = channel; same <= 3 * channel; ++same) {
      filters.paths.push_back({same, same, taps});
    }
  }
  return filters;
}

}  // namespace oa
