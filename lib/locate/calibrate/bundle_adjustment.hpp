#pragma once

#include <vector>

#include <objectaudio/locate/calibrate/rig_prior.hpp>
#include <objectaudio/locate/calibrate/sound_store.hpp>

namespace oa {

/// Fits the array, the air and all the stored sounds to one another, as photogrammetry fits cameras and points (bundle
/// adjustment). It takes robust Gauss-Newton steps, with each sound's own unknowns eliminated by the Schur complement.
class BundleAdjustment {
 public:
  explicit BundleAdjustment(const ArrayParameters& parameters);

  /// One step of the parameters and the sounds, with `prior_steps` of the prior inside it. It leaves the result in the
  /// model, whose air has the covariance of the mean air.
  void step(std::span<StoredSound> sounds, int prior_steps, RigPrior& prior, ArrayParameters& parameters,
            ArrayModel& array);

 private:
  void add_sound(StoredSound& sound, const ArrayParameters& parameters, const ArrayModel& array);
  void solve(const RigPrior& prior, ArrayParameters& parameters);
  void publish(const RigPrior& prior, const ArrayParameters& parameters, ArrayModel& array) const;

  size_t size_;
  std::vector<double> information_;  ///< Of the sounds alone; the lower triangle of a row-major matrix.
  std::vector<double> pull_;
  std::vector<double> scratch_;
};

/// The covariance of the air that one sound met, round the present mean air. It grows with the sound's age.
std::array<double, 9> gust_covariance(const Scatter& scatter, double age_s);

/// The variance of an arrival as a distance, less what the parameters' covariance accounts for.
double unmodelled_variance_m2(const ArrayModel& array, const ArrayParameters& parameters, int channel, Vec3 source_m,
                              const TimingError& error);

}  // namespace oa
