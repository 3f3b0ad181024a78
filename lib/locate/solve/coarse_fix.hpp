#pragma once

#include <optional>
#include <vector>

#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/locate/model/evidence.hpp>
#include <objectaudio/locate/model/hint.hpp>
#include <objectaudio/scene/event.hpp>

namespace oa {

/// Places a sound that only one or two microphones heard. It weighs all the places where it could have been, by how
/// likely these microphones are to hear that place best, by their levels and by the hint.
class CoarseFixer {
 public:
  explicit CoarseFixer(const ArrayModel& array);

  /// Somewhere in the reference channel's pick-up zone.
  std::optional<Location> in_zone(const Evidence& evidence, const std::optional<Hint>& hint);

  /// Somewhere along the hyperbola of the delay between the reference channel and one other. Nothing if that misses the
  /// pitch.
  std::optional<Location> on_hyperbola(const Evidence& evidence, int channel, const Arrival& arrival,
                                       const std::optional<Hint>& hint);

 private:
  struct Sample {
    Vec3 place_m;
    double weight = 0;
  };

  double chance_of_hearing_best(const Evidence& evidence, int other_channel, Vec3 place_m) const;
  std::optional<Location> summarise(Fix fix, const std::optional<Hint>& hint);

  const ArrayModel& array_;
  std::vector<Sample> samples_;
};

}  // namespace oa
