#include <numeric>

#include <objectaudio/capture/particle_filter.hpp>
#include <objectaudio/dsp/units.hpp>

namespace oa {
namespace {

/// The paper's alpha and beta are 2 and 0.04, for players who sit. These keep up with a walk.
constexpr double damping_per_s = 0.5;
constexpr Vec3 usual_speed_m_s{0.6, 0.6, 0.1};

Vec3 scatter(Vec3 deviations, Random& random) {
  const double x = deviations.x * random.normal();
  const double y = deviations.y * random.normal();
  return {x, y, deviations.z * random.normal()};
}

/// With long tails, since a reflection can pull a sighting far off.
double likelihood_of(const Sighting& sighting, Vec3 place_m) {
  constexpr double freedom = 6;
  constexpr double least_doubt_m = 0.04;
  const double apart = dot(place_m - sighting.place_m, place_m - sighting.place_m) / square(least_doubt_m);
  return 1 / square(square(1 + std::min(sighting.misfit(place_m), apart) / freedom));
}

}  // namespace

void ParticleFilter::start(const Sighting& sighting, Random& random) {
  constexpr double first_doubt_m = 0.08;
  for (Particle& particle : particles_) {
    particle.place_m = sighting.place_m + scatter(Vec3{1, 1, 1} * first_doubt_m, random);
    particle.velocity_m_s = scatter(usual_speed_m_s * 0.7, random);
  }
  summarise();
}

void ParticleFilter::predict(double step_s, Random& random) {
  constexpr double jitter_m = 0.006;
  const double kept = std::exp(-damping_per_s * step_s);
  for (Particle& particle : particles_) {
    particle.velocity_m_s =
        particle.velocity_m_s * kept + scatter(usual_speed_m_s * std::sqrt(1 - square(kept)), random);
    particle.place_m = particle.place_m + particle.velocity_m_s * step_s + scatter(Vec3{1, 1, 1} * jitter_m, random);
  }
  summarise();
}

double ParticleFilter::fit(const Sighting& sighting) const {
  // However long it has been silent, it must not take over a neighbour.
  constexpr double least_reach_m = 0.12;
  constexpr double most_reach_m = 0.17;
  const double reach_m = std::min(std::hypot(least_reach_m, spread_m_ / 2), most_reach_m);
  return std::exp(-0.5 * square(distance(sighting.place_m, place_m()) / reach_m));
}

void ParticleFilter::update(std::span<const Sighting> sightings, std::span<const float> chances, Random& random) {
  constexpr float negligible = 0.01F;
  const double seen = std::reduce(chances.begin(), chances.end(), 0.0);
  if (seen < negligible) {
    return;
  }
  std::array<double, size> weights{};
  weights.fill(std::max(1 - seen, 0.0) / size);
  for (size_t index = 0; index < sightings.size(); ++index) {
    if (chances[index] >= negligible) {
      std::array<double, size> own{};
      std::ranges::transform(particles_, own.begin(), [&](const Particle& particle) {
        return likelihood_of(sightings[index], particle.place_m);
      });
      const double scale = chances[index] / std::reduce(own.begin(), own.end());
      std::ranges::transform(weights, own, weights.begin(),
                             [scale](double weight, double more) { return weight + scale * more; });
    }
  }
  std::partial_sum(weights.begin(), weights.end(), weights.begin());
  const std::array<Particle, size> before = particles_;
  const double offset = random.between(0, 1);
  for (size_t index = 0, parent = 0; index < size; ++index) {
    while (parent + 1 < size && weights[parent] < weights.back() * (static_cast<double>(index) + offset) / size) {
      ++parent;
    }
    particles_[index] = before[parent];
  }
  summarise();
}

void ParticleFilter::summarise() {
  mean_ = {};
  for (const Particle& particle : particles_) {
    mean_ = {mean_.place_m + particle.place_m * (1.0 / size),
             mean_.velocity_m_s + particle.velocity_m_s * (1.0 / size)};
  }
  double squares = 0;
  for (const Particle& particle : particles_) {
    squares += dot(particle.place_m - mean_.place_m, particle.place_m - mean_.place_m);
  }
  spread_m_ = std::sqrt(squares / size);
}

}  // namespace oa
