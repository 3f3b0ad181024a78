#pragma once

#include <objectaudio/locate/calibrate/joint_fix.hpp>
#include <objectaudio/locate/calibrate/scale_estimator.hpp>
#include <objectaudio/locate/solve/hypothesis.hpp>

namespace oa {

/// Learns how well each cue, and the model of the air, are doing on this rig today. Each arrival is held against what
/// the other microphones predicted for it, before the array has learnt from that sound.
class ScatterLearner {
 public:
  explicit ScatterLearner(double span_m);

  Scatter scatter(const Air& air) const;
  /// `fix` is that of `arrivals`, which are among the hypothesis's picks.
  void learn(const ArrayModel& array, const Evidence& evidence, const Hypothesis& hypothesis,
             std::span<const TimeOfArrival> arrivals, const JointFix& fix);

 private:
  void learn_times(const ArrayModel& array, const Arrival& arrival, double travel_s, JointFix::Prediction prediction);
  void learn_gust(const ArrayModel& array, const SourceEstimate& fit);

  PerCue<ScaleEstimator> cues_;
  ScaleEstimator turbulence_;
  ScaleEstimator gust_;
  ScaleEstimator transient_levels_;
  ScaleEstimator tone_levels_;
  double incoherent_share_;
};

}  // namespace oa
