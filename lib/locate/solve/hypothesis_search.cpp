#include <objectaudio/dsp/units.hpp>
#include <objectaudio/locate/solve/hypothesis_search.hpp>

namespace oa {
namespace {

constexpr size_t most_leads = 10;
constexpr size_t shortlist_half = 3;
/// Players take throw-ins and corners from just outside the lines.
constexpr double run_off_m = 1.5;
/// Stands rise about this much for each metre from the pitch.
constexpr double rake = 0.3;

Height height_at(const ArrayModel& array, const Evidence& evidence, Vec3 place_m) {
  const double outside_m = std::clamp(array.area.distance_m(place_m) - 2 * run_off_m, 0.0, 30.0);
  return {evidence.reference.height_m + rake * outside_m, 0.4 + array.height_deviation_m + rake * outside_m};
}

}  // namespace

HypothesisSearch::HypothesisSearch(const ArrayModel& array)
    : array_(array), scorer_(array), trial_(array.size()), none_(array.size()), shortlist_(2 * shortlist_half, none_) {
  leads_.reserve(array.size() * ChannelEvidence::max_arrivals);
}

void HypothesisSearch::choose_leads(const Evidence& evidence) {
  leads_.clear();
  for (int channel = 0; channel < array_.size(); ++channel) {
    for (const Arrival& arrival : evidence.channels[channel].arrivals) {
      if (channel != evidence.reference.channel && !arrival.claimed) {
        leads_.push_back({channel, &arrival});
      }
    }
  }
  const size_t kept = std::min(most_leads, leads_.size());
  std::ranges::partial_sort(leads_, leads_.begin() + static_cast<ptrdiff_t>(kept), {}, [](const Lead& lead) {
    return std::pair(lead.arrival->clutter, -lead.arrival->amplitude);
  });
  leads_.resize(kept);
}

/// Echoes seem to come from behind the stands, but from no farther than this.
bool HypothesisSearch::is_within_reach(Vec3 place_m) const {
  return array_.area.distance_m(place_m) < 1.2 * array_.span_m;
}

void HypothesisSearch::consider(const Evidence& evidence, Vec3 place_m) {
  if (!is_within_reach(place_m)) {
    return;
  }
  const double outside_m = array_.area.distance_m(place_m);
  scorer_.glance(evidence, place_m, trial_);
  const auto half = std::span(shortlist_).subspan(outside_m > 2 * run_off_m ? shortlist_half : 0, shortlist_half);
  auto replaced = std::ranges::find_if(half, [&](const Hypothesis& listed) {
    return listed.log_odds > Hypothesis::impossible && distance(listed.fit.place_m, place_m) < 0.01 * array_.span_m;
  });
  if (replaced == half.end()) {
    replaced = std::ranges::min_element(half, {}, &Hypothesis::log_odds);
  }
  if (trial_.log_odds > replaced->log_odds) {
    std::swap(*replaced, trial_);
  }
}

void HypothesisSearch::try_pair(const Evidence& evidence, const Lead& first, const Lead& second) {
  const double apart_s = array_.travel_s(array_.place(first.channel), second.channel);
  if (first.channel == second.channel ||
      std::abs(first.arrival->time_s - second.arrival->time_s) > 1.02 * apart_s + 0.005) {
    return;
  }
  const std::array<TimeOfArrival, 3> timings{{{evidence.reference.channel, evidence.reference_arrival().time_s},
                                              {first.channel, first.arrival->time_s},
                                              {second.channel, second.arrival->time_s}}};
  std::array<Vec3, 2> places;
  for (Vec3 place : std::span(places).first(solve_three(array_, timings, evidence.reference.height_m, places))) {
    if (const double height_m = height_at(array_, evidence, place).expected_m; height_m > place.z) {
      std::array<Vec3, 2> raised;
      if (const int count = solve_three(array_, timings, height_m, raised); count > 0) {
        place = std::ranges::min(std::span(raised).first(count), {}, [&](Vec3 at) { return distance(at, place); });
      }
    }
    consider(evidence, place);
  }
}

bool HypothesisSearch::is_on_pitch(const Hypothesis& hypothesis) const {
  const double error_m = std::min(hypothesis.fit.error_m(), 0.02 * array_.span_m);
  return array_.area.distance_m(hypothesis.fit.place_m) <= run_off_m + error_m;
}

void HypothesisSearch::choose_best(const std::optional<Hint>& hint) {
  // A hint can tip the balance between two places, and no more.
  const auto favour = [&](const Hypothesis& hypothesis) {
    constexpr double most_favour = 2;
    return hypothesis.log_odds +
           (hint ? std::clamp(std::log(hint->weight(hypothesis.fit.place_m, array_.area)), -most_favour, most_favour)
                 : 0);
  };
  Hypothesis* best = &none_;
  off_pitch_ = &none_;
  for (Hypothesis& hypothesis : shortlist_) {
    if (hypothesis.log_odds <= Hypothesis::impossible) {
      continue;
    }
    if (is_on_pitch(hypothesis)) {
      best = favour(hypothesis) > favour(*best) ? &hypothesis : best;
    } else if (hypothesis.log_odds > off_pitch_->log_odds && is_within_reach(hypothesis.fit.place_m)) {
      off_pitch_ = &hypothesis;
    }
  }
  on_pitch_ = best;
  if (best == &none_) {
    return;
  }
  constexpr double strong_fix_m = 2;
  if (hint && best->fit.error_m() > strong_fix_m) {
    best->fit.lean_towards(*hint);
  }
  error_m_ = best->fit.error_m();
  for (const Hypothesis& rival : shortlist_) {
    if (favour(rival) > favour(*best) - std::log(19) && is_on_pitch(rival)) {
      const double apart_m =
          std::hypot(rival.fit.place_m.x - best->fit.place_m.x, rival.fit.place_m.y - best->fit.place_m.y);
      error_m_ = std::max(error_m_, apart_m + (apart_m > error_m_ ? best->fit.error_m() : 0));
    }
  }
}

void HypothesisSearch::run(const Evidence& evidence, const std::optional<Hint>& hint) {
  for (Hypothesis& hypothesis : shortlist_) {
    hypothesis.log_odds = Hypothesis::impossible;
  }
  choose_leads(evidence);
  for (size_t first = 0; first < leads_.size(); ++first) {
    for (size_t second = 0; second < first; ++second) {
      try_pair(evidence, leads_[first], leads_[second]);
    }
  }
  for (Hypothesis& hypothesis : shortlist_) {
    if (hypothesis.log_odds > Hypothesis::impossible) {
      const Height first = height_at(array_, evidence, hypothesis.fit.place_m);
      scorer_.refine(evidence, first, hypothesis);
      // It may have moved between the pitch and the stands.
      const Height second = height_at(array_, evidence, hypothesis.fit.place_m);
      if (hypothesis.log_odds > 0 && std::abs(std::log(second.deviation_m / first.deviation_m)) > 0.3) {
        scorer_.refine(evidence, second, hypothesis);
      }
    }
  }
  choose_best(hint);
}

}  // namespace oa
