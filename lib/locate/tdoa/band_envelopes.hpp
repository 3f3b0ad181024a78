// Each microphone's recent power envelopes in eight bands from 90 Hz to 4.4 kHz, at about 3,000 samples a second. The
// band filters are causal, so no power shows before a sound arrives.
#pragma once

#include <span>
#include <vector>

#include <objectaudio/detect/analysis_audio.hpp>
#include <objectaudio/dsp/simd/resonator_bank.hpp>
#include <objectaudio/locate/model/evidence.hpp>
#include <objectaudio/locate/tdoa/noise_spectra.hpp>

namespace oa {

class BandEnvelopes {
 public:
  static constexpr size_t bands = BandPowers().size();
  /// The number of decimated audio samples per envelope sample.
  static constexpr int hop = ResonatorBank::hop;

  BandEnvelopes(const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, double memory_s);

  /// Filters the audio that was appended since the last call.
  void update();

  double step_s() const { return hop / audio_.decimated_rate_hz(); }
  int steps(double span_s) const { return audio_.decimated_samples(span_s) / hop; }
  int64_t index(double time_s) const { return audio_.decimated_index(time_s) / hop; }
  double time_s(double index) const { return audio_.time_s(index * hop); }
  int64_t end() const { return end_; }

  double centre_hz(size_t band) const { return centres_hz_[band]; }
  /// The band's equivalent noise bandwidth, which is also its number of independent values per second.
  double bandwidth_hz(size_t band) const { return bandwidths_hz_[band]; }
  /// The power of the microphone's steady background noise in each band.
  BandPowers background(int channel) const;

  /// The mean powers from envelope sample `first` up to `end`, over the samples that are still stored; zero if none is.
  BandPowers mean(int channel, int64_t first, int64_t end) const;
  /// Fills `power` with the weighted sum of the bands from sample `first` on. Samples that are not stored become
  /// `absent`.
  void combine(int channel, int64_t first, const BandPowers& weights, float absent, std::span<float> power) const;

 private:
  /// A channel's stored samples from `first` up to `end`, or to where its ring wraps round.
  std::span<const BandPowers> run_from(int channel, int64_t first, int64_t end) const;
  int64_t begin() const { return std::max<int64_t>(end_ - ring_size_, 0); }

  const AnalysisAudio& audio_;
  const NoiseSpectra& noise_spectra_;
  std::array<double, bands> centres_hz_{};
  std::array<double, bands> bandwidths_hz_{};
  ResonatorBank bank_;
  AudioBuffer power_responses_;  ///< Each band's power response, at the bins of the noise spectra.
  std::vector<ResonatorBank::State> states_;
  int64_t ring_size_;  ///< The number of samples that are stored per channel.
  AlignedVector<BandPowers> rings_;
  int64_t end_ = 0;
};

}  // namespace oa
