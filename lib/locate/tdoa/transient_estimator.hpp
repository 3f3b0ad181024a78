#pragma once

#include <objectaudio/locate/tdoa/channel_colours.hpp>
#include <objectaudio/locate/tdoa/delay_estimator.hpp>
#include <objectaudio/locate/tdoa/envelope_estimator.hpp>
#include <objectaudio/locate/tdoa/gcc_correlator.hpp>

namespace oa {

/// Finds kicks and impacts by three cues together: the waveform, the envelope and the first arrival.
///
/// The waveform finds the faintest sounds and times them best, but long, blocked or reverberant paths leave it unlike
/// the reference channel's. The other two ask for no likeness. Where cues agree they make one arrival, whose time is
/// their weighted mean. Where they do not, each makes its own, and the geometry decides.
class TransientEstimator : public DelayEstimator {
 public:
  TransientEstimator(const EstimatorInputs& inputs, const BandEnvelopes& envelopes, const ChannelColours& colours);

 private:
  bool study_reference(Evidence& evidence) override;
  void listen(int channel, Evidence& evidence) override;
  double needed_s() const override { return correlator_.needed_s(); }

  void check_peak(Arrival& peak, double noise) const;
  void add_onset(const EnvelopeEstimator::Onset& onset, ChannelEvidence& heard) const;

  GccCorrelator correlator_;
  EnvelopeEstimator envelope_;
  const ChannelColours& colours_;
  std::vector<float> colour_bins_;
  int reference_channel_ = 0;
  bool has_waveform_ = false;
  bool has_onset_ = false;
};

/// Finds shouts by their waveform alone, since they swell too slowly for an onset to time them.
class VoiceEstimator : public DelayEstimator {
 public:
  explicit VoiceEstimator(const EstimatorInputs& inputs);

 private:
  bool study_reference(Evidence& evidence) override;
  void listen(int channel, Evidence& evidence) override;
  double needed_s() const override { return correlator_.needed_s(); }

  GccCorrelator correlator_;
};

}  // namespace oa
