#pragma once

#include <objectaudio/locate/decision.hpp>
#include <objectaudio/locate/solve/coarse_fix.hpp>

/// The rules by which evidence and hypotheses become a verdict.
namespace oa {

/// The odds that a candidate is a sound that other microphones could hear too, before they have been asked.
LogOdds prior_log_odds(const Candidate& candidate, double echo_chance, double local_sounds_per_s,
                       const Scatter& scatter);

/// The log odds, without the prior, under which a hypothesis for this candidate is not worth more work.
double promising_log_odds(const Candidate& candidate, double local_sounds_per_s, const Scatter& scatter);

/// Whether a whistle or a shout is so faint that, if it could be an echo, it is not worth a search.
bool is_faint_and_held(const Candidate& candidate);

/// Whether the sound is in several channels at the same instant, with no place to account for that, and so did not come
/// through the air.
bool is_crosstalk(const Evidence& evidence, const Hypothesis& on_pitch);

/// Whether a fit explains the candidate itself, and not a later sound that the better reference happened to hear.
bool reaches(const ArrayModel& array, const SourceEstimate& fit, const Candidate& candidate);

/// A sound that stands mostly on the detector's word may have been made nearer to its microphone than the few faint
/// arrivals say. This is the error that allows for that, or 0.
double fallback_error_m(const ArrayModel& array, const Evidence& evidence, const Hypothesis& hypothesis);

/// Whether a hypothesis that leads by these log odds is sure enough to learn the array from.
bool can_teach(const Hypothesis& hypothesis, double lead);

/// A sound that the detector is sure of, yet the rig as a whole is not, since few microphones heard it. It stands if
/// each of those heard just one clear arrival, and they agree.
class CoarseJudge {
 public:
  explicit CoarseJudge(const ArrayModel& array) : fixer_(array), picks_(array.size()) {}

  /// Whether the detector is sure enough for the candidate to be worth `locate`.
  static bool admits(const Candidate& candidate, double echo_chance, double local_sounds_per_s);

  /// The evidence must have the candidate as its reference.
  std::optional<Location> locate(const Evidence& evidence, const HypothesisSearch& search,
                                 const std::optional<Hint>& hint);
  /// The clear arrivals of the last sound, and the confidence that they give it.
  std::span<const Arrival* const> picks() const { return picks_; }
  double confidence() const { return confidence_; }

 private:
  CoarseFixer fixer_;
  std::vector<const Arrival*> picks_;
  double confidence_ = 0;
};

}  // namespace oa
