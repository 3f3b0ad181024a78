#pragma once

#include <objectaudio/locate/model/evidence.hpp>
#include <objectaudio/locate/tdoa/analytic_filter.hpp>
#include <objectaudio/locate/tdoa/reference_waveform.hpp>

namespace oa {

/// How many peaks of `height` standard deviations Gaussian noise has, in each neper of height and in a time as long as
/// one of them is wide (Rice).
double noise_peak_density(double height);

/// Generalised cross-correlation (Knapp and Carter) of a microphone with the reference channel's waveform. Where the
/// sound is weak, the weighting is the matched filter's against that microphone's own background. Where it is strong,
/// the weighting becomes the phase transform (GCC-PHAT). Arrivals are the peaks of the
/// correlation's envelope, which no polarity or phase shift of a microphone moves.
class GccCorrelator {
 public:
  /// It matches the first `length_s` of a sound.
  GccCorrelator(const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, double length_s,
                double longest_search_s);

  /// Learns the waveform, and gives the reference channel its noise and its one arrival. False if nothing stands out.
  /// The sound starts at about `time_s`.
  bool study_reference(double time_s, Evidence& evidence);
  /// Sets a channel's noise and threshold, and lists the correlation's peaks with their waveform and phase cues.
  /// `colour` is the channel's amplitude response over the reference's, in the lowest bins; above them it is 1.
  /// `inverted` says that its polarity is known to be the opposite.
  void find_peaks(int channel, std::span<const float> colour, bool inverted, ChannelEvidence& heard);
  double bin_hz() const { return filter_.bin_hz(); }
  /// How much of a sound it needs.
  double needed_s() const;

 private:
  /// Sets the response and the bandwidth, and returns the standard deviation that the background alone would give.
  double design_response(int channel, std::span<const float> colour);
  double measure_noise(std::span<const float> power);
  Arrival describe_peak(std::span<const float> power, int index, int64_t first, double noise, float sign) const;

  const AnalysisAudio& audio_;
  const NoiseSpectra& noise_spectra_;
  double length_s_;
  AnalyticFilter filter_;
  ReferenceWaveform waveform_;
  std::vector<float> self_noise_;  ///< The spectrum that the sound's own echoes are taken to add to the background.
  std::vector<float> background_;
  std::vector<float> matched_;
  std::vector<float> noise_;
  AudioBuffer bin_powers_;  ///< Each bin's number, and its square.
  std::vector<Complex> response_;
  double bandwidth_hz_ = 0;  ///< The standard deviation of frequency in the noise that comes through.
  std::vector<Complex> correlation_;
  std::vector<float> power_;
  std::vector<float> sorted_;
};

}  // namespace oa
