#pragma once

#include <objectaudio/locate/tdoa/analytic_filter.hpp>
#include <objectaudio/locate/tdoa/delay_estimator.hpp>
#include <objectaudio/locate/tdoa/sta_lta_detector.hpp>

namespace oa {

/// Finds sharp sounds by their first arrival alone. It is less exact than matching waveforms and needs more level,
/// but asks for no likeness between microphones, which is lost over long or obstructed paths.
class FirstArrivalPicker : public DelayEstimator {
 public:
  FirstArrivalPicker(const ArrayModel& array, const AnalysisAudio& audio, const NoiseSpectra& noise_spectra);

 private:
  bool study_reference(Evidence& evidence) override;
  void listen(int channel, ChannelEvidence& heard) override;
  double needed_s() const override;

  int samples(double span_s) const { return audio().reduced_samples(span_s) / AnalyticFilter::step; }
  /// Lists the onsets between the heard's times, with amplitudes as they were heard.
  void pick(int channel, ChannelEvidence& heard);
  Arrival describe(const StaLtaDetector::Onset& rise, std::span<const float> power, int64_t first) const;

  AnalyticFilter filter_;
  std::vector<float> background_;
  std::vector<Complex> response_;
  std::vector<Complex> envelope_;
  std::vector<float> power_;
  StaLtaDetector onsets_;
  double reference_amplitude_ = 1;
};

}  // namespace oa
