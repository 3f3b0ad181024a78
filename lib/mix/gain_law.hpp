#pragma once

#include <span>
#include <vector>

#include <objectaudio/space/rig.hpp>

namespace oa {

inline constexpr size_t max_points_of_interest = 8;
inline constexpr double default_exponent = 5;
inline constexpr double highest_exponent = 20;

struct PointOfInterest {
  Vec3 place_m;       ///< Its height is ignored.
  double weight = 1;  ///< Its share of the power, against the other points'.

  bool operator==(const PointOfInterest&) const = default;
};

enum class MicrophoneState : uint8_t {
  active,
  off,     ///< It is silent, and the others make up for it.
  manual,  ///< Its fader is left alone, and the others do not make up for that, unless it is the crowd's.
};

/// Equations 4.2 and 4.3 of Cengarle's thesis: each microphone gets 1 / (distance ^ exponent * polar pattern), and the
/// whole has a power of 1. The thesis's text forgets the square root that its equation has.
class GainLaw {
 public:
  explicit GainLaw(const Rig& rig) : microphones_(rig.microphones), log_powers_(rig.size()) {}

  /// The squares of the gains. They add up to 1, unless every microphone is off. `shift_m` is added to each point.
  void find_powers(std::span<const PointOfInterest> points, Vec3 shift_m, double exponent,
                   std::span<const MicrophoneState> states, std::span<float> powers);

 private:
  std::vector<Microphone> microphones_;
  std::vector<double> log_powers_;
};

}  // namespace oa
