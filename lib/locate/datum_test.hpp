#pragma once

#include <objectaudio/locate/calibrate/fault.hpp>
#include <objectaudio/locate/model/rig_geometry.hpp>
#include <objectaudio/locate/sound_search.hpp>

namespace oa {

/// Where all of a rig's microphones are far above or below z = 0, either they hang high over the pitch or their heights
/// are from another datum. This tells which, by a sequential probability ratio test on the first sounds.
class DatumTest {
 public:
  explicit DatumTest(const Rig& rig) : other_ground_m_(other_ground_level_m(rig)) {}

  bool settled() const { return !other_ground_m_; }

  /// Searches the evidence again with the pitch at the other level, and leaves the search and the model with the
  /// level that has fitted better so far.
  void compare(SoundSearch& search, ArrayModel& array, FaultObserver& observer) {
    if (!other_ground_m_) {
      return;
    }
    const auto swap_levels = [&] {
      std::swap(array.ground_m, *other_ground_m_);
      search.repeat();
      lead_ = -lead_;
    };
    const double present = std::max(search.hypotheses().on_pitch().log_odds, 0.0);
    swap_levels();
    lead_ += std::clamp(std::max(search.hypotheses().on_pitch().log_odds, 0.0) - present, -most_for_one_sound,
                        most_for_one_sound);
    if (lead_ < 0 || (lead_ == 0 && array.ground_m != 0)) {
      swap_levels();
    }
    if (lead_ >= deciding_log_odds) {
      other_ground_m_.reset();
      if (array.ground_m != 0) {
        observer.on_other_datum(array.ground_m);
      }
    }
  }

 private:
  /// Natural logarithms of odds. It takes at least two sounds, since one may be from the stands.
  static constexpr double most_for_one_sound = 6;
  static constexpr double deciding_log_odds = 12;

  std::optional<double> other_ground_m_;
  double lead_ = 0;  ///< Of the level in the model over the other.
};

}  // namespace oa
