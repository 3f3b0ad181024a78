// Generalised cross-correlation (GCC; Knapp and Carter, 1976) of a microphone with the reference channel's waveform.
//
// The weighting is our own blend. For a weak sound it is the matched filter against that microphone's background noise,
// and for a strong one it whitens the sound, like the phase transform (GCC-PHAT). Arrivals are the peaks of the
// correlation's envelope, which a microphone's polarity or phase shift does not move.
#pragma once

#include <objectaudio/locate/model/evidence.hpp>
#include <objectaudio/locate/tdoa/analytic_filter.hpp>
#include <objectaudio/locate/tdoa/reference_waveform.hpp>

namespace oa {

/// The expected number of peaks of `height` standard deviations in the envelope of Gaussian noise, per neper of height
/// and per peak width of time. It follows from the level-crossing rate (Rice, 1945).
double noise_peak_density(double height);

class GccCorrelator {
 public:
  /// The first `length_s` of a sound is correlated.
  GccCorrelator(const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, double length_s,
                double longest_search_s);

  /// Measures the waveform of the sound that starts at about `time_s`, and sets the reference channel's noise and its
  /// one arrival. Returns false if nothing stands out.
  bool analyse_reference(double time_s, Evidence& evidence);
  /// Sets a channel's noise and threshold, and lists the correlation's peaks with their waveform and phase cues.
  /// `colouration` is the channel's amplitude response relative to the reference in the lowest bins; above them it is
  /// 1. `inverted` says that the channel's polarity is known to be opposite to the reference's.
  void find_peaks(int channel, std::span<const float> colouration, bool inverted, ChannelEvidence& heard);
  double bin_hz() const { return filter_.bin_hz(); }
  /// How much audio the correlator needs after an arrival.
  double needed_s() const;

 private:
  /// Sets `response_` and `bandwidth_hz_`. Returns the standard deviation that the background gives the correlation.
  double design_response(int channel, std::span<const float> colouration);
  double measure_noise(std::span<const float> power);
  Arrival describe_peak(std::span<const float> power, int index, int64_t first, double noise, float sign) const;

  const AnalysisAudio& audio_;
  const NoiseSpectra& noise_spectra_;
  double length_s_;
  AnalyticFilter filter_;
  ReferenceWaveform waveform_;
  AlignedVector<float> self_noise_;  ///< The spectrum that the sound's own echoes are taken to add to the background.
  AlignedVector<float> background_;
  AlignedVector<float> colouration_;
  AlignedVector<Complex> response_;
  double bandwidth_hz_ = 0;  ///< The RMS bandwidth of the noise at the filter's output.
  AlignedVector<Complex> correlation_;
  AlignedVector<float> power_;
  std::vector<float> noise_sample_;
};

}  // namespace oa
