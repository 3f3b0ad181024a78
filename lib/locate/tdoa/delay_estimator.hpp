#pragma once

#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/locate/model/evidence.hpp>
#include <objectaudio/locate/tdoa/noise_spectra.hpp>

namespace oa {

/// Looks for a reference's sound in the other microphones, however weak it is there. Each kind of sound has its own
/// way.
class DelayEstimator {
 public:
  DelayEstimator(const ArrayModel& array, const AnalysisAudio& audio, const NoiseSpectra& noise_spectra)
      : array_(array), audio_(audio), noise_spectra_(noise_spectra) {}
  DelayEstimator(const DelayEstimator&) = delete;
  DelayEstimator& operator=(const DelayEstimator&) = delete;
  virtual ~DelayEstimator() = default;

  /// False if, on a closer look, there is nothing at the reference.
  bool gather(const Candidate& reference, Evidence& evidence);

 protected:
  /// Learns the sound, and gives the reference's heard its noise and its one arrival.
  virtual bool study_reference(Evidence& evidence) = 0;
  /// Fills in a heard whose times are set.
  virtual void listen(int channel, ChannelEvidence& heard) = 0;
  /// How much of a sound it needs.
  virtual double needed_s() const = 0;

  /// The longest stretch that `listen` is asked for, in samples of the reduced audio.
  int longest_search() const;

  const ArrayModel& array() const { return array_; }
  const AnalysisAudio& audio() const { return audio_; }
  const NoiseSpectra& noise_spectra() const { return noise_spectra_; }

 private:
  const ArrayModel& array_;
  const AnalysisAudio& audio_;
  const NoiseSpectra& noise_spectra_;
};

/// Keeps the strongest arrivals if there are too many.
void add_arrival(ChannelEvidence& heard, const Arrival& arrival);

/// Adds to each arrival's clutter what its rivals show: where strong ones are many, as in speech or applause, any one
/// of them means little.
void count_rivals(ChannelEvidence& heard);

/// The same for onsets. Only earlier ones are rivals: the first arrival is the direct one, though an echo may be
/// stronger.
void count_earlier_rivals(ChannelEvidence& heard);

}  // namespace oa
