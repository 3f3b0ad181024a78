#pragma once

#include <objectaudio/capture/activity_map.hpp>

namespace oa {

/// A place that sounded in the last few frames.
struct Sighting {
  Vec3 place_m;
  std::array<Vec3, 3> sharpness;  ///< The inverse of its covariance, row by row.
  double evidence = 0;            ///< How many bins two microphones or more gave to it, weighed by their agreement.

  /// In standard deviations, squared.
  double misfit(Vec3 other_m) const {
    const Vec3 miss_m = other_m - place_m;
    return dot(miss_m, {dot(sharpness[0], miss_m), dot(sharpness[1], miss_m), dot(sharpness[2], miss_m)});
  }
};

/// Takes the peaks of the activity map one after another, and deletes the bearings that each explains. A ghost, where
/// the lines to two sources cross, is also told by this: its microphones heard different frequencies there.
class PeakPicker {
 public:
  static constexpr size_t most_peaks = 12;
  /// The nearest microphones, which alone are asked about a place.
  static constexpr size_t witnesses = 14;

  PeakPicker(const Stage& stage, int cells);

  /// The strongest first, more or less. They last until the next call.
  std::span<const Sighting> pick(BearingFinder& bearings);

 private:
  /// Gives the evidence.
  double weigh(Vec3 place_m, double blur_deg, BearingFinder& bearings);
  Sighting refine(Vec3 place_m, BearingFinder& bearings);
  void take_bearings(Vec3 place_m, BearingFinder& bearings);

  const Stage& stage_;
  ActivityMap map_;
  std::array<int, witnesses> near_storage_{};
  std::span<int> near_;
  AudioBuffer agreement_;  ///< For each near microphone and each bin.
  std::vector<float> support_;
  std::vector<Sighting> sightings_;
};

}  // namespace oa
