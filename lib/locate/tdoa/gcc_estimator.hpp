#pragma once

#include <objectaudio/locate/tdoa/analytic_filter.hpp>
#include <objectaudio/locate/tdoa/delay_estimator.hpp>
#include <objectaudio/locate/tdoa/reference_waveform.hpp>

namespace oa {

/// Finds kicks and shouts by generalised cross-correlation with the reference. Where the sound is weak the weighting is
/// the matched filter's, against each microphone's own background; where it is strong, it becomes the phase
/// transform (GCC-PHAT). Arrivals are the peaks of the correlation's envelope.
class GccEstimator : public DelayEstimator {
 public:
  /// It matches the first `length_s` of a sound.
  GccEstimator(const ArrayModel& array, const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, double length_s);

 private:
  struct Response {
    double bandwidth_hz = 0;  ///< The standard deviation of frequency in the noise that comes through.
    double noise = 0;         ///< What the background alone would give.
  };

  bool study_reference(Evidence& evidence) override;
  void listen(int channel, ChannelEvidence& heard) override;
  double needed_s() const override { return 0.6 * length_s_; }

  Response design_response(int channel);
  double measure_noise(std::span<const float> power);
  Arrival describe_peak(int index, int64_t first, double noise) const;

  double length_s_;
  AnalyticFilter filter_;
  ReferenceWaveform waveform_;
  std::vector<float> tempering_;
  std::vector<float> background_;
  std::vector<float> matched_;
  std::vector<float> noise_;
  AudioBuffer bin_powers_;  ///< Each bin's number, and its square.
  std::vector<Complex> response_;
  std::vector<Complex> correlation_;
  std::vector<float> power_;
  std::vector<float> sorted_;
};

}  // namespace oa
