#pragma once

#include <limits>
#include <vector>

#include <objectaudio/locate/model/evidence.hpp>
#include <objectaudio/locate/solve/multilateration.hpp>

namespace oa {

/// One account of a reference: a place, and the arrival that it stands for at each microphone.
struct Hypothesis {
  static constexpr double impossible = -1e9;

  explicit Hypothesis(int microphones) : picks(microphones) {}

  SourceEstimate fit;
  std::vector<const Arrival*> picks;  ///< Null where the microphone missed it. They point into the evidence.
  double log_source = 0;              ///< The amplitude at 1 m, as a share of the reference's.
  /// Against the reference being a noise at one microphone, and all the other arrivals being chance.
  double log_odds = impossible;

  int microphones() const {
    return static_cast<int>(std::ranges::count_if(picks, [](const Arrival* pick) { return pick != nullptr; }));
  }
};

/// Weighs places against the evidence, as trackers do with probabilistic data association. An arrival counts for a
/// place by how well it fits in time and level, and how rare its like is. A microphone that should have heard the
/// sound, and did not, counts against it.
class HypothesisScorer {
 public:
  explicit HypothesisScorer(const ArrayModel& array) : array_(array) { timings_.reserve(array.size()); }

  /// A quick look at a place that three timings gave. It sets the picks, and odds that are good only for ranking.
  void glance(const Evidence& evidence, Vec3 place_m, Hypothesis& hypothesis) const;

  /// Takes it from there: fits and picks in turn until they agree.
  void refine(const Evidence& evidence, const Height& height, Hypothesis& hypothesis);

 private:
  enum class Stage : uint8_t { glancing, growing, settled };

  void weigh(const Evidence& evidence, Stage stage, Hypothesis& hypothesis) const;
  double weigh_microphone(const Evidence& evidence, Stage stage, int channel, Hypothesis& hypothesis) const;
  void estimate_source(const Evidence& evidence, Hypothesis& hypothesis) const;

  const ArrayModel& array_;
  std::vector<TimeOfArrival> timings_;
};

}  // namespace oa
