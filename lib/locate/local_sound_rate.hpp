#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include <objectaudio/detect/candidate.hpp>

namespace oa {

/// How often a microphone has lately had a loud transient that no other confirmed, as from rain on its windshield.
/// Thumps and clicks are counted apart, so that rain does not cast doubt on a kick.
class LocalSoundRate {
 public:
  explicit LocalSoundRate(int microphones) : microphones_(microphones) {}

  /// The candidate found no place, and is no echo.
  void add(const Candidate& candidate) {
    if (!is_sustained(candidate.type) && candidate.strength_db > loud_db) {
      counts_[class_of(candidate)] = {count_at(candidate) + 1, candidate.time_s};
    }
  }

  /// For each microphone and second, of sounds like the candidate.
  double per_s(const Candidate& candidate) const {
    // A few such sounds are any ground's share, however few its microphones.
    return is_sustained(candidate.type) ? 0
                                        : std::max(count_at(candidate) - usual_count, 0.0) / (memory_s * microphones_);
  }

 private:
  /// A crowd alone seldom raises a candidate this strong.
  static constexpr double loud_db = 15;
  static constexpr double thump_below_hz = 700;
  static constexpr double memory_s = 1.5;
  static constexpr double usual_count = 3;

  struct Count {
    double value = 0;  ///< It fades with time.
    double time_s = 0;
  };

  static size_t class_of(const Candidate& candidate) { return candidate.frequency_hz < thump_below_hz ? 0 : 1; }
  double count_at(const Candidate& candidate) const {
    const Count& count = counts_[class_of(candidate)];
    return count.value * std::exp(-std::abs(candidate.time_s - count.time_s) / memory_s);
  }

  int microphones_;
  std::array<Count, 2> counts_{};
};

}  // namespace oa
