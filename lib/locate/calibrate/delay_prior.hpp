#pragma once

#include <vector>

#include <objectaudio/locate/calibrate/array_parameters.hpp>
#include <objectaudio/locate/calibrate/mixture_prior.hpp>

namespace oa {

/// The prior of the channels' delays, as distances.
///
/// Most channels have none, and a few have a long one. Besides, all the channels from some number on may be on another
/// recorder, and share its skew. Without that second kind, a skew between the two sides of a pitch would pass for a
/// gale across it, which brings sound to one side sooner in just the same way.
class DelayPrior {
 public:
  /// `indices` are those of the delays among the parameters, in the order of the channels.
  DelayPrior(std::vector<size_t> indices, const ArrayModel& plan);

  /// Adds the inverse of the prior's covariance to the lower triangle of the parameters' row-major matrix.
  void add_information(std::span<double> matrix, size_t size) const;
  /// The inverse of the variance of one of the delays, were all the others known.
  double own_information(size_t channel) const { return information_[channel * (indices_.size() + 1)]; }

  /// One step, from the solution that the present prior gave.
  void update(const ArrayParameters& parameters);

 private:
  void invert_covariance();
  /// For a cause of delay that the channels from `first` up to `end` share, and that has this variance.
  Cavity cavity_of(size_t first, size_t end, double variance) const;

  std::vector<size_t> indices_;
  std::array<Normal, 3> own_mixture_;
  std::array<Normal, 2> skew_mixture_;
  std::vector<double> own_variances_;
  std::vector<double> skew_variances_;  ///< Of a skew that starts at each channel; the first is not used.
  std::vector<double> information_;
  /// The gradient and the curvature of the log evidence, against the prior's mean.
  std::vector<double> gradient_;
  std::vector<double> curvature_;
  std::vector<double> scratch_;
};

}  // namespace oa
