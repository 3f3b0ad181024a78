#pragma once

#include <objectaudio/locate/located_sound.hpp>
#include <objectaudio/mix/gain_law.hpp>

namespace oa {

/// Turns located sounds into points of interest. Each fades in just before its sound is made, and stays until the next
/// has come and its own sound has been heard.
class CueList {
 public:
  static constexpr double fade_s = 0.1;

  CueList();

  /// The mix has got to `now_s`. A sound that is known too late fades in from there.
  void add(const LocatedSound& sound, double now_s);
  /// Times must not go back. Until the first sound, it is at `first_m`. They last until the next call.
  std::span<const PointOfInterest> points_at(double time_s, Vec3 first_m);

 private:
  struct Cue {
    Vec3 place_m;
    double rise_s = 0;
    double heard_s = 0;
  };

  std::vector<Cue> cues_;  ///< In order of their rises.
  bool at_first_ = true;
  std::vector<PointOfInterest> points_;
};

}  // namespace oa
