#include <algorithm>
#include <numeric>
#include <utility>

#include <objectaudio/extract/load_shedder.hpp>

namespace oa {
namespace {

/// These are choices of design. A load is a share of real time.
struct SheddingTuning {
  /// Locating comes in bursts, one for each sound, so the load is judged over this much audio.
  double window_s = 1;
  /// The detector and the renderer often share the locator's thread, and need the rest of its time.
  double highest_load = 0.7;
  /// A raised threshold aims at this load, and under the next one it falls. The gap keeps it from hunting.
  double aimed_load = 0.55;
  double easy_load = 0.4;
  /// One window alone may have met a stall of the machine, which shedding would not mend.
  int windows_to_start = 2;
  /// For each easy window. Shedding ends at 0 dB, some seconds after the weakest candidates have been let in again.
  double release_db = 2;
};
constexpr SheddingTuning shedding;

}  // namespace

std::optional<double> LoadShedder::Window::threshold_db_for(double share) const {
  const int total = std::accumulate(searches.begin(), searches.end(), 0);
  int left = total;
  for (int level_db = 0; level_db <= highest_threshold_db && total > 0; ++level_db) {
    if (left <= share * total || left == searches[level_db]) {
      return level_db;
    }
    left -= searches[level_db];
  }
  return std::nullopt;
}

void LoadShedder::count(const Decision& decision) {
  if (decision.verdict == Verdict::shed) {
    ++shed_count_;
  } else if (decision.search != nullptr || decision.verdict == Verdict::nothing_there) {
    // An application may have made the candidate, and fmax turns a NaN into 0.
    const double level_db = std::fmin(std::fmax(decision.candidate.strength_db, 0), highest_threshold_db);
    ++window_.searches[static_cast<size_t>(level_db)];
  }
}

LoadShedder::Change LoadShedder::add_work(double busy_s, double audio_s) {
  window_.busy_s += busy_s;
  window_.audio_s += audio_s;
  // A window that has used up its time is judged at once, since the rest of it would only add to the backlog.
  if (window_.audio_s <= 0 ||
      (window_.audio_s < shedding.window_s && window_.busy_s <= shedding.highest_load * shedding.window_s)) {
    return Change::none;
  }
  const Window window = std::exchange(window_, {});
  load_ = window.busy_s / window.audio_s;
  overloaded_windows_ = load_ > shedding.highest_load ? overloaded_windows_ + 1 : 0;
  if (overloaded_windows_ >= (threshold_db_ ? 1 : shedding.windows_to_start)) {
    const bool starting = !threshold_db_;
    threshold_db_ = std::max(threshold_db_, window.threshold_db_for(shedding.aimed_load / load_));
    if (starting && threshold_db_) {
      shed_count_ = 0;
      return Change::started;
    }
  } else if (threshold_db_ && load_ < shedding.easy_load) {
    *threshold_db_ -= shedding.release_db;
    if (*threshold_db_ <= 0) {
      threshold_db_.reset();
      return Change::ended;
    }
  }
  return Change::none;
}

}  // namespace oa
