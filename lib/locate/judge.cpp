#include <objectaudio/locate/judge.hpp>

namespace oa {
namespace {

/// Odds are natural logarithms. Unless a comment gives another source, they were fitted to the benchmarks of
/// docs/accuracy.md.
struct VerdictTuning {
  /// A weak candidate is a sound that travelled about one time in eight.
  double weak_log_odds = -2;
  /// A held sound's odds grow for each decibel that it stands out more than noise can, to a limit.
  double sustained_noise_db = 18;
  double log_odds_per_db = 0.5;
  double most_sustained_merit = 6;
  /// Under this confidence, its strength is that of some other sound and earns it nothing.
  double least_sustained_confidence = 0.02;
  /// A transient's odds grow likewise with those of the detector's own belief, from what noise can reach. Where
  /// levels scatter this much, a true place gains less over chance, and the detector's word must count sooner.
  double clean_noise_belief = 0.4;
  double rough_noise_belief = -1.6;
  double rough_level_deviation = 0.5;
  double log_odds_per_belief = 2.7;
  double most_transient_merit = 10;
  /// The detector's word counts by half where each microphone has this many such sounds of its own in a second.
  double rain_per_s = 0.25;
  /// The odds of a place on the pitch, for a candidate that is surely no louder than an echo could be.
  double echo_log_odds = -5;
  /// The echoes of a held sound line up by chance more easily, since their times are vague.
  double sustained_log_odds = -2.5;
  /// From the usual `sensitivity` to its lowest, and to its highest. Raising it counts for less here, since it also
  /// brings many more candidates.
  double least_sensitive_log_odds = -4;
  double most_sensitive_log_odds = 2;
  /// The stands are larger than the pitch, so any one place in them is less likely.
  double off_pitch_log_odds = -1;
  double sustained_off_pitch_log_odds = -2.5;
  /// The echoes of a whistle raise many candidates weaker than this.
  double faint_db = 10.5;
  /// Crosstalk comes within this in this many other channels, unless a place has the last of these odds.
  double same_moment_s = 0.0005;
  int crosstalk_channels = 3;
  double overwhelming_log_odds = 30;
  /// A fit that arrives further from its candidate than this explains another sound.
  double same_sound_s = 0.06;
  /// A fix teaches from these odds, and with at least one microphone more than it takes to fit any place.
  double teaching_log_odds = 8;
  int teaching_microphones = 4;
  /// With no more microphones than that, a place that has less than these odds by itself is wrong one time in four.
  double shaky_log_odds = -2;
  /// A coarse fix needs this confidence from the detector: the stands are full of thumps, but seldom give one
  /// microphone a clean whistle. It needs less than this chance of an echo, and no place off the pitch with these odds.
  double transient_confidence = 0.9;
  double sustained_confidence = 0.6;
  double coarse_echo_chance = 0.2;
  double promising_log_odds = -4;
  /// What each clear microphone, up to three, adds to an even chance.
  double confidence_per_microphone = 0.1;
};
constexpr VerdictTuning verdicts;

double sustained_merit(const Candidate& candidate) {
  if (candidate.confidence < verdicts.least_sustained_confidence) {
    return 0;
  }
  return std::clamp(verdicts.log_odds_per_db * (candidate.strength_db - verdicts.sustained_noise_db), 0.0,
                    verdicts.most_sustained_merit);
}

/// A transient's strength may be a raindrop's, while the detector's confidence also knows its spectrum and decay.
double transient_merit(const Candidate& candidate, const Scatter& scatter) {
  const double belief = std::log(std::max(candidate.confidence, 1e-3) / std::max(1 - candidate.confidence, 1e-3));
  const double roughness = std::clamp(scatter.transient_level_deviation / verdicts.rough_level_deviation, 0.0, 1.0);
  const double noise_belief = std::lerp(verdicts.clean_noise_belief, verdicts.rough_noise_belief, roughness);
  return std::clamp(verdicts.log_odds_per_belief * (belief - noise_belief), 0.0, verdicts.most_transient_merit);
}

}  // namespace

LogOdds prior_log_odds(const Candidate& candidate, double echo_chance, double local_sounds_per_s,
                       const Scatter& scatter) {
  const bool sustained = is_sustained(candidate.type);
  const double travelled = verdicts.weak_log_odds + (sustained ? sustained_merit(candidate)
                                                               : transient_merit(candidate, scatter) /
                                                                     (1 + local_sounds_per_s / verdicts.rain_per_s));
  const double keenness = 2 * candidate.sensitivity - 1;
  const double lenience =
      std::abs(keenness) * (keenness > 0 ? verdicts.most_sensitive_log_odds : verdicts.least_sensitive_log_odds);
  return {.on_pitch = std::lerp(travelled, verdicts.echo_log_odds, echo_chance) +
                      (sustained ? verdicts.sustained_log_odds : 0) + lenience,
          .off_pitch = travelled + (sustained ? verdicts.sustained_off_pitch_log_odds : verdicts.off_pitch_log_odds)};
}

double promising_log_odds(const Candidate& candidate, double local_sounds_per_s, const Scatter& scatter) {
  return verdicts.promising_log_odds -
         std::max(prior_log_odds(candidate, 0, local_sounds_per_s, scatter).on_pitch, 0.0) +
         std::log1p(local_sounds_per_s / verdicts.rain_per_s);
}

bool is_faint_and_held(const Candidate& candidate) {
  return is_sustained(candidate.type) && candidate.strength_db < verdicts.faint_db;
}

bool is_crosstalk(const Evidence& evidence, const Hypothesis& on_pitch) {
  const auto with_reference = [&](const Arrival& arrival) {
    return std::abs(arrival.time_s - evidence.reference_arrival().time_s) < verdicts.same_moment_s;
  };
  const auto together = std::ranges::count_if(evidence.channels, [&](const ChannelEvidence& heard) {
    const auto strongest = std::ranges::max_element(heard.arrivals, {}, &Arrival::amplitude);
    return strongest != heard.arrivals.end() && with_reference(*strongest);
  });
  // At the centre of a ring, a real sound does the same.
  const auto foreseen = std::ranges::count_if(
      on_pitch.picks, [&](const Arrival* pick) { return pick != nullptr && with_reference(*pick); });
  return together >= verdicts.crosstalk_channels &&
         together > std::max<ptrdiff_t>(
                        foreseen, on_pitch.log_odds > verdicts.overwhelming_log_odds ? on_pitch.microphones() : 0);
}

bool reaches(const ArrayModel& array, const SourceEstimate& fit, const Candidate& candidate) {
  const TimingError error = array.timing_error(candidate.channel, fit.place_m, 0);
  const double late_s = candidate.time_s - fit.arrival_s(array, candidate.channel);
  return late_s > -verdicts.same_sound_s - error.deviation_s && late_s < verdicts.same_sound_s + 2 * error.detour_s;
}

double fallback_error_m(const ArrayModel& array, const Evidence& evidence, const Hypothesis& hypothesis) {
  const bool shaky =
      hypothesis.log_odds < verdicts.shaky_log_odds && hypothesis.microphones() <= verdicts.teaching_microphones;
  return shaky ? horizontal_distance(hypothesis.fit.place_m, array.place(evidence.reference.channel)) : 0;
}

bool can_teach(const Hypothesis& hypothesis, double lead) {
  return lead > verdicts.teaching_log_odds && hypothesis.microphones() >= verdicts.teaching_microphones;
}

bool CoarseJudge::admits(const Candidate& candidate, double echo_chance, double local_sounds_per_s) {
  return local_sounds_per_s == 0 && echo_chance < verdicts.coarse_echo_chance &&
         candidate.confidence >=
             (is_sustained(candidate.type) ? verdicts.sustained_confidence : verdicts.transient_confidence);
}

std::optional<Location> CoarseJudge::locate(const Evidence& evidence, const HypothesisSearch& search,
                                            const std::optional<Hint>& hint) {
  const Hypothesis& on = search.on_pitch();
  if (search.off_pitch().log_odds > std::max(on.log_odds, verdicts.promising_log_odds)) {
    return std::nullopt;
  }
  // The detector vouches for the reference channel, even if its onset is faint.
  std::ranges::fill(picks_, nullptr);
  picks_[evidence.reference.channel] = &evidence.reference_arrival();
  int others = 0;
  int other = 0;
  bool agreed = true;
  for (const int channel : evidence.searched) {
    picks_[channel] = evidence.channels[channel].clear_arrival();
    if (picks_[channel] != nullptr) {
      ++others;
      other = channel;
      agreed = agreed && on.picks[channel] == picks_[channel] &&
               std::ranges::count_if(evidence.channels[channel].arrivals, &Arrival::clear) == 1;
    }
  }
  confidence_ = 0.5 + verdicts.confidence_per_microphone * std::min(others + 1, 3) * evidence.reference.confidence;
  if (others == 0) {
    return fixer_.in_zone(evidence, hint);
  }
  if (others == 1) {
    return fixer_.on_hyperbola(evidence, other, *picks_[other], hint);
  }
  return agreed ? std::optional(
                      Location{on.fit.place_m, std::max(on.fit.error_m(), search.ambiguity_m()), Fix::tdoa, others + 1})
                : std::nullopt;
}

}  // namespace oa
