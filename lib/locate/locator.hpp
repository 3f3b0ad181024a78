#pragma once

#include <optional>
#include <vector>

#include <objectaudio/locate/calibrate/microphone_monitor.hpp>
#include <objectaudio/locate/candidate_queue.hpp>
#include <objectaudio/locate/known_sounds.hpp>
#include <objectaudio/locate/located_sound.hpp>
#include <objectaudio/locate/solve/coarse_fix.hpp>
#include <objectaudio/locate/solve/hypothesis_search.hpp>
#include <objectaudio/locate/tdoa/cross_ambiguity_estimator.hpp>
#include <objectaudio/locate/tdoa/first_arrival_picker.hpp>
#include <objectaudio/locate/tdoa/gcc_estimator.hpp>

namespace oa {

class LocatorObserver : public FaultObserver {
 public:
  virtual void on_sound(const LocatedSound& sound) = 0;
  /// After each sound that has taught something about the air.
  virtual void on_air(const Air& air) = 0;
};

/// Confirms or drops a detector's candidates by whether all the microphones agree on one place and one moment, and
/// says where and when that was. docs/locating.md explains the method.
class Locator {
 public:
  /// The most audio that one call of `process` takes.
  static constexpr double longest_step_s = 0.025;

  /// `start` is the position of the first sample. Throws SettingsError if the rig is too large.
  Locator(const Rig& rig, int rate_hz, int64_t start);

  /// A sound is reported at most this long after it was made, if one of its three nearest microphones found it.
  static double delay_s(const ArrayModel& array);

  /// Any time before the audio has gone `delay_s` past it. One that has come before is ignored.
  void add_candidate(const Candidate& candidate);
  void process(AudioView audio, const std::optional<Hint>& hint, LocatorObserver& observer);
  /// Decides on all that is waiting, with the audio that there is.
  void finish(const std::optional<Hint>& hint, LocatorObserver& observer);

  const ArrayModel& array() const { return array_; }
  const AnalysisAudio& audio() const { return audio_; }
  const NoiseSpectra& noise_spectra() const { return noise_spectra_; }

 private:
  double now_s() const { return to_seconds(audio_.full().end(), audio_.rate_hz()); }
  double heard_until_s() const;
  void decide_until(double time_s, LocatorObserver& observer);
  void examine(const Candidate& candidate, LocatorObserver& observer);
  bool search(DelayEstimator& estimator, const Candidate& reference);
  bool search_from_best_microphone(DelayEstimator& estimator, const Candidate& candidate);
  bool settle_by_odds(const Candidate& candidate, LocatorObserver& observer);
  void settle_with_few_microphones(const Candidate& candidate, LocatorObserver& observer);
  bool is_crosstalk() const;
  void remember_crosstalk();
  void remember(Vec3 place_m, double time_s, double error_m, std::span<const Arrival* const> picks);
  void report(const Location& location, double time_s, double confidence, std::span<const Arrival* const> picks,
              LocatorObserver& observer);
  void learn(const Hypothesis& hypothesis, LocatorObserver& observer);

  ArrayModel array_;
  double wait_s_;
  AnalysisAudio audio_;
  NoiseSpectra noise_spectra_;
  MicrophoneMonitor monitor_;
  GccEstimator kicks_;
  GccEstimator voices_;
  CrossAmbiguityEstimator whistles_;
  FirstArrivalPicker onsets_;
  Evidence evidence_;
  HypothesisSearch search_;
  CoarseFixer coarse_fixer_;
  KnownSounds known_;
  CandidateQueue candidates_;
  std::optional<Hint> hint_;
  std::vector<const Arrival*> clear_picks_;
  LocatedSound sound_;
  AirLearner air_learner_;
  bool finishing_ = false;
};

}  // namespace oa
