#include <utility>

#include <fmt/core.h>

#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/calibrate/microphone_monitor.hpp>

namespace oa {
namespace {

constexpr double first_check_s = 0.8;
constexpr double check_interval_s = 1.5;
/// A fault is named when this many checks in a row have shown it.
constexpr int checks_to_name = 3;
constexpr int misses_to_be_deaf = 8;
constexpr int misfits_to_name = 6;
constexpr int misfits_of_the_living = 2;

constexpr double nepers(double level_db) { return level_db / 8.686; }

/// Backgrounds differ with the crowd nearby. Only a larger difference than this is put down to gain.
constexpr double crowd_spread = nepers(9);
constexpr double hot_level = nepers(14);
constexpr double dead_level = nepers(-30);
constexpr double far_under = nepers(-45);

int count_up(int count, bool seen) { return seen ? std::min(count + 1, checks_to_name) : 0; }

}  // namespace

std::string unfit_rig_warning(const Rig& rig) {
  return fmt::format(
      "{}: most of the sounds that several microphones hear fit no place. Unless they come from loudspeakers, the "
      "events are wrong. Check the order of the channels, and the rig's places and units.",
      rig.source());
}

std::string fault_warning(const Rig& rig, int channel, Fault fault, std::string_view advice) {
  return fmt::format("Microphone {} (\"{}\") is {}: {}", channel + 1, rig.microphones[channel].name, name_of(fault),
                     advice);
}

MicrophoneMonitor::MicrophoneMonitor(ArrayModel& array, const AnalysisAudio& audio, const NoiseSpectra& noise_spectra)
    : array_(array),
      audio_(audio),
      noise_spectra_(noise_spectra),
      hum_(audio.reduced_rate_hz()),
      records_(array.size()),
      checked_until_(audio.start()),
      next_check_(audio.start() + to_samples(first_check_s, audio.rate_hz())) {
  scratch_.reserve(array.size());
}

void MicrophoneMonitor::name(int channel, Fault fault, FaultObserver& observer) {
  const unsigned bit = 1U << static_cast<unsigned>(fault);
  if ((records_[channel].named_faults & bit) == 0 && !array_.sensors[channel].microphone.off) {
    records_[channel].named_faults |= bit;
    observer.on_fault(channel, fault);
  }
}

void MicrophoneMonitor::update(FaultObserver& observer) {
  check_clipping(observer);
  if (checked_until_ >= next_check_) {
    next_check_ += to_samples(check_interval_s, audio_.rate_hz());
    check_levels(observer);
    check_hum(observer);
  }
}

/// A ball that is struck beside a microphone may clip it once. Three times in a few minutes is a fault.
void MicrophoneMonitor::check_clipping(FaultObserver& observer) {
  constexpr double memory_s = 300;
  constexpr double one_sound_s = 0.5;
  const AudioView added = audio_.full().view(checked_until_, static_cast<int>(audio_.full().end() - checked_until_));
  checked_until_ = audio_.full().end();
  const double now_s = to_seconds(checked_until_, audio_.rate_hz());
  for (int channel = 0; channel < added.channels; ++channel) {
    Record& record = records_[channel];
    if (now_s - record.last_clip_s > one_sound_s && peak(added[channel]) >= clipping_level) {
      record.clips = record.clips * std::exp((record.last_clip_s - now_s) / memory_s) + 1;
      record.last_clip_s = now_s;
      if (record.clips > 2.2) {
        name(channel, Fault::clipping, observer);
      }
    }
  }
}

void MicrophoneMonitor::check_levels(FaultObserver& observer) {
  scratch_.clear();
  for (int channel = 0; channel < array_.size(); ++channel) {
    records_[channel].level =
        0.5 * std::log(noise_spectra_.mean_between(NoiseSpectra::Kind::steady, channel, 600, 3000));
    if (!array_.sensors[channel].microphone.off) {
      scratch_.push_back(records_[channel].level);
    }
  }
  if (scratch_.empty()) {
    return;
  }
  // A whole stage box may fail, so the usual level is that of those which are not far under the second loudest.
  std::ranges::sort(scratch_);
  const double high = scratch_[scratch_.size() - (scratch_.size() > 2 ? 2 : 1)];
  const double usual = median_of(std::span(std::ranges::lower_bound(scratch_, high + far_under), scratch_.end()));
  // Where all are silent, there is nothing to compare with.
  const bool comparable = usual > 0.5 * std::log(100 * NoiseFloor::least_power);
  for (int channel = 0; channel < array_.size(); ++channel) {
    Record& record = records_[channel];
    Sensor& sensor = array_.sensors[channel];
    record.level = comparable ? record.level - usual : 0;
    if (record.sounds_missed >= misses_to_be_deaf && std::abs(record.level - record.level_when_deaf) > crowd_spread) {
      record.sounds_missed = 0;
    }
    const double recent =
        0.5 * std::log(noise_spectra_.mean_between(NoiseSpectra::Kind::recent, channel, 600, 3000)) - usual;
    const bool quiet = record.level < dead_level;
    const bool dead = (quiet && recent < dead_level) || record.sounds_missed >= misses_to_be_deaf;
    sensor.working = !dead && !sensor.microphone.off;
    sensor.log_gain = record.learnt_log_gain + (std::abs(record.level) > crowd_spread && !quiet ? record.level : 0);
    record.checks_dead = count_up(record.checks_dead, dead);
    record.checks_hot = count_up(record.checks_hot, record.level > hot_level);
    if (record.checks_dead == checks_to_name) {
      // One that stands elsewhere misses the sounds of its supposed place too, but it has heard others.
      name(channel, !quiet && record.misfits >= misfits_of_the_living ? Fault::misplaced : Fault::dead, observer);
    }
    if (record.checks_hot == checks_to_name) {
      name(channel, Fault::hot, observer);
    }
  }
  array_.choose_sensors();
}

void MicrophoneMonitor::check_hum(FaultObserver& observer) {
  if (audio_.reduced().end() - audio_.reduced().begin() < hum_.samples()) {
    return;
  }
  const AudioView latest = audio_.reduced().view(audio_.reduced().end() - hum_.samples(), hum_.samples());
  for (int channel = 0; channel < latest.channels; ++channel) {
    // It counts down slowly, since a loud kick hides the hum for one check.
    int& checks = records_[channel].checks_humming;
    checks = array_.sensors[channel].working && hum_.hums(latest[channel]) ? count_up(checks, true)
                                                                           : std::max(checks - 1, 0);
    array_.sensors[channel].humming = checks > 0;
    if (checks == checks_to_name) {
      name(channel, Fault::humming, observer);
    }
  }
}

void MicrophoneMonitor::learn(const Evidence& evidence, const Hypothesis& hypothesis, FaultObserver& observer) {
  for (int channel = 0; channel < array_.size(); ++channel) {
    if (array_.sensors[channel].in_search) {
      learn_gain(channel, evidence, hypothesis);
    }
  }
  learn_polarities(evidence, hypothesis, observer);
}

/// An echo or another sound makes a misfit now and then, so each sound that fits cancels two.
void MicrophoneMonitor::check_places(const Evidence& evidence, std::span<const Arrival* const> picks,
                                     FaultObserver& observer) {
  for (int channel = 0; channel < array_.size(); ++channel) {
    int& misfits = records_[channel].misfits;
    if (channel != evidence.reference.channel && evidence.channels[channel].clear_arrival() != nullptr) {
      misfits = picks[channel] != nullptr ? std::max(misfits - 2, 0) : std::min(misfits + 1, misfits_to_name);
      if (misfits == misfits_to_name) {
        name(channel, Fault::misplaced, observer);
      }
    }
  }
}

/// With a wrong order or unit too few sounds get a place for `check_places` to tell.
void MicrophoneMonitor::check_rig(const Evidence& evidence, bool explained, FaultObserver& observer) {
  constexpr int telling_microphones = 4;
  constexpr int telling_sounds = 12;
  if (std::ranges::count_if(evidence.channels, &ChannelEvidence::clear_arrival) < telling_microphones) {
    return;
  }
  ++(explained ? sounds_explained_ : sounds_unexplained_);
  if (sounds_unexplained_ >= telling_sounds && sounds_unexplained_ > 2 * sounds_explained_ &&
      !std::exchange(rig_named_, true)) {
    observer.on_unfit_rig();
  }
}

void MicrophoneMonitor::learn_gain(int channel, const Evidence& evidence, const Hypothesis& hypothesis) {
  Record& record = records_[channel];
  const ChannelEvidence& heard = evidence.channels[channel];
  const double log_expected =
      hypothesis.log_source + array_.pickup(channel, hypothesis.fit.place_m, evidence.frequency_hz).log_amplitude;
  const Arrival* pick = hypothesis.picks[channel];
  // Near the threshold, only the arrivals that happen to be strong are seen.
  if (log_expected < std::log(2.5 * std::max(heard.threshold, 2 * heard.noise))) {
    record.sounds_missed = pick != nullptr && pick->clear ? 0 : record.sounds_missed;
    return;
  }
  if (pick == nullptr) {
    const bool heard_nothing = std::ranges::none_of(heard.arrivals, &Arrival::clear);
    record.sounds_missed += heard_nothing && heard.covers(hypothesis.fit.arrival_s(array_, channel)) ? 1 : 0;
    record.level_when_deaf = record.level;
    return;
  }
  record.sounds_missed = 0;
  constexpr double least_deviation = 0.12;
  Sensor& sensor = array_.sensors[channel];
  const double variance = square(sensor.log_gain_deviation);
  const double trust = variance / (variance + square(2 * evidence.level_deviation));
  const double change = trust * std::clamp(std::log(pick->amplitude) - log_expected, -1.0, 1.0);
  record.learnt_log_gain += change;
  sensor.log_gain += change;
  sensor.log_gain_deviation = std::max(std::sqrt(variance * (1 - trust)), least_deviation);
}

/// Each microphone that heard a sound clearly, from in front, is compared with the majority of the others.
void MicrophoneMonitor::learn_polarities(const Evidence& evidence, const Hypothesis& hypothesis,
                                         FaultObserver& observer) {
  constexpr double votes_to_decide = 4;
  const auto polarity = [&](int channel) {
    const Arrival* pick = hypothesis.picks[channel];
    const bool telling = pick != nullptr && pick->amplitude > 4 * evidence.channels[channel].noise &&
                         array_.sensors[channel].microphone.gain_towards(hypothesis.fit.place_m) > 0.2;
    return telling ? pick->polarity : 0;
  };
  double majority = 0;
  for (int channel = 0; channel < array_.size(); ++channel) {
    majority += polarity(channel) * (array_.sensors[channel].inverted ? -1 : 1);
  }
  if (std::abs(majority) < 2) {
    return;
  }
  for (int channel = 0; channel < array_.size(); ++channel) {
    double& votes = records_[channel].polarity_votes;
    votes =
        std::clamp(votes + polarity(channel) * std::copysign(1.0, majority), -2 * votes_to_decide, 2 * votes_to_decide);
    if (std::abs(votes) >= votes_to_decide) {
      array_.sensors[channel].inverted = votes < 0;
    }
    if (array_.sensors[channel].inverted) {
      name(channel, Fault::inverted, observer);
    }
  }
}

}  // namespace oa
