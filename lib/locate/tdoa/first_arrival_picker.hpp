#pragma once

#include <objectaudio/locate/tdoa/analytic_filter.hpp>
#include <objectaudio/locate/tdoa/delay_estimator.hpp>
#include <objectaudio/locate/tdoa/sta_lta_detector.hpp>

namespace oa {

/// Finds sharp sounds by their first arrival alone. It is less exact than matching waveforms and needs more level,
/// but asks for no likeness between microphones, which is lost over long or obstructed paths.
class OnsetPicker : public ArrivalFinder {
 public:
  OnsetPicker(const Ground& ground, const AnalysisAudio& audio, const Backgrounds& backgrounds);

 private:
  bool study_seed(Evidence& evidence) override;
  void listen(int channel, Hearing& hearing) override;
  double needed_s() const override;

  int samples(double span_s) const { return audio().reduced_samples(span_s) / AnalyticFilter::step; }
  /// Lists the onsets between the hearing's times, with amplitudes as they were heard.
  void pick(int channel, Hearing& hearing);
  Arrival describe(const RiseFinder::Rise& rise, std::span<const float> power, int64_t first) const;

  AnalyticFilter filter_;
  std::vector<float> background_;
  std::vector<Complex> response_;
  std::vector<Complex> envelope_;
  std::vector<float> power_;
  RiseFinder rises_;
  double seed_amplitude_ = 1;
};

}  // namespace oa
