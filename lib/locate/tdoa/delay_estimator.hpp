#pragma once

#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/locate/model/evidence.hpp>
#include <objectaudio/locate/tdoa/noise_spectra.hpp>

namespace oa {

/// What every delay estimator reads.
struct EstimatorInputs {
  const ArrayModel& array;
  const AnalysisAudio& audio;
  const NoiseSpectra& noise_spectra;
};

/// Looks for the reference channel's sound in other microphones, however weak it is there, and lists the times at which
/// it may have arrived. Each kind of sound has its own estimator.
class DelayEstimator {
 public:
  explicit DelayEstimator(const EstimatorInputs& inputs);
  DelayEstimator(const DelayEstimator&) = delete;
  DelayEstimator& operator=(const DelayEstimator&) = delete;
  virtual ~DelayEstimator() = default;

  /// Starts new evidence. False if, on a closer look, there is nothing at the candidate.
  bool begin(const Candidate& reference, Evidence& evidence);
  /// Adds a channel's arrivals to the evidence that was begun last, as far as its audio has come.
  void search(int channel, Evidence& evidence);

 protected:
  /// Learns the sound, and gives the reference channel its noise and its one arrival.
  virtual bool study_reference(Evidence& evidence) = 0;
  /// Fills in a channel's evidence, whose times are set.
  virtual void listen(int channel, Evidence& evidence) = 0;
  /// How much of a sound it needs.
  virtual double needed_s() const = 0;

  /// The longest stretch that `listen` is asked for.
  double longest_search_s() const { return longest_search_s_; }

  const ArrayModel& array() const { return inputs_.array; }
  const AnalysisAudio& audio() const { return inputs_.audio; }
  const NoiseSpectra& noise_spectra() const { return inputs_.noise_spectra; }

 private:
  EstimatorInputs inputs_;
  double longest_search_s_;
};

}  // namespace oa
