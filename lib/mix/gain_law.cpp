#include <limits>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/mix/gain_law.hpp>

namespace oa {
namespace {

constexpr double least_distance_m = 1e-3;

/// The pattern's inverse, over the front half at least. From there to the null it falls back to 1, since raising a
/// microphone that cannot hear the point would only bring in the stand behind it.
double compensation(const Microphone& microphone, Vec3 place_m) {
  const double edge = std::clamp(1 - microphone.pattern, 0.05, 0.25);
  const double pattern = microphone.gain_towards(place_m);
  return pattern >= edge ? 1 / pattern : std::lerp(1.0, 1 / edge, std::max(pattern, 0.0) / edge);
}

/// The law leaves a crowd microphone out, however near the play is, unless the engineer makes it active.
bool shares_the_power(const Microphone& microphone, MicrophoneState state) {
  return microphone.role == MicrophoneRole::crowd ? state == MicrophoneState::active : state != MicrophoneState::off;
}

}  // namespace

void GainLaw::find_powers(std::span<const PointOfInterest> points, Vec3 shift_m, double exponent,
                          std::span<const MicrophoneState> states, std::span<float> powers) {
  std::ranges::fill(powers, 0);
  double weights = 0;
  for (const PointOfInterest& point : points) {
    weights += point.weight;
  }
  bool any_shares = false;
  for (size_t index = 0; index < microphones_.size(); ++index) {
    any_shares = any_shares || shares_the_power(microphones_[index], states[index]);
  }
  if (weights <= 0 || !any_shares) {
    return;
  }
  for (const PointOfInterest& point : points) {
    // In logarithms, since a high exponent would overflow on a microphone.
    for (size_t index = 0; index < microphones_.size(); ++index) {
      const Microphone& microphone = microphones_[index];
      const Vec3 place_m{point.place_m.x + shift_m.x, point.place_m.y + shift_m.y, microphone.place_m.z};
      log_powers_[index] = !shares_the_power(microphone, states[index])
                               ? -std::numeric_limits<double>::infinity()
                               : 2 * (std::log(compensation(microphone, place_m)) -
                                      exponent * std::log(distance(place_m, microphone.place_m) + least_distance_m));
    }
    // Below this, a power would be denormal as a float.
    constexpr double negligible = -60;
    const double highest = std::ranges::max(log_powers_);
    double total = 0;
    for (double& power : log_powers_) {
      total += power = power - highest > negligible ? std::exp(power - highest) : 0;
    }
    for (size_t index = 0; index < powers.size(); ++index) {
      powers[index] += static_cast<float>(log_powers_[index] / total * point.weight / weights);
    }
  }
}

}  // namespace oa
