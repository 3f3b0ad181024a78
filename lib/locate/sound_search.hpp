#pragma once

#include <objectaudio/locate/known_sounds.hpp>
#include <objectaudio/locate/tdoa/cross_ambiguity_estimator.hpp>
#include <objectaudio/locate/tdoa/transient_estimator.hpp>

namespace oa {

/// What a search needs to know of its candidate.
struct SearchContext {
  std::optional<Hint> hint;
  double local_sounds_per_s = 0;  ///< As in `Evidence`.
  double promising_log_odds = 0;  ///< Hypotheses under these get no further work.
};

/// For one candidate: gathers the other microphones' evidence, and finds the hypotheses that explain it.
///
/// It asks the microphones in stages, from the nearest outwards, and stops where the answers show nothing. So a sound
/// at one microphone alone, such as a raindrop, costs the same however large the array is.
class SoundSearch {
 public:
  SoundSearch(const EstimatorInputs& inputs, const BandEnvelopes& envelopes, const ChannelColours& colours,
              KnownSounds& known);

  /// With the candidate's channel as the reference. False if, on a closer look, there is nothing at the candidate.
  bool run(const Candidate& candidate, const SearchContext& context);
  /// The first microphone to find a sound need not be the one that hears it best, which makes the better reference.
  /// After `run`, this tries that one.
  void improve_reference();
  /// Searches the same evidence again, after a change to the array model.
  void repeat() { hypotheses_.run(evidence_, priors_); }

  const Evidence& evidence() const { return evidence_; }
  const HypothesisSearch& hypotheses() const { return hypotheses_; }

 private:
  DelayEstimator& estimator_for(SoundType type);
  void order_channels(int reference);
  /// Asks the channels from `asked_` up to `count`.
  void ask(size_t count);
  /// Widens the deviation of the channel's arrivals on which it clipped.
  void doubt_clipped_arrivals(int channel);
  bool has_support() const;

  const ArrayModel& array_;
  const AnalysisAudio& audio_;
  KnownSounds& known_;
  TransientEstimator transients_;
  VoiceEstimator voices_;
  CrossAmbiguityEstimator whistles_;
  Evidence evidence_;
  HypothesisSearch hypotheses_;
  SearchPriors priors_;
  SearchContext context_;
  std::vector<int> order_;
  size_t asked_ = 0;
};

}  // namespace oa
