#pragma once

#include <vector>

#include <objectaudio/locate/solve/hypothesis.hpp>

namespace oa {

/// Finds the places that explain a reference best, on the pitch and off it. Any two arrivals, with the reference, fit
/// at most two places; it tries those of the rarest arrivals. That needs no grid, so any size of ground costs the same.
class HypothesisSearch {
 public:
  explicit HypothesisSearch(const ArrayModel& array);

  /// The results last until the next run, and as long as the evidence.
  void run(const Evidence& evidence, const std::optional<Hint>& hint);

  const Hypothesis& on_pitch() const { return *on_pitch_; }
  const Hypothesis& off_pitch() const { return *off_pitch_; }
  /// Of the place on the pitch. It allows for other places there that fit nearly as well.
  double error_m() const { return error_m_; }

 private:
  struct Lead {
    int channel = 0;
    const Arrival* arrival = nullptr;
  };

  void choose_leads(const Evidence& evidence);
  void try_pair(const Evidence& evidence, const Lead& first, const Lead& second);
  void consider(const Evidence& evidence, Vec3 place_m);
  void choose_best(const std::optional<Hint>& hint);
  bool is_within_reach(Vec3 place_m) const;
  bool is_on_pitch(const Hypothesis& hypothesis) const;

  const ArrayModel& array_;
  HypothesisScorer scorer_;
  std::vector<Lead> leads_;
  Hypothesis trial_;
  Hypothesis none_;
  std::vector<Hypothesis> shortlist_;  ///< The first half on the pitch, the second off it.
  const Hypothesis* on_pitch_ = &none_;
  const Hypothesis* off_pitch_ = &none_;
  double error_m_ = 0;
};

}  // namespace oa
