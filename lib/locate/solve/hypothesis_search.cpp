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

Height height_at(const Ground& ground, const Evidence& evidence, Vec3 place_m) {
  const double outside_m = std::clamp(ground.area.distance_m(place_m) - 2 * run_off_m, 0.0, 30.0);
  return {evidence.seed.height_m + rake * outside_m, 0.4 + ground.height_deviation_m + rake * outside_m};
}

}  // namespace

PlaceSearch::PlaceSearch(const Ground& ground)
    : ground_(ground),
      weigher_(ground),
      trial_(ground.size()),
      none_(ground.size()),
      shortlist_(2 * shortlist_half, none_) {
  leads_.reserve(ground.size() * Hearing::max_arrivals);
}

void PlaceSearch::choose_leads(const Evidence& evidence) {
  leads_.clear();
  for (int channel = 0; channel < ground_.size(); ++channel) {
    for (const Arrival& arrival : evidence.hearings[channel].arrivals) {
      if (channel != evidence.seed.channel && !arrival.claimed) {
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
bool PlaceSearch::is_within_reach(Vec3 place_m) const {
  return ground_.area.distance_m(place_m) < 1.2 * ground_.span_m;
}

void PlaceSearch::consider(const Evidence& evidence, Vec3 place_m) {
  if (!is_within_reach(place_m)) {
    return;
  }
  const double outside_m = ground_.area.distance_m(place_m);
  weigher_.glance(evidence, place_m, trial_);
  const auto half = std::span(shortlist_).subspan(outside_m > 2 * run_off_m ? shortlist_half : 0, shortlist_half);
  auto replaced = std::ranges::find_if(half, [&](const Explanation& listed) {
    return listed.log_odds > Explanation::impossible && distance(listed.fit.place_m, place_m) < 0.01 * ground_.span_m;
  });
  if (replaced == half.end()) {
    replaced = std::ranges::min_element(half, {}, &Explanation::log_odds);
  }
  if (trial_.log_odds > replaced->log_odds) {
    std::swap(*replaced, trial_);
  }
}

void PlaceSearch::try_pair(const Evidence& evidence, const Lead& first, const Lead& second) {
  const double apart_s = ground_.travel_s(ground_.place(first.channel), second.channel);
  if (first.channel == second.channel ||
      std::abs(first.arrival->time_s - second.arrival->time_s) > 1.02 * apart_s + 0.005) {
    return;
  }
  const std::array<Timing, 3> timings{{{evidence.seed.channel, evidence.seed_arrival().time_s},
                                       {first.channel, first.arrival->time_s},
                                       {second.channel, second.arrival->time_s}}};
  std::array<Vec3, 2> places;
  for (Vec3 place : std::span(places).first(solve_three(ground_, timings, evidence.seed.height_m, places))) {
    if (const double height_m = height_at(ground_, evidence, place).expected_m; height_m > place.z) {
      std::array<Vec3, 2> raised;
      if (const int count = solve_three(ground_, timings, height_m, raised); count > 0) {
        place = std::ranges::min(std::span(raised).first(count), {}, [&](Vec3 at) { return distance(at, place); });
      }
    }
    consider(evidence, place);
  }
}

bool PlaceSearch::is_on_pitch(const Explanation& explanation) const {
  const double doubt_m = std::min(explanation.fit.error_m(), 0.02 * ground_.span_m);
  return ground_.area.distance_m(explanation.fit.place_m) <= run_off_m + doubt_m;
}

void PlaceSearch::choose_best(const std::optional<Hint>& hint) {
  // A hint can tip the balance between two places, and no more.
  const auto favour = [&](const Explanation& explanation) {
    constexpr double most_favour = 2;
    return explanation.log_odds +
           (hint ? std::clamp(std::log(hint->weight(explanation.fit.place_m, ground_.area)), -most_favour, most_favour)
                 : 0);
  };
  Explanation* best = &none_;
  off_pitch_ = &none_;
  for (Explanation& explanation : shortlist_) {
    if (explanation.log_odds <= Explanation::impossible) {
      continue;
    }
    if (is_on_pitch(explanation)) {
      best = favour(explanation) > favour(*best) ? &explanation : best;
    } else if (explanation.log_odds > off_pitch_->log_odds && is_within_reach(explanation.fit.place_m)) {
      off_pitch_ = &explanation;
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
  for (const Explanation& rival : shortlist_) {
    if (favour(rival) > favour(*best) - std::log(19) && is_on_pitch(rival)) {
      const double apart_m =
          std::hypot(rival.fit.place_m.x - best->fit.place_m.x, rival.fit.place_m.y - best->fit.place_m.y);
      error_m_ = std::max(error_m_, apart_m + (apart_m > error_m_ ? best->fit.error_m() : 0));
    }
  }
}

void PlaceSearch::run(const Evidence& evidence, const std::optional<Hint>& hint) {
  for (Explanation& explanation : shortlist_) {
    explanation.log_odds = Explanation::impossible;
  }
  choose_leads(evidence);
  for (size_t first = 0; first < leads_.size(); ++first) {
    for (size_t second = 0; second < first; ++second) {
      try_pair(evidence, leads_[first], leads_[second]);
    }
  }
  for (Explanation& explanation : shortlist_) {
    if (explanation.log_odds > Explanation::impossible) {
      const Height first = height_at(ground_, evidence, explanation.fit.place_m);
      weigher_.refine(evidence, first, explanation);
      // It may have moved between the pitch and the stands.
      const Height second = height_at(ground_, evidence, explanation.fit.place_m);
      if (explanation.log_odds > 0 && std::abs(std::log(second.deviation_m / first.deviation_m)) > 0.3) {
        weigher_.refine(evidence, second, explanation);
      }
    }
  }
  choose_best(hint);
}

}  // namespace oa
