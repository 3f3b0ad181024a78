#pragma once

#include <array>

#include <objectaudio/locate/calibrate/array_parameters.hpp>
#include <objectaudio/locate/calibrate/sound_store.hpp>

namespace oa {

/// A sound's place by generalised least squares, with the whole covariance of the array's parameters. The search takes
/// each microphone's error by itself. Errors that many microphones share leave no residual and yet move the place, and
/// only this fit sees them.
struct JointFix {
  /// What all the other arrivals predict for one of them (leave-one-out cross-validation).
  struct Prediction {
    double time_s = 0;
    double variance_s2 = 0;  ///< Without the arrival's own measurement and path.
  };

  /// `start` is a fit to the same arrivals, of which there are at most `StoredSound::max_arrivals`.
  JointFix(const ArrayModel& array, const ArrayParameters& parameters, std::span<const TimeOfArrival> arrivals,
           const SourcePrior& prior, const SourceEstimate& start);

  SourceEstimate fit;  ///< Its air is the mean air plus this sound's gust, and its covariance has the gust's alone.
  std::array<Prediction, StoredSound::max_arrivals> predictions{};
  /// The part of the place's variance, in the mean of x and y, that comes from the array's parameters.
  double array_variance_m2 = 0;
};

}  // namespace oa
