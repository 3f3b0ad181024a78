#pragma once

#include <span>
#include <vector>

#include <objectaudio/locate/solve/hypothesis.hpp>

namespace oa {

/// What is known of where sounds come from, apart from the evidence.
struct SearchPriors {
  std::optional<Hint> hint;
  std::span<const RecentSource> recent;
};

/// Finds the places that explain the evidence best, on the pitch and off it. Any two arrivals, with the reference
/// channel's, fit at most two places, and it tries those of the rarest arrivals: a guided form of RANSAC. That needs no
/// grid, so any size of ground costs the same.
class HypothesisSearch {
 public:
  explicit HypothesisSearch(const ArrayModel& array);

  /// The results last until the next run, and as long as the evidence.
  void run(const Evidence& evidence, const SearchPriors& priors);
  /// Weighs the hypotheses again, after more channels were searched.
  void extend(const Evidence& evidence, const SearchPriors& priors);

  const Hypothesis& on_pitch() const { return *on_pitch_; }
  const Hypothesis& off_pitch() const { return *off_pitch_; }
  double best_log_odds() const { return std::max(on_pitch_->log_odds, off_pitch_->log_odds); }
  /// All that competed. Some may not be `possible`.
  std::span<const Hypothesis> hypotheses() const { return shortlist_; }
  bool is_on_pitch(const Hypothesis& hypothesis) const;
  /// How far from the best place on the pitch other places there lie that fit nearly as well, or 0.
  double ambiguity_m() const { return ambiguity_m_; }

 private:
  struct Lead {
    int channel = 0;
    const Arrival* arrival = nullptr;
  };

  void choose_leads(const Evidence& evidence);
  bool can_pair(const Lead& first, const Lead& second) const;
  void try_three(const Evidence& evidence, const std::array<Lead, 3>& leads);
  /// `direct` is an arrival that came straight from the place.
  void consider(const Evidence& evidence, Vec3 place_m, const Lead& direct);
  void refine_all(const Evidence& evidence, const SearchPriors& priors);
  void try_repeats(const Evidence& evidence, std::span<const RecentSource> recent);
  void choose_best(const std::optional<Hint>& hint);
  bool is_within_reach(Vec3 place_m) const;

  const ArrayModel& array_;
  HypothesisScorer scorer_;
  std::vector<Lead> leads_;
  Hypothesis trial_;
  Hypothesis none_;
  std::vector<Hypothesis> shortlist_;  ///< Those that started on the pitch, as many off it, and one repeat.
  const Hypothesis* on_pitch_ = &none_;
  const Hypothesis* off_pitch_ = &none_;
  double ambiguity_m_ = 0;
};

}  // namespace oa
