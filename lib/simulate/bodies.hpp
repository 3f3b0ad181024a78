#pragma once

#include <vector>

#include <objectaudio/space/coordinates.hpp>

/// What a person who stands near a sound's path does to it.
namespace oa {

inline constexpr double body_width_m = 0.45;
inline constexpr double body_height_m = 1.8;
/// The pressure that a body sends sideways or back, at 1 m, over the pressure that falls on it. For a rigid sphere that
/// is half its radius, and one of 0.5 m has a body's outline.
inline constexpr double body_scattering_m = 0.25;
/// Below this, where ka is 1 for a body's width, sound flows round it and little is scattered.
inline constexpr double body_scattering_corner_hz = 240;

/// Whether the body with its feet at `feet_m` is between the two, and near enough to the line to cast a shadow on it.
bool is_in_the_way(Vec3 feet_m, Vec3 source_m, Vec3 microphone_m);

/// The impulse response of the way past such a body, against the free path. It is Kirchhoff's diffraction by an opaque
/// screen of the body's outline, so low frequencies pass, and high ones come late and weak round its edges.
std::vector<float> diffraction_response(Vec3 feet_m, Vec3 source_m, Vec3 microphone_m, int rate_hz);

}  // namespace oa
