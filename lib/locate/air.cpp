#include <objectaudio/dsp/units.hpp>
#include <objectaudio/locate/air.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {
namespace {

/// Five degrees, and a gentle breeze.
constexpr std::array first_deviations_m_s = {3.0, 1.5, 1.5};
/// How long it takes to forget as much as that. Wind changes faster than temperature.
constexpr std::array memories_s = {3600.0, 400.0, 400.0};

}  // namespace

Air Air::at_temperature(double temperature_c) {
  Air air;
  air.speed_m_s = speed_of_sound_m_s(temperature_c);
  for (size_t index = 0; index < air.covariance.size(); ++index) {
    air.covariance[index][index] = square(first_deviations_m_s[index]);
  }
  return air;
}

void Air::age(double elapsed_s) {
  for (size_t index = 0; index < covariance.size(); ++index) {
    double& variance = covariance[index][index];
    variance +=
        std::max(square(first_deviations_m_s[index]) - variance, 0.0) * -std::expm1(-elapsed_s / memories_s[index]);
  }
}

}  // namespace oa
