// Estimates a whistle's times of arrival with the cross-ambiguity function (Stein, 1981): the correlation with the
// reference channel over both delay and Doppler shift.
//
// A tone's carrier correlates at every period, and a running referee shifts it by up to 2 %. So the estimator matches
// the attack and the trill in the complex envelope, near each onset in the whistle's band.
#pragma once

#include <objectaudio/locate/tdoa/delay_estimator.hpp>
#include <objectaudio/locate/tdoa/simd/ambiguity_function.hpp>
#include <objectaudio/locate/tdoa/sta_lta_detector.hpp>

namespace oa {

class CrossAmbiguityEstimator : public DelayEstimator {
 public:
  explicit CrossAmbiguityEstimator(const EstimatorInputs& inputs);

 private:
  /// The peak of the cross-ambiguity function over Doppler shift, at one lag.
  struct Match {
    double power = 0;  ///< The energy that the reference channel's waveform accounts for.
    double shift_hz = 0;
  };

  bool analyse_reference(Evidence& evidence) override;
  void find_arrivals(int channel, Evidence& evidence) override;
  double needed_s() const override;

  int samples(double span_s) const { return audio().decimated_samples(span_s) / step_; }
  void find_buried_arrivals(int64_t first, int size, double background, ChannelEvidence& heard);
  /// Designs the complex band-pass filter round the whistle's frequency: a Hann-windowed sinc.
  void design_filter();
  double background_power(int channel) const;
  /// Fills `envelope_` and `power_` with `size` values of the whistle's band, from decimated sample `first` on.
  void demodulate(int channel, int64_t first, int size);
  double doppler_bin_hz() const;
  /// The peaks over Doppler shift of `window` against `signal`, at `count` offsets that are two samples apart. They are
  /// valid until the next call.
  std::span<const AmbiguityFunction::Peak> peaks_along(std::span<const Complex> window, std::span<const Complex> signal,
                                                       int count);
  /// The energy of the reference over the matched length, from sample `first` on.
  double reference_energy(int first) const;
  /// Matches `heard` at every second lag from `first_lag` to `last_lag`, and sets those entries of `matches_`.
  void match_lags(std::span<const Complex> heard, int first_lag, int last_lag);
  void match_all_lags(std::span<const Complex> heard);
  /// Times an onset by matching it with the reference, and estimates its clutter density.
  Arrival match(const StaLtaDetector::Onset& rise, int64_t first, double background);

  /// The number of decimated audio samples per sample of the complex envelope.
  int step_;
  int matched_samples_;
  double frequency_hz_ = 0;
  double reference_power_ = 0;
  bool search_buried_ = false;
  std::vector<float> real_taps_;
  std::vector<float> imaginary_taps_;
  std::vector<Complex> envelope_;
  std::vector<float> power_;
  std::vector<float> imaginary_;
  std::vector<float> matched_;
  std::vector<float> input_;
  std::vector<Complex> reference_;
  std::vector<double> reference_energies_;  ///< The cumulative energy of `reference_` before each sample.
  std::vector<Match> matches_;
  StaLtaDetector onsets_;
  AmbiguityFunction ambiguity_;
  std::vector<AmbiguityFunction::Peak> peaks_;
};

}  // namespace oa
