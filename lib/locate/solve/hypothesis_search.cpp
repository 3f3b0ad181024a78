#include <objectaudio/dsp/units.hpp>
#include <objectaudio/locate/solve/hypothesis_search.hpp>

namespace oa {
namespace {

struct SearchTuning {
  /// How many of the rarest arrivals are paired, and how many places are refined on and off the pitch. More of either
  /// found nothing more in the benchmarks.
  size_t leads = 10;
  size_t shortlist_half = 3;
  /// Up to this many of the rarest, if they are clear, are also tried in threes without the reference channel. Its
  /// arrival may then be off by this share of the array's span.
  size_t clear_leads = 6;
  double detour_share = 0.06;
  /// Sources thin out beyond the pitch, to half at this share of the span.
  double outskirts_share = 0.3;
  /// Players take throw-ins and corners from just outside the lines.
  double run_off_m = 1.5;
  /// Stands rise about this much for each metre from the pitch, for this many metres.
  double rake = 0.3;
  double stand_depth_m = 30;
  /// The standard deviation of the height at which a ball is struck or a whistle blown. Uneven ground adds a share of
  /// the range of the microphones' heights.
  double height_deviation_m = 0.4;
  double unevenness_share = 0.25;
  /// A place is refined again if its move changed the height's deviation by more than this, in nepers.
  double height_change = 0.3;
  /// Shares of the array's span: how far outside the pitch the image sources of echoes lie; within what two places
  /// are the same hypothesis; and how far outside the pitch its own uncertainty can excuse a place.
  double reach_share = 1.2;
  double same_place_share = 0.01;
  double excuse_share = 0.02;
  /// Two arrivals may be this much further apart in time than their microphones, for the wind and the survey.
  double pair_slack_share = 0.03;
  double pair_slack_s = 0.01;
  /// The share of sounds that come from the very place of a recent one. Fitted to the gunshots and the drums.
  double repeat_chance = 0.2;
  /// The share that repeat one so exactly that each microphone hears the same again.
  double exact_repeat_chance = 0.02;
  /// A hint can tip the balance between two places by these log odds, and no more.
  double most_hint_log_odds = 2;
  /// A hint moves only a fix whose error is larger than this.
  double strong_fix_m = 2;
  /// A rival place is covered by the error if the best one is less than 19 times as likely: ln 19.
  double rival_log_odds = 2.94;
};
constexpr SearchTuning searching;

SourcePrior prior_at(const ArrayModel& array, const Evidence& evidence, Vec3 place_m) {
  const double raised_m = searching.rake * std::clamp(array.area.distance_m(place_m) - 2 * searching.run_off_m, 0.0,
                                                      searching.stand_depth_m);
  return {array.ground_m + evidence.reference.height_m + raised_m,
          searching.height_deviation_m + searching.unevenness_share * array.height_range_m + raised_m};
}

/// The log of a place's prior density over that of a flat prior on the pitch. Some sounds repeat recent ones.
double place_log_odds(const ArrayModel& array, const SourceEstimate& fit, std::span<const RecentSource> recent) {
  const double own_variance = square(fit.error_m() / radius_95);
  // A vague fit reaches further out than its middle does.
  const double outside_m2 = square(array.area.distance_m(fit.place_m)) + own_variance;
  const double thinning = 1 / square(1 + outside_m2 / square(searching.outskirts_share * array.span_m) / 2);
  double density = 0;
  for (const RecentSource& source : recent) {
    const double variance = own_variance + square(source.deviation_m);
    density += std::exp(-square(horizontal_distance(fit.place_m, source.place_m)) / (2 * variance)) /
               (2 * pi * variance * static_cast<double>(recent.size()));
  }
  return std::log(thinning + searching.repeat_chance * array.area.length_m() * array.area.width_m() * density);
}

}  // namespace

HypothesisSearch::HypothesisSearch(const ArrayModel& array)
    : array_(array),
      scorer_(array),
      trial_(array.size()),
      none_(array.size()),
      shortlist_(2 * searching.shortlist_half + 1, none_) {
  leads_.reserve(array.size() * ChannelEvidence::max_arrivals);
}

void HypothesisSearch::choose_leads(const Evidence& evidence) {
  leads_.clear();
  for (const int channel : evidence.searched) {
    for (const Arrival& arrival : evidence.channels[channel].arrivals) {
      if (!arrival.claimed) {
        leads_.push_back({channel, &arrival});
      }
    }
  }
  const size_t kept = std::min(searching.leads, leads_.size());
  std::ranges::partial_sort(leads_, leads_.begin() + static_cast<ptrdiff_t>(kept), {}, [](const Lead& lead) {
    return std::pair(lead.arrival->clutter, -lead.arrival->amplitude);
  });
  leads_.resize(kept);
}

bool HypothesisSearch::is_within_reach(Vec3 place_m) const {
  return array_.area.distance_m(place_m) < searching.reach_share * array_.span_m;
}

void HypothesisSearch::consider(const Evidence& evidence, Vec3 place_m, const Lead& direct) {
  const int reference = evidence.reference.channel;
  const double time_s = direct.arrival->time_s - array_.travel_s(place_m, direct.channel);
  const double late_s = evidence.reference_arrival().time_s - time_s - array_.travel_s(place_m, reference);
  if (!is_within_reach(place_m) || std::abs(late_s) * array_.air.speed_m_s > searching.detour_share * array_.span_m) {
    return;
  }
  scorer_.glance(evidence, place_m, time_s, trial_);
  const bool outside = array_.area.distance_m(place_m) > 2 * searching.run_off_m;
  const auto half = std::span(shortlist_).subspan(outside ? searching.shortlist_half : 0, searching.shortlist_half);
  auto replaced = std::ranges::find_if(half, [&](const Hypothesis& listed) {
    return listed.possible() && distance(listed.fit.place_m, place_m) < searching.same_place_share * array_.span_m;
  });
  if (replaced == half.end()) {
    replaced = std::ranges::min_element(half, {}, &Hypothesis::log_odds);
  }
  if (trial_.log_odds > replaced->log_odds) {
    std::swap(*replaced, trial_);
  }
}

bool HypothesisSearch::can_pair(const Lead& first, const Lead& second) const {
  const double apart_s = distance(array_.place(first.channel), array_.place(second.channel)) / array_.air.speed_m_s;
  const double lag_s =
      first.arrival->time_s - array_.delay_s(first.channel) - second.arrival->time_s + array_.delay_s(second.channel);
  return first.channel != second.channel &&
         std::abs(lag_s) <= (1 + searching.pair_slack_share) * apart_s + searching.pair_slack_s;
}

void HypothesisSearch::try_three(const Evidence& evidence, const std::array<Lead, 3>& leads) {
  std::array<TimeOfArrival, 3> arrivals;
  std::ranges::transform(leads, arrivals.begin(), [](const Lead& lead) {
    return TimeOfArrival{lead.channel, lead.arrival->time_s};
  });
  std::array<Vec3, 2> places;
  const double pitch_height_m = array_.ground_m + evidence.reference.height_m;
  for (Vec3 place : std::span(places).first(solve_three(array_, arrivals, pitch_height_m, places))) {
    if (const double height_m = prior_at(array_, evidence, place).height_m; height_m > place.z) {
      std::array<Vec3, 2> raised;
      if (const int count = solve_three(array_, arrivals, height_m, raised); count > 0) {
        place = std::ranges::min(std::span(raised).first(count), {}, [&](Vec3 at) { return distance(at, place); });
      }
    }
    consider(evidence, place, leads.front());
  }
}

bool HypothesisSearch::is_on_pitch(const Hypothesis& hypothesis) const {
  // A fit that is much vaguer than this has its uncertainty pointing away from the array, and so from the pitch.
  const double most_excused_m = searching.excuse_share * array_.span_m;
  const double error_m = hypothesis.fit.error_m();
  const double excused_m = error_m < 2 * most_excused_m ? error_m / 2 : 0;
  return array_.area.distance_m(hypothesis.fit.place_m) <= searching.run_off_m + excused_m;
}

void HypothesisSearch::choose_best(const std::optional<Hint>& hint) {
  const auto favour = [&](const Hypothesis& hypothesis) {
    return hypothesis.log_odds + (hint ? std::clamp(std::log(hint->weight(hypothesis.fit.place_m, array_.area)),
                                                    -searching.most_hint_log_odds, searching.most_hint_log_odds)
                                       : 0);
  };
  Hypothesis* best = &none_;
  off_pitch_ = &none_;
  for (Hypothesis& hypothesis : shortlist_) {
    if (!hypothesis.possible()) {
      continue;
    }
    if (is_on_pitch(hypothesis)) {
      best = favour(hypothesis) > favour(*best) ? &hypothesis : best;
    } else if (hypothesis.log_odds > off_pitch_->log_odds && is_within_reach(hypothesis.fit.place_m)) {
      off_pitch_ = &hypothesis;
    }
  }
  on_pitch_ = best;
  ambiguity_m_ = 0;
  if (best == &none_) {
    return;
  }
  if (hint && best->fit.error_m() > searching.strong_fix_m) {
    best->prior.known_place = hint;
    best->fit.lean_towards(*hint);
  }
  const double error_m = best->fit.error_m();
  for (const Hypothesis& rival : shortlist_) {
    if (favour(rival) > favour(*best) - searching.rival_log_odds && is_on_pitch(rival)) {
      const double apart_m = horizontal_distance(rival.fit.place_m, best->fit.place_m);
      ambiguity_m_ = std::max(ambiguity_m_, apart_m > error_m / 2 ? apart_m + rival.fit.error_m() / 2 : 0);
    }
  }
}

void HypothesisSearch::try_repeats(const Evidence& evidence, std::span<const RecentSource> recent) {
  Hypothesis& best = shortlist_.back();
  best.log_odds = Hypothesis::impossible;
  for (const RecentSource& source : recent) {
    if (source.powers[evidence.reference.channel] > 0) {
      trial_.prior = prior_at(array_, evidence, source.place_m);
      scorer_.repeat(evidence, source, trial_);
      trial_.log_odds += std::log(searching.exact_repeat_chance / static_cast<double>(recent.size()));
      if (trial_.log_odds > best.log_odds) {
        std::swap(best, trial_);
      }
    }
  }
}

void HypothesisSearch::refine_all(const Evidence& evidence, const SearchPriors& priors) {
  for (Hypothesis& hypothesis : std::span(shortlist_).first(2 * searching.shortlist_half)) {
    if (!hypothesis.possible()) {
      continue;
    }
    hypothesis.prior = prior_at(array_, evidence, hypothesis.fit.place_m);
    scorer_.refine(evidence, hypothesis);
    // The place may have moved between the pitch and the stands.
    const SourcePrior moved = prior_at(array_, evidence, hypothesis.fit.place_m);
    if (hypothesis.log_odds > 0 &&
        std::abs(std::log(moved.height_deviation_m / hypothesis.prior.height_deviation_m)) > searching.height_change) {
      hypothesis.prior = moved;
      scorer_.refine(evidence, hypothesis);
    }
    hypothesis.log_odds += hypothesis.possible() ? place_log_odds(array_, hypothesis.fit, priors.recent) : 0;
  }
  try_repeats(evidence, priors.recent);
  choose_best(priors.hint);
}

void HypothesisSearch::run(const Evidence& evidence, const SearchPriors& priors) {
  std::ranges::fill(trial_.picks, nullptr);
  for (Hypothesis& hypothesis : shortlist_) {
    hypothesis.log_odds = Hypothesis::impossible;
    std::ranges::fill(hypothesis.picks, nullptr);
  }
  choose_leads(evidence);
  const Lead reference{evidence.reference.channel, &evidence.reference_arrival()};
  for (size_t first = 0; first < leads_.size(); ++first) {
    for (size_t second = 0; second < first; ++second) {
      if (!can_pair(leads_[first], leads_[second])) {
        continue;
      }
      try_three(evidence, {reference, leads_[first], leads_[second]});
      // The reference channel's own path may be the blocked one.
      for (size_t third = 0; third < second && first < searching.clear_leads && leads_[first].arrival->clear; ++third) {
        if (can_pair(leads_[first], leads_[third]) && can_pair(leads_[second], leads_[third])) {
          try_three(evidence, {leads_[third], leads_[first], leads_[second]});
        }
      }
    }
  }
  for (const RecentSource& source : priors.recent) {
    consider(evidence, source.place_m, reference);
  }
  refine_all(evidence, priors);
}

void HypothesisSearch::extend(const Evidence& evidence, const SearchPriors& priors) { refine_all(evidence, priors); }

}  // namespace oa
