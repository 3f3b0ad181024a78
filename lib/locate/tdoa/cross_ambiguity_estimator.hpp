#pragma once

#include <objectaudio/dsp/fft.hpp>
#include <objectaudio/locate/tdoa/delay_estimator.hpp>
#include <objectaudio/locate/tdoa/sta_lta_detector.hpp>

namespace oa {

/// Finds whistles. A tone's carrier fits at every period, and a running referee shifts it by up to 2 %, so this
/// works on the complex envelope: near each rise in the whistle's band, it matches the seed's attack and trill over
/// both delay and Doppler shift.
class ToneMatcher : public ArrivalFinder {
 public:
  ToneMatcher(const Ground& ground, const AnalysisAudio& audio, const Backgrounds& backgrounds);

 private:
  struct Match {
    double power = 0;  ///< What the seed's waveform accounts for.
    double amplitude = 0;
    double shift_hz = 0;
  };

  bool study_seed(Evidence& evidence) override;
  void listen(int channel, Hearing& hearing) override;
  double needed_s() const override;

  int samples(double span_s) const { return audio().reduced_samples(span_s) / step_; }
  int matched_samples() const;
  void listen_below_the_crowd(int64_t first, int size, double background, Hearing& hearing);
  void design_filter();
  double background_power(int channel) const;
  /// Fills the envelope and its power from this reduced sample on.
  void demodulate(int channel, int64_t first, int size);
  Match match_at(std::span<const Complex> heard, int lag);
  void match_all_lags(std::span<const Complex> heard);
  Arrival match(const RiseFinder::Rise& rise, int64_t first, double background);

  int step_;
  double frequency_hz_ = 0;
  double seed_power_ = 0;
  bool listen_deeply_ = false;
  std::vector<float> real_taps_;
  std::vector<float> imaginary_taps_;
  std::vector<Complex> envelope_;
  std::vector<float> power_;
  std::vector<float> imaginary_;
  std::vector<float> matched_;
  std::vector<float> input_;
  std::vector<Complex> seed_;
  std::vector<double> seed_energies_;  ///< Up to each sample.
  std::vector<Match> matches_;
  RiseFinder rises_;
  ComplexFft shifts_;
  std::vector<float> shift_powers_;
};

}  // namespace oa
