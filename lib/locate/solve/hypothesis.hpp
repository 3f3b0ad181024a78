#pragma once

#include <vector>

#include <objectaudio/locate/model/evidence.hpp>
#include <objectaudio/locate/solve/multilateration.hpp>

namespace oa {

/// One account of the reference channel's sound: a place, and the arrival that it stands for at each microphone.
struct Hypothesis {
  static constexpr double impossible = -1e9;

  explicit Hypothesis(int microphones) : picks(microphones) {}

  SourceEstimate fit;
  SourcePrior prior;
  std::vector<const Arrival*> picks;  ///< Null where the microphone missed the sound. They point into the evidence.
  double log_source = 0;              ///< The amplitude at 1 m, as a share of that in the reference channel.
  /// Against the sound being a noise at one microphone, and all the other arrivals being chance.
  double log_odds = impossible;

  bool possible() const { return log_odds > impossible; }
  int microphones() const {
    return static_cast<int>(std::ranges::count_if(picks, [](const Arrival* pick) { return pick != nullptr; }));
  }
  /// Replaces the contents of `arrivals` with the picks.
  void list_arrivals(const Evidence& evidence, std::vector<TimeOfArrival>& arrivals) const;
};

/// A sound that was located a moment ago. Shots, bounces and drums come again from the same place.
struct RecentSource {
  Vec3 place_m;
  double deviation_m = 0;
  /// For each channel: when the sound arrived, and its power there, which is 0 where it was not heard.
  std::span<const double> arrivals_s;
  std::span<const float> powers;
};

/// Weighs places against the evidence by probabilistic data association, as trackers do. An arrival counts for a place
/// by how well it fits in time and level, and how rare its like is. A microphone that should have heard the sound, and
/// did not, counts against the place.
class HypothesisScorer {
 public:
  explicit HypothesisScorer(const ArrayModel& array) : array_(array) { arrivals_.reserve(array.size()); }

  /// A quick look at a place that three arrivals gave. It sets the picks, and odds that are good only for ranking.
  void glance(const Evidence& evidence, Vec3 place_m, double time_s, Hypothesis& hypothesis) const;

  /// Fits the place to the picks and picks arrivals for the place, in turn, and then sets the true odds.
  void refine(const Evidence& evidence, Hypothesis& hypothesis);

  /// Weighs the evidence as a repeat of that sound. Its detours, and all errors of the survey, are then the same again,
  /// so the times and levels must match far more closely than a place alone could ask.
  void repeat(const Evidence& evidence, const RecentSource& source, Hypothesis& hypothesis);

 private:
  struct Expectation;
  /// How well the place is known: from three arrivals; from a fit that others have yet to join; or finally.
  enum class Stage : uint8_t { glancing, growing, settled };

  void weigh(const Evidence& evidence, Stage stage, Hypothesis& hypothesis) const;
  double weigh_microphone(const Evidence& evidence, Stage stage, int channel, Hypothesis& hypothesis) const;
  static double associate(const ChannelEvidence& heard, const Expectation& expected, const Arrival*& pick);
  void estimate_source(const Evidence& evidence, Hypothesis& hypothesis) const;

  const ArrayModel& array_;
  std::vector<TimeOfArrival> arrivals_;
};

}  // namespace oa
