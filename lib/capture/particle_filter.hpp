#pragma once

#include <objectaudio/capture/peak_picker.hpp>
#include <objectaudio/dsp/random.hpp>

namespace oa {

/// One source's place and velocity, as a swarm with the paper's damped random motion.
class ParticleFilter {
 public:
  void start(const Sighting& sighting, Random& random);
  void predict(double step_s, Random& random);

  /// From 0 to 1: how well it would explain a sighting.
  double fit(const Sighting& sighting) const;
  /// Each sighting is this source's with that chance. Ends with systematic resampling.
  void update(std::span<const Sighting> sightings, std::span<const float> chances, Random& random);

  Vec3 place_m() const { return mean_.place_m; }
  Vec3 velocity_m_s() const { return mean_.velocity_m_s; }
  /// The root of the swarm's mean square distance from its centre.
  double spread_m() const { return spread_m_; }

 private:
  static constexpr size_t size = 200;

  struct Particle {
    Vec3 place_m;
    Vec3 velocity_m_s;
  };

  void summarise();

  std::array<Particle, size> particles_;
  Particle mean_;
  double spread_m_ = 0;
};

}  // namespace oa
