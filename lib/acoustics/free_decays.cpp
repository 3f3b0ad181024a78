#include <objectaudio/acoustics/free_decays.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

constexpr double digital_silence_db = -150;
/// The second is for a room that rings on through the pauses.
constexpr double good_fall_db = 10;
constexpr double least_fall_db = 4;
/// A voice takes about this much of a fall to stop.
constexpr double own_fall_db = 5;
/// A decay is fitted from this far below its peak.
constexpr double start_fall_db = 2;
/// A level within this of the noise counts as noise.
constexpr double near_noise_db = 3;
constexpr size_t most_decays = 150;
constexpr size_t fewest_decays = 3;

struct FreeDecay {
  std::span<const float> whole;
  std::span<const float> tail;
  double fall_db = 0;  ///< Of the tail.
  double rt60_s = 0;

  /// A long one is more surely the room's, and not the drop from direct sound to reverberation.
  double weight() const { return square(std::min(fall_db, 30.0)) * std::sqrt(rt60_s); }
};

std::vector<double> smoothed_db(std::span<const float> powers, size_t reach) {
  std::vector<double> levels_db;
  levels_db.reserve(powers.size());
  for (size_t frame = 0; frame < powers.size(); ++frame) {
    const size_t first = std::max(frame, reach) - reach;
    levels_db.push_back(
        db_from_power(mean_of(powers.subspan(first, std::min(frame + reach + 1, powers.size()) - first))));
  }
  return levels_db;
}

/// The quietest that it gets for a while. If the room never falls that far, it is too high, and so it is halved unless
/// the level comes back to it often.
double noise_of(std::span<const float> powers) {
  constexpr size_t reach_frames = 8;
  constexpr size_t often_frames = 60;
  std::vector<double> levels_db = smoothed_db(powers, reach_frames);
  std::erase_if(levels_db, [](double level_db) { return level_db < digital_silence_db; });
  if (levels_db.empty()) {
    return power_from_db(digital_silence_db);
  }
  const double lowest_db = std::ranges::min(levels_db);
  std::erase_if(levels_db, [&](double level_db) { return level_db > lowest_db + near_noise_db; });
  return power_from_db(median_of(levels_db)) * (levels_db.size() > often_frames ? 1 : 0.5);
}

std::vector<FreeDecay> find_decays(std::span<const float> powers, double noise, double band_hz) {
  // Narrow bands flutter more.
  const size_t reach = band_hz < 700 ? 3 : 2;
  const double rise_db = 2.5 + 500 / band_hz;
  const std::vector<double> levels_db = smoothed_db(powers, reach);
  const double floor_db = db_from_power(noise) + near_noise_db;
  std::vector<FreeDecay> decays;
  for (size_t peak = 0, low = 0, frame = 0; frame <= levels_db.size(); ++frame) {
    if (frame < levels_db.size() && levels_db[frame] < levels_db[low] + rise_db &&
        levels_db[frame] <= levels_db[peak] && levels_db[low] > floor_db) {
      low = levels_db[frame] < levels_db[low] ? frame : low;
      continue;
    }
    size_t begin = low;
    for (; begin > peak && levels_db[begin - 1] < levels_db[peak] - own_fall_db; --begin) {
    }
    size_t start = begin;
    for (; start > peak && levels_db[start] < levels_db[peak] - start_fall_db; --start) {
    }
    if (const double fall_db = low > peak ? levels_db[begin] - levels_db[low] : 0;
        fall_db >= least_fall_db && low >= begin + 2) {
      decays.push_back({powers.subspan(start, low + 1 - start), powers.subspan(begin, low + 1 - begin), fall_db});
    }
    peak = low = std::min(frame, levels_db.size() - 1);
  }
  std::ranges::stable_sort(decays, std::greater(), &FreeDecay::fall_db);
  const size_t good =
      std::ranges::count_if(decays, [](const FreeDecay& decay) { return decay.fall_db >= good_fall_db; });
  decays.resize(std::min(decays.size(), std::clamp(good, 2 * fewest_decays, most_decays)));
  return decays;
}

/// They are in order of their times.
double weighted_quantile_s(std::span<const FreeDecay> decays, double share) {
  double left = 0;
  for (const FreeDecay& decay : decays) {
    left += share * decay.weight();
  }
  return std::ranges::find_if(decays.first(decays.size() - 1),
                              [&](const FreeDecay& decay) { return (left -= decay.weight()) <= 0; })
      ->rt60_s;
}

}  // namespace

std::optional<BandDecay> estimate_blindly(std::span<const float> powers, double band_hz) {
  const double noise = noise_of(powers);
  std::vector<FreeDecay> decays = find_decays(powers, noise, band_hz);
  if (decays.size() < fewest_decays) {
    return std::nullopt;
  }
  for (FreeDecay& decay : decays) {
    decay.rt60_s = fit_one_slope(decay.tail, noise);
  }
  // A sound that fades by itself can only slow a decay, so the room's are among the quicker ones.
  constexpr double quicker_share = 0.15;
  std::ranges::sort(decays, {}, &FreeDecay::rt60_s);
  const double guess_s = weighted_quantile_s(decays, quicker_share);
  // These are in the logarithm of the time.
  constexpr double alike_within = 0.15;
  constexpr double least_doubt = 0.08;
  const double spread = std::log(weighted_quantile_s(decays, 0.5) / weighted_quantile_s(decays, 0.05));
  std::vector<std::span<const float>> alike;
  for (const FreeDecay& decay : decays) {
    if (std::abs(std::log(decay.rt60_s / guess_s)) < alike_within) {
      alike.push_back(decay.whole);
    }
  }
  BandDecay band{fit_two_slopes(alike, noise, guess_s)};
  band.rt60_s = band.curve.decay_time_s(-5, -35);
  band.edt_s = band.curve.decay_time_s(0, -10);
  band.doubt =
      std::hypot(least_doubt, std::max(spread, alike_within) / 2 / std::sqrt(static_cast<double>(alike.size())));
  return band;
}

}  // namespace oa
