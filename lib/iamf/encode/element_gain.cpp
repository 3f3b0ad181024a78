#include <objectaudio/dsp/units.hpp>
#include <objectaudio/iamf/encode/element_gain.hpp>
#include <objectaudio/scene/mix_gains.hpp>

namespace oa::iamf {
namespace {

/// A track that is below -100 dBFS counts as silent.
constexpr double silent_track_power = 1e-10;
/// A gain is taken to be at least -100 dB, so that a track that is off has a finite level.
constexpr double off_gain = 1e-5;
/// Tracks whose gains differ by less than this are moved alike, but for rounding.
constexpr double same_gain_db = 0.002;
/// The time constants with which the gain falls and rises when other tracks become the loud ones. It falls at once, as
/// in a limiter, so that a kick does not get the gain that was meant for the crowd.
constexpr double balance_attack_s = 0.002;
constexpr double balance_release_s = 0.05;
/// Where the powers change gently, the gain is computed only this many times in a frame, and joined by lines.
constexpr size_t gentle_gain_steps = 64;

/// The power of several tracks whose gains are linear over a frame. It is a quadratic in the frame's progress.
struct PowerCurve {
  double first = 0;
  double cross = 0;
  double next = 0;

  void add(double power, GainRamp gain) {
    first += power * gain.first * gain.first;
    cross += power * gain.first * gain.next;
    next += power * gain.next * gain.next;
  }
  double at(double progress) const {
    return square(1 - progress) * first + 2 * progress * (1 - progress) * cross + square(progress) * next;
  }
  /// True if the amplitude stays within a tenth of its value at the frame's start.
  bool is_gentle() const { return first - 2 * cross + next <= first / 100; }
};

}  // namespace

std::optional<Imbalance> imbalance_of(std::span<const TrackShare> shares, int mix) {
  Imbalance found;
  double highest_db = 0;
  double lowest_db = 0;
  int sounding = 0;
  for (const TrackShare& share : shares) {
    const GainRamp wanted = gain_in_mix(*share.track, mix);
    if (share.power * square(std::max(wanted.next, share.coded.next)) < silent_track_power) {
      continue;
    }
    const double db = db_from_gain((wanted.next + off_gain) / (share.coded.next + off_gain));
    if (sounding == 0 || db > highest_db) {
      highest_db = db;
      found.raised = share.track;
    }
    if (sounding == 0 || db < lowest_db) {
      lowest_db = db;
      found.lowered = share.track;
    }
    found.is_steady = found.is_steady && wanted.first == wanted.next && share.coded.first == share.coded.next;
    ++sounding;
  }
  found.db = highest_db - lowest_db;
  return sounding > 1 ? std::optional(found) : std::nullopt;
}

void ElementGain::follow(std::span<const TrackShare> shares, int mix, double duration_s, std::span<float> gains) {
  PowerCurve wanted;
  PowerCurve coded;
  bool is_sounding = false;
  for (const TrackShare& share : shares) {
    // No gain can bring back a track that is not coded. Silent tracks count a little, so that they too give a gain.
    if (share.coded != GainRamp{0, 0}) {
      wanted.add(share.power + square(silent_track_power), gain_in_mix(*share.track, mix));
      coded.add(share.power + square(silent_track_power), share.coded);
      is_sounding = is_sounding || share.power > silent_track_power;
    }
  }
  if (coded.first == 0 && coded.next == 0) {
    std::ranges::fill(gains, static_cast<float>(last_gain_));
    was_sounding_ = false;
    return;
  }
  const auto nearest_at = [&](double progress) {
    // Where the coded gain starts from 0 or ends at 0, the ratio is its limit.
    constexpr double margin = 1e-9;
    progress = std::clamp(progress, margin, 1 - margin);
    return std::min(std::sqrt(std::abs(wanted.at(progress) / coded.at(progress))), 1 / off_gain);
  };
  const bool is_exact = imbalance_of(shares, mix).value_or(Imbalance()).db < same_gain_db;
  if (!was_sounding_ || !is_sounding || nearest_at(0) < off_gain) {
    correction_ = 1;
  } else if (!is_exact || !was_exact_) {
    correction_ = last_gain_ / nearest_at(0);
  }
  const double smoothing_s = correction_ > 1 ? balance_attack_s : balance_release_s;
  const double decay = std::exp(-duration_s / static_cast<double>(std::max<size_t>(gains.size(), 1)) / smoothing_s);
  const size_t step =
      wanted.is_gentle() && coded.is_gentle() ? std::max<size_t>(gains.size() / gentle_gain_steps, 1) : 1;
  double excess = correction_ - 1;
  double start_gain = nearest_at(0);
  for (size_t first = 0; first < gains.size(); first += step) {
    const size_t end = std::min(first + step, gains.size());
    const double end_gain = nearest_at(static_cast<double>(end) / static_cast<double>(gains.size()));
    const double slope = (end_gain - start_gain) / static_cast<double>(end - first);
    for (double gain = start_gain; float& sample : gains.subspan(first, end - first)) {
      sample = static_cast<float>(gain * (1 + excess));
      gain += slope;
      excess *= decay;
    }
    start_gain = end_gain;
  }
  correction_ = 1 + excess;
  last_gain_ = nearest_at(1) * correction_;
  was_sounding_ = is_sounding;
  was_exact_ = is_exact;
}

}  // namespace oa::iamf
