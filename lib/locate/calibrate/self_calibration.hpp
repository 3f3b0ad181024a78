#pragma once

#include <objectaudio/locate/calibrate/bundle_adjustment.hpp>
#include <objectaudio/locate/calibrate/fault.hpp>
#include <objectaudio/locate/calibrate/movement_detector.hpp>
#include <objectaudio/locate/calibrate/scatter_learner.hpp>
#include <objectaudio/locate/calibrate/survey.hpp>

namespace oa {

/// Learns the microphones' places and delays from the sounds of play, jointly with the air, from the rig as a prior.
/// It keeps an `ArrayModel` up to date with them, and with how uncertain they still are.
class SelfCalibration {
 public:
  /// Unless `applied`, the model keeps the rig's places and delays, and what is learnt of them only widens their
  /// errors.
  SelfCalibration(const Rig& rig, bool applied, ArrayModel& array);

  /// There may be `Mark::max_count`. Those of the past count if their sounds are still in the store.
  void set_marks(std::span<const Mark> marks);

  /// Learns from a sound whose place is beyond doubt, and says whether the model has changed.
  bool learn(const Evidence& evidence, const Hypothesis& hypothesis, FaultObserver& observer);
  /// Keeps a less certain sound, if a mark may refer to it.
  void offer_to_marks(const Evidence& evidence, const Hypothesis& hypothesis);
  /// Takes in the marks whose sounds have all been decided by `time_s`, and says whether the model has changed.
  bool advance(double time_s);
  /// Solves to convergence, with all the marks.
  void finish();

  /// The best place for a hypothesis, with an error that includes what is not yet known of the array.
  std::pair<SourceEstimate, double> final_fix(const Evidence& evidence, const Hypothesis& hypothesis);

  /// This allocates.
  Survey survey() const;

 private:
  struct Record {
    MovementDetector movement;
    std::optional<double> moved_at_s;
    int fits = 0;  ///< How many of its latest arrivals in a row came when they were predicted.
    bool named_delayed = false;
  };

  /// Lists the hypothesis's best arrivals, and fits them to the learnt array.
  SourceEstimate refit(const Evidence& evidence, const Hypothesis& hypothesis);
  StoredSound& store(const Hypothesis& hypothesis, const SourceEstimate& fit);
  void find_strays(const Evidence& evidence, const Hypothesis& hypothesis, StoredSound& sound) const;
  bool watch_for_moves(const StoredSound& sound, const JointFix& fix, FaultObserver& observer);
  void name_delays(FaultObserver& observer);
  void solve(int steps, int prior_steps);
  void apply_marks(double until_s);
  bool is_marked(double time_s) const;

  bool applied_;
  ArrayModel& array_;
  ArrayModel plan_;
  ArrayModel learnt_;
  ArrayParameters parameters_;
  RigPrior prior_;
  SoundStore store_;
  BundleAdjustment adjustment_;
  ScatterLearner scatter_;
  std::vector<Record> records_;
  std::vector<MarkOutcome> marks_;
  bool marks_changed_ = false;
  std::vector<TimeOfArrival> arrivals_;
  int64_t sounds_ = 0;
  size_t unsolved_sounds_ = 0;
};

}  // namespace oa
