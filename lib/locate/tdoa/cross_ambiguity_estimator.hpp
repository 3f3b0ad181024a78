#pragma once

#include <objectaudio/dsp/fft.hpp>
#include <objectaudio/locate/tdoa/delay_estimator.hpp>
#include <objectaudio/locate/tdoa/sta_lta_detector.hpp>

namespace oa {

/// Finds whistles. A tone's carrier fits at every period, and a running referee shifts it by up to 2 %, so this
/// works on the complex envelope: near each rise in the whistle's band, it matches the reference channel's attack and
/// trill over both delay and Doppler shift, which is their cross-ambiguity function.
class CrossAmbiguityEstimator : public DelayEstimator {
 public:
  explicit CrossAmbiguityEstimator(const EstimatorInputs& inputs);

 private:
  struct Match {
    double power = 0;  ///< What the reference channel's waveform accounts for.
    double amplitude = 0;
    double shift_hz = 0;
  };

  bool study_reference(Evidence& evidence) override;
  void listen(int channel, Evidence& evidence) override;
  double needed_s() const override;

  int samples(double span_s) const { return audio().reduced_samples(span_s) / step_; }
  int matched_samples() const;
  void listen_below_the_crowd(int64_t first, int size, double background, ChannelEvidence& heard);
  void design_filter();
  double background_power(int channel) const;
  /// Fills the envelope and its power from this reduced sample on.
  void demodulate(int channel, int64_t first, int size);
  Match match_at(std::span<const Complex> heard, int lag);
  void match_all_lags(std::span<const Complex> heard);
  Arrival match(const StaLtaDetector::Onset& rise, int64_t first, double background);

  int step_;
  double frequency_hz_ = 0;
  double reference_power_ = 0;
  bool listen_deeply_ = false;
  std::vector<float> real_taps_;
  std::vector<float> imaginary_taps_;
  std::vector<Complex> envelope_;
  std::vector<float> power_;
  std::vector<float> imaginary_;
  std::vector<float> matched_;
  std::vector<float> input_;
  std::vector<Complex> reference_;
  std::vector<double> reference_energies_;  ///< Up to each sample.
  std::vector<Match> matches_;
  StaLtaDetector onsets_;
  ComplexFft shifts_;
  std::vector<float> shift_powers_;
};

}  // namespace oa
