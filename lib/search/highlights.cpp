#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/search/highlights.hpp>

namespace oa {
namespace {

constexpr double step_s = CrowdLevels::step_s;
constexpr double roar_s = 8;     ///< How long after a moment the crowd answers it.
constexpr double attack_s = 10;  ///< How long before it the play leads there.

size_t steps_in(double time_s) { return static_cast<size_t>(std::lround(time_s / step_s)); }

/// Leaves out digital silence, which is a gap in the recording and not a hush.
std::vector<float> running_median(std::span<const float> levels_db, size_t reach) {
  constexpr float silent_db = -200;
  std::vector<float> medians;
  std::vector<float> window;
  for (size_t step = 0; step < levels_db.size(); ++step) {
    window.clear();
    const size_t first = std::max(step, reach) - reach;
    std::ranges::copy_if(levels_db.subspan(first, std::min(levels_db.size(), step + reach + 1) - first),
                         std::back_inserter(window), [](float level_db) { return level_db > silent_db; });
    medians.push_back(window.empty() ? silent_db : median_of(window));
  }
  return medians;
}

class Judge {
 public:
  Judge(const CrowdLevels& crowd, const EventList& list, const Area& pitch)
      : crowd_start_s_(crowd.start_s), list_(list), pitch_(pitch) {
    constexpr double bang_s = 1;
    constexpr double usual_s = 120;
    // The short median takes out bangs near a microphone, and the long one follows the mood and the faders.
    excess_db_ = running_median(crowd.levels_db, steps_in(bang_s));
    const std::vector<float> usual_db = running_median(crowd.levels_db, steps_in(usual_s));
    std::ranges::transform(excess_db_, usual_db, excess_db_.begin(),
                           [](float level_db, float base_db) { return std::max(level_db - base_db, 0.0F); });
  }

  Highlight at(double moment_s) const {
    return {.moment_s = moment_s,
            .crowd = crowd_after(moment_s),
            .whistles = whistles_near(moment_s),
            .play = attack_before(moment_s) + restart_after(moment_s)};
  }

  /// Whether the crowd stays well above its usual level all the way from one moment to the other.
  bool one_roar(double first_s, double second_s) const {
    constexpr float raised_db = 3;
    constexpr double rise_s = 2;
    const auto step_at = [&](double time_s) {
      return std::min(steps_in(std::max(time_s - crowd_start_s_, 0.0)), excess_db_.size());
    };
    const size_t from = step_at(std::min(first_s, second_s) + rise_s);
    const size_t to = step_at(std::max(first_s, second_s) + step_s);
    return from < to && std::ranges::min(std::span(excess_db_).subspan(from, to - from)) > raised_db;
  }

  /// Where the last kicks were, the very last above all; or else the nearest event in time.
  std::optional<Vec3> place_at(double moment_s) const {
    constexpr double memory_s = 1;
    constexpr double stand_in_weight = 1e-3;
    Vec3 sum_m;
    double weights = 0;
    for (const Event& event : between(moment_s - attack_s, moment_s + roar_s)) {
      const bool leads_up = !is_whistle(event) && time_of(event) <= moment_s + step_s;
      const double weight =
          std::exp(-std::abs(moment_s - time_of(event)) / memory_s) * (leads_up ? 1 : stand_in_weight);
      sum_m = sum_m + (event.location ? event.location->place_m * weight : Vec3{});
      weights += event.location ? weight : 0;
    }
    return weights > 0 ? std::optional(sum_m * (1 / weights)) : std::nullopt;
  }

 private:
  static bool is_whistle(const Event& event) { return event.type == "whistle"; }
  static bool is_placed_kick(const Event& event) {
    return event.location && !is_whistle(event) && event.type != "voice";
  }
  double time_of(const Event& event) const { return to_seconds(event.start, list_.rate_hz); }

  std::span<const Event> between(double from_s, double to_s) const {
    const auto first_at = [&](double time_s) {
      return std::ranges::lower_bound(list_.events, to_samples(time_s, list_.rate_hz), {}, &Event::start);
    };
    return {first_at(from_s), first_at(to_s)};
  }

  /// From 0 on the halfway line to 1 in a goal's mouth.
  double danger_of(const Event& kick) const {
    const Vec3 place_m = kick.location.value_or(Location{}).place_m;
    const double along_m = std::min(place_m.x - pitch_.left_m, pitch_.right_m - place_m.x);
    const double goal_m = std::hypot(along_m, place_m.y - (pitch_.near_m + pitch_.far_m) / 2);
    return std::max(1 - goal_m / std::max(pitch_.length_m() / 2, 1.0), 0.0);
  }

  double crowd_after(double moment_s) const {
    const size_t first = std::min(steps_in(std::max(moment_s - crowd_start_s_, 0.0)), excess_db_.size());
    const auto roar = std::span(excess_db_).subspan(first, std::min(steps_in(roar_s), excess_db_.size() - first));
    return sum_of(roar) / static_cast<double>(steps_in(roar_s));
  }

  double whistles_near(double moment_s) const {
    constexpr double most = 1.5;
    constexpr double usual_blast_s = 0.5;
    constexpr double many_blasts = 2;
    double blasts = 0;
    for (const Event& event : between(moment_s - step_s, moment_s + roar_s / 2)) {
      // A usual blast counts as 1: half for being there, and half for its length.
      const double length = to_seconds(event.duration_samples.value_or(0), list_.rate_hz) / usual_blast_s;
      blasts += is_whistle(event) ? event.confidence * (1 + length) / 2 : 0;
    }
    return -most * std::expm1(-blasts / many_blasts);
  }

  double attack_before(double moment_s) const {
    constexpr double most = 2;
    double pressure = 0;
    for (const Event& event : between(moment_s - attack_s, moment_s + step_s)) {
      const double freshness = 1 - std::abs(moment_s - time_of(event)) / attack_s;
      pressure += is_placed_kick(event) ? event.confidence * square(danger_of(event) * freshness) : 0;
    }
    return -most * std::expm1(-pressure);
  }

  /// A shot, a long pause and a kick from the centre spot are what a goal sounds like on the pitch.
  double restart_after(double moment_s) const {
    constexpr double worth = 4;
    constexpr double least_pause_s = 8;
    constexpr double longest_pause_s = 240;
    constexpr double least_danger = 1.0 / 3;
    constexpr double spot_m = 2;
    const auto shots = between(moment_s - 2 * step_s, moment_s + step_s);
    if (std::ranges::none_of(
            shots, [&](const Event& event) { return is_placed_kick(event) && danger_of(event) > least_danger; })) {
      return 0;
    }
    // The ball may be booted once or twice on its way back.
    constexpr int most_stray_kicks = 2;
    int stray_kicks = 0;
    for (const Event& event : between(moment_s + step_s, moment_s + longest_pause_s)) {
      if (!is_placed_kick(event) || !event.location) {
        continue;
      }
      const auto [x, y, z] = event.location->place_m;
      const double off_m = std::hypot(x - (pitch_.left_m + pitch_.right_m) / 2, y - (pitch_.near_m + pitch_.far_m) / 2);
      if (off_m < spot_m + std::min(event.location->error_m, spot_m) && time_of(event) > moment_s + least_pause_s) {
        return worth / (1 + stray_kicks);
      }
      if (++stray_kicks > most_stray_kicks) {
        break;
      }
    }
    return 0;
  }

  double crowd_start_s_;
  const EventList& list_;
  Area pitch_;
  std::vector<float> excess_db_;
};

}  // namespace

std::vector<Highlight> find_highlights(const CrowdLevels& crowd, const EventList& list, double from_s, double to_s,
                                       const HighlightSettings& settings) {
  require_searchable(to_s - from_s);
  const Judge judge(crowd, list, settings.pitch);
  // Only where the score peaks, so that the rest of a long roar is no highlight of its own.
  std::vector<Highlight> moments;
  Highlight last;
  bool rising = false;
  const size_t steps = steps_in(std::max(to_s - from_s, 0.0));
  for (size_t step = 0; step <= steps; ++step) {
    const Highlight moment = step < steps ? judge.at(from_s + step_s * static_cast<double>(step)) : Highlight{};
    if (rising && moment.score() < last.score()) {
      moments.push_back(last);
    }
    rising = moment.score() > last.score() || (rising && moment.score() == last.score());
    last = moment;
  }
  std::ranges::stable_sort(moments, std::greater(), &Highlight::score);
  std::vector<Highlight> best;
  for (Highlight& moment : moments) {
    const auto holds_it = [&](const Highlight& better) {
      return std::abs(better.moment_s - moment.moment_s) < std::max(settings.before_s, roar_s) + settings.after_s / 2 ||
             judge.one_roar(better.moment_s, moment.moment_s);
    };
    if (std::ranges::any_of(best, holds_it)) {
      continue;
    }
    moment.from_s = std::max(from_s, moment.moment_s - settings.before_s);
    moment.to_s = std::min(to_s, moment.moment_s + settings.after_s);
    for (const Highlight& better : best) {
      moment.from_s = better.moment_s < moment.moment_s ? std::max(moment.from_s, better.to_s) : moment.from_s;
      moment.to_s = better.moment_s > moment.moment_s ? std::min(moment.to_s, better.from_s) : moment.to_s;
    }
    if (moment.from_s > moment.moment_s) {
      continue;
    }
    moment.place_m = judge.place_at(moment.moment_s);
    best.push_back(moment);
    if (best.size() >= settings.most) {
      break;
    }
  }
  return best;
}

}  // namespace oa
