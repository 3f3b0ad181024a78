#include <objectaudio/locate/calibrate/channel_calibration.hpp>

namespace oa {
namespace {

struct ChannelTuning {
  /// Like microphones on like preamplifiers are within 2 dB.
  double gain_deviation = 0.22;
  /// The share of a background's difference that is put down to gain, and the share that stays uncertain. The rest
  /// is the crowd nearby.
  double background_share = 0.7;
  double background_uncertainty = 0.35;
  /// A background that jumps by this much (9 dB) shows that the gain was changed, and it is learnt again.
  double fader_move = 1.04;
  /// Sounds from one part of the pitch share the error of the microphone's aim, so each counts as if its level
  /// scattered this many times more; and the gain is never surer than 1 dB.
  double shared_error_factor = 1.5;
  double least_gain_deviation = 0.12;
  /// What is kept of the earlier sounds at each new one, and the most that one sound may differ, in nepers.
  double memory = 0.98;
  double largest_surprise = 1;
  /// An arrival is expected to be clear at this many times the threshold.
  double clear_level = 2.5;
  /// A polarity counts if its arrival is this many standard deviations, and comes from in front of the microphone,
  /// since a rear lobe inverts. The others must agree by this many, and this many votes decide.
  double telling_height = 4;
  double least_pattern = 0.2;
  double least_majority = 2;
  double votes_to_decide = 4;
};
constexpr ChannelTuning channel_tuning;

}  // namespace

bool should_be_clear(const ArrayModel& array, const Evidence& evidence, const Hypothesis& hypothesis, int channel) {
  const ChannelEvidence& heard = evidence.channels[channel];
  return hypothesis.log_source + array.pickup(channel, hypothesis.fit.place_m, evidence.frequency_hz).log_amplitude >
         std::log(channel_tuning.clear_level * std::max(heard.threshold, 2 * heard.noise));
}

ChannelCalibration::ChannelCalibration(ArrayModel& array, bool learn_gains)
    : array_(array), learn_gains_(learn_gains), records_(array.size()) {
  for (int channel = 0; channel < array.size(); ++channel) {
    update_gain(channel);
  }
}

void ChannelCalibration::update_gain(int channel) {
  const Record& record = records_[channel];
  Sensor& sensor = array_.sensors[channel];
  const double guess = nepers_from_db(sensor.microphone.gain_db) + channel_tuning.background_share * record.background;
  const double guess_weight =
      1 / (square(channel_tuning.gain_deviation) + square(channel_tuning.background_uncertainty * record.background));
  sensor.log_gain = (guess_weight * guess + record.weighted_sum) / (guess_weight + record.weight);
  sensor.log_gain_deviation =
      std::max(1 / std::sqrt(guess_weight + record.weight), channel_tuning.least_gain_deviation);
}

void ChannelCalibration::note_background(int channel, double level) {
  Record& record = records_[channel];
  record.background = level;
  if (std::abs(level - record.background_when_learnt) > channel_tuning.fader_move) {
    record.weight = record.weighted_sum = 0;
  }
  update_gain(channel);
}

void ChannelCalibration::learn_gain(int channel, const Evidence& evidence, const Hypothesis& hypothesis) {
  const Arrival* pick = hypothesis.picks[channel];
  if (!learn_gains_ || pick == nullptr || !should_be_clear(array_, evidence, hypothesis, channel)) {
    return;
  }
  Record& record = records_[channel];
  const double surprise = std::log(pick->amplitude) - hypothesis.log_source -
                          array_.pickup(channel, hypothesis.fit.place_m, evidence.frequency_hz).log_amplitude;
  const double gain = array_.sensors[channel].log_gain +
                      std::clamp(surprise, -channel_tuning.largest_surprise, channel_tuning.largest_surprise);
  const double weight = 1 / square(channel_tuning.shared_error_factor * evidence.level_deviation);
  record.weight = channel_tuning.memory * record.weight + weight;
  record.weighted_sum = channel_tuning.memory * record.weighted_sum + weight * gain;
  record.background_when_learnt = record.background;
  update_gain(channel);
}

/// Each microphone that heard a sound clearly, from in front, is compared with the majority of the others.
void ChannelCalibration::learn_polarities(const Evidence& evidence, const Hypothesis& hypothesis,
                                          FaultObserver& observer) {
  const auto polarity = [&](int channel) {
    const Arrival* pick = hypothesis.picks[channel];
    const bool telling =
        pick != nullptr && pick->amplitude > channel_tuning.telling_height * evidence.channels[channel].noise &&
        array_.sensors[channel].microphone.gain_towards(hypothesis.fit.place_m) > channel_tuning.least_pattern;
    return telling ? pick->polarity : 0;
  };
  double majority = 0;
  for (int channel = 0; channel < array_.size(); ++channel) {
    majority += polarity(channel) * (array_.sensors[channel].inverted ? -1 : 1);
  }
  if (std::abs(majority) < channel_tuning.least_majority) {
    return;
  }
  const double decisive = channel_tuning.votes_to_decide;
  for (int channel = 0; channel < array_.size(); ++channel) {
    Record& record = records_[channel];
    record.polarity_votes = std::clamp(record.polarity_votes + polarity(channel) * std::copysign(1.0, majority),
                                       -2 * decisive, 2 * decisive);
    if (std::abs(record.polarity_votes) >= decisive) {
      array_.sensors[channel].inverted = record.polarity_votes < 0;
    }
    if (array_.sensors[channel].inverted && !record.named_inverted) {
      record.named_inverted = true;
      observer.on_fault(channel, Fault::inverted);
    }
  }
}

void ChannelCalibration::learn(const Evidence& evidence, const Hypothesis& hypothesis, FaultObserver& observer) {
  learn_gain(evidence.reference.channel, evidence, hypothesis);
  for (const int channel : evidence.searched) {
    learn_gain(channel, evidence, hypothesis);
  }
  learn_polarities(evidence, hypothesis, observer);
}

}  // namespace oa
