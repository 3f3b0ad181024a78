// Acoustic source localisation by time difference of arrival (TDOA). The locator confirms or drops each candidate of
// the detector by whether the microphones agree on one position and one moment. docs/locating.md explains the method.
//
// `Locator` keeps the audio and the time, and passes each candidate along: `SoundSearch` finds the hypotheses, the
// rules in judge.hpp give the verdict, `KnownSounds` remembers it, and the classes in calibrate/ learn from it.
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
  /// Whether the learnt positions, delays and gains are used. If not, learnt offsets only widen each event's error.
  bool calibrate = true;
};

/// The settings that may change from one call of `Locator::process` to the next.
struct LocatorControls {
  std::optional<Hint> hint;
  /// Candidates weaker than this are dropped without a search, to shed load.
  std::optional<double> min_strength_db;
};

/// Receives what the locator learns of the microphones and the air.
class ArrayObserver : public FaultObserver {
 public:
  /// Called whenever self-calibration has updated the array model, with its estimate of the air.
  virtual void on_air(const Air& air) = 0;
};

/// Receives the located sounds, and the verdict on each candidate.
class SoundObserver {
 public:
  virtual ~SoundObserver() = default;
  virtual void on_sound(const LocatedSound& sound) = 0;
  /// Called once for each candidate, after `on_sound` if the candidate became an event.
  virtual void on_decision(const Decision& /*decision*/) {}
};

struct LocatorObservers {
  SoundObserver& sounds;
  ArrayObserver& array;
};

class Locator {
 public:
  /// The longest block of audio that one call of `process` accepts.
  static constexpr double longest_step_s = 0.025;

  /// `start` is the stream position of the first sample. Throws SettingsError if the rig is too large.
  Locator(const Rig& rig, int rate_hz, int64_t start, const LocatorSettings& settings = {});

  /// The latency: a sound is reported at most this long after it was made, if one of its three nearest microphones
  /// detected it.
  static double delay_s(const ArrayModel& array);

  /// Takes over all that a locator of the same rig and settings learnt before a break in the stream, at any sample
  /// rate. Call it before `process`. It does nothing if the stream's time has gone back, because learning weighs each
  /// sound by its age.
  void inherit(const Locator& earlier);

  /// Queues a candidate, which must come before the audio has gone `delay_s` past it. A duplicate is ignored.
  void add_candidate(const Candidate& candidate);
  void set_marks(std::span<const Mark> marks) { calibration_.set_marks(marks); }
  void process(AudioView audio, const LocatorControls& controls, LocatorObservers observers);
  /// At the end of the stream, decides on all waiting candidates with the audio that has come.
  void finish(const LocatorControls& controls, LocatorObservers observers);

  const ArrayModel& array() const { return array_; }
  const AnalysisAudio& audio() const { return audio_; }
  const NoiseSpectra& noise_spectra() const { return noise_spectra_; }
  /// The present results of self-calibration. This call allocates memory.
  Survey survey() const { return calibration_.survey(); }

 private:
  double now_s() const { return to_seconds(audio_.full().end(), audio_.rate_hz()); }
  double heard_until_s() const;
  void decide_until(double time_s, const LocatorControls& controls, LocatorObservers observers);
  /// The reason why a candidate needs no search, if there is one.
  std::optional<Verdict> screen(const Candidate& candidate, const LocatorControls& controls) const;
  Verdict examine(Decision& decision, LocatorObservers observers);
  Verdict decide_on_pitch(const Candidate& candidate, double margin, LocatorObservers observers);
  Verdict decide_coarsely(const Candidate& candidate, const std::optional<Hint>& hint, LocatorObservers observers);
  void remember(const Hypothesis& hypothesis, double margin);
  void learn(const Hypothesis& hypothesis, LocatorObservers observers);

  ArrayModel array_;
  SelfCalibration calibration_;
  ChannelCalibration channels_;
  double wait_s_;
  double delay_s_;
  AnalysisAudio audio_;
  NoiseSpectra noise_spectra_;
  BandEnvelopes envelopes_;
  ChannelColouration colourations_;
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
