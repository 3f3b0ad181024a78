#pragma once

#include <optional>

#include <objectaudio/locate/calibrate/microphone_monitor.hpp>
#include <objectaudio/locate/calibrate/self_calibration.hpp>
#include <objectaudio/locate/candidate_queue.hpp>
#include <objectaudio/locate/datum_test.hpp>
#include <objectaudio/locate/hint_history.hpp>
#include <objectaudio/locate/judge.hpp>
#include <objectaudio/locate/local_sound_rate.hpp>
#include <objectaudio/locate/timbre_check.hpp>

namespace oa {

struct LocatorSettings {
  /// Whether the places, delays and gains that are learnt are used. If not, they only widen each event's error.
  bool calibrate = true;
};

/// What may change at any time.
struct LocatorControls {
  std::optional<Hint> hint;
  /// Weaker candidates are shed without a search.
  std::optional<double> least_strength_db;
};

/// What the locator has to tell, apart from its sounds.
class LocatorReports : public FaultObserver {
 public:
  /// After each sound that has taught something about the array and its air.
  virtual void on_air(const Air& air) = 0;
  /// For each candidate, after any sound that came of it.
  virtual void on_decision(const Decision& /*decision*/) {}
};

class LocatorObserver : public LocatorReports {
 public:
  virtual void on_sound(const LocatedSound& sound) = 0;
};

/// Confirms or drops a detector's candidates by whether the microphones agree on one place and one moment, and says
/// where and when that was. docs/locating.md explains the method.
///
/// This class keeps the audio and the time, and passes each candidate along: `SoundSearch` finds the hypotheses, the
/// rules in judge.hpp give the verdict, `KnownSounds` remembers it, and the classes in calibrate/ learn from it.
class Locator {
 public:
  /// The most audio that one call of `process` takes.
  static constexpr double longest_step_s = 0.025;

  /// `start` is the position of the first sample. Throws SettingsError if the rig is too large.
  Locator(const Rig& rig, int rate_hz, int64_t start, const LocatorSettings& settings = {});

  /// A sound is reported at most this long after it was made, if one of its three nearest microphones found it.
  static double delay_s(const ArrayModel& array);

  /// Any time before the audio has gone `delay_s` past it. One that has come before is ignored.
  void add_candidate(const Candidate& candidate);
  void set_marks(std::span<const Mark> marks) { calibration_.set_marks(marks); }
  void process(AudioView audio, const LocatorControls& controls, LocatorObserver& observer);
  /// Decides on all that is waiting, with the audio that there is.
  void finish(const LocatorControls& controls, LocatorObserver& observer);

  const ArrayModel& array() const { return array_; }
  const AnalysisAudio& audio() const { return audio_; }
  const NoiseSpectra& noise_spectra() const { return noise_spectra_; }
  /// What has been learnt of the rig. This allocates.
  Survey survey() const { return calibration_.survey(); }

 private:
  double now_s() const { return to_seconds(audio_.full().end(), audio_.rate_hz()); }
  double heard_until_s() const;
  void decide_until(double time_s, const LocatorControls& controls, LocatorObserver& observer);
  /// The reason why a candidate needs no search, if there is one.
  std::optional<Verdict> screen(const Candidate& candidate, const LocatorControls& controls) const;
  Verdict examine(Decision& decision, LocatorObserver& observer);
  Verdict settle_on_pitch(const Candidate& candidate, double lead, LocatorObserver& observer);
  Verdict settle_coarsely(const Candidate& candidate, const std::optional<Hint>& hint, LocatorObserver& observer);
  void remember(const Hypothesis& hypothesis, double lead);
  void learn(const Hypothesis& hypothesis, LocatorObserver& observer);

  ArrayModel array_;
  SelfCalibration calibration_;
  ChannelCalibration channels_;
  double wait_s_;
  double delay_s_;
  AnalysisAudio audio_;
  NoiseSpectra noise_spectra_;
  BandEnvelopes envelopes_;
  ChannelColours colours_;
  MicrophoneMonitor monitor_;
  KnownSounds known_;
  SoundSearch search_;
  CoarseJudge coarse_;
  TimbreCheck timbre_;
  DatumTest datum_;
  LocalSoundRate local_sounds_;
  CandidateQueue candidates_;
  HintHistory hints_;
  std::vector<const Arrival*> crosstalk_picks_;
  LocatedSound sound_;
  bool finishing_ = false;
};

}  // namespace oa
