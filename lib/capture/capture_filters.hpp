#pragma once

#include <array>

#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// Where FLU, FRD, BLD and BRU point, for a microphone that stands upright and faces +y.
std::array<Vec3, 4> capsule_axes();

/// A first-order microphone's own axes, in the world's.
Axes axes_of(Mount mount, double aim_deg);

/// Filters from sensors to AmbiX, all with a delay of half their length.
struct CaptureFilters {
  struct Path {
    int input = 0;
    int output = 0;
    std::vector<float> taps;
  };
  std::vector<Path> paths;
};

/// A row for each capsule, with its share in W, Y, Z and X. `pattern` is A in (1 - A) + A cos(angle).
std::array<float, 16> a_format_matrix(double pattern);

/// For W, Y, Z and X after that matrix. They undo the phase that the capsules' spacing gives, and flatten the response
/// to a diffuse field, as Gerzon proposed.
CaptureFilters spacing_equaliser(double radius_m, double pattern, int rate_hz);

/// Hot-wire velocity sensors, scaled so that a plane wave gives as much as the pressure does.
struct ProbeOptions {
  enum class Array : uint8_t { centred, corner };

  /// Of the thesis's equation 3.17. 0 leaves one out.
  double low_corner_hz = 0;
  double diffusion_corner_hz = 0;
  double heat_corner_hz = 0;
  double velocity_gain_db = 0;
  double spacing_m = 0.05;
  Array array = Array::centred;
  double most_gain_db = 30;  ///< At low frequencies.
};

/// From one probe's four channels to first order, or from the array's ten to second. docs/capture.md has their places.
CaptureFilters probe_filters(const ProbeOptions& options, int channels, int rate_hz);

}  // namespace oa
