#pragma once

#include <Eigen/Core>

#include <objectaudio/locate/solve/multilateration.hpp>

/// The linearised equations of multilateration, which self-calibration builds on. Times are in them as distances.
namespace oa {

using SourceVector = Eigen::Matrix<double, SourceEstimate::unknowns, 1>;
using SourceMatrix = Eigen::Matrix<double, SourceEstimate::unknowns, SourceEstimate::unknowns>;

/// Where the air's three unknowns start in a `SourceVector`.
inline constexpr int first_air_unknown = 4;

/// How the time of arrival at a microphone moves with each unknown: a row of the Jacobian.
SourceVector arrival_slopes(const SourceEstimate& fit, Vec3 microphone_m);

/// The inverse of the prior's covariance.
SourceMatrix prior_information(const ArrayModel& array, const SourcePrior& prior);
/// From the fit to the prior's mean.
SourceVector prior_offset(const ArrayModel& array, const SourcePrior& prior, const SourceEstimate& fit);

/// Inverts a positive definite matrix in place, and returns the logarithm of its determinant.
double invert(SourceMatrix& matrix);

void take_step(SourceEstimate& fit, const SourceVector& step);

}  // namespace oa
