#pragma once

#include <vector>

#include <objectaudio/locate/calibrate/fault.hpp>
#include <objectaudio/locate/solve/hypothesis.hpp>

namespace oa {

/// Learns each channel's gain and polarity from located sounds, and keeps them up to date in an `ArrayModel`.
class ChannelCalibration {
 public:
  /// Without `learn_gains`, a gain comes from the rig and the background alone.
  ChannelCalibration(ArrayModel& array, bool learn_gains);

  /// `level` is how far a channel's background lies above the others', in nepers, after the rig's gains. Microphones
  /// round one pitch hear much the same crowd, so that is a first guess at the channel's gain.
  void note_background(int channel, double level);
  /// Learns from a sound whose place is beyond doubt.
  void learn(const Evidence& evidence, const Hypothesis& hypothesis, FaultObserver& observer);

 private:
  struct Record {
    double background = 0;
    double background_when_learnt = 0;
    double weight = 0;        ///< Of the sounds so far, as an inverse variance.
    double weighted_sum = 0;  ///< Of the gains that they showed, in nepers.
    double polarity_votes = 0;
    bool named_inverted = false;
  };

  void update_gain(int channel);
  void learn_gain(int channel, const Evidence& evidence, const Hypothesis& hypothesis);
  void learn_polarities(const Evidence& evidence, const Hypothesis& hypothesis, FaultObserver& observer);

  ArrayModel& array_;
  bool learn_gains_;
  std::vector<Record> records_;
};

/// Whether a microphone should have heard the sound well above its threshold. Near the threshold, only the arrivals
/// that happen to be strong are seen, so they say nothing of its gain or its health.
bool should_be_clear(const ArrayModel& array, const Evidence& evidence, const Hypothesis& hypothesis, int channel);

}  // namespace oa
