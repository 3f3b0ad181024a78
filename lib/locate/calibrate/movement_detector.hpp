#pragma once

#include <array>
#include <optional>
#include <span>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// Notices that one microphone has been moved, or its delay changed. It is a change-point test: the Bayes factor for
/// the latest residuals all coming from one shift, against their being the usual errors and stray sounds.
class MovementDetector {
 public:
  struct Residual {
    double time_s = 0;  ///< When the sound was made.
    Vec3 way;           ///< The unit vector from the sound to the microphone.
    double late_m = 0;  ///< How much longer the path was than the other microphones predicted.
    double deviation_m = 0;
  };

  struct Move {
    double since_s = 0;  ///< The time of the first sound that fits the new place.
    Vec3 shift_m;
  };

  /// `move_m` is the standard deviation of a move along either axis.
  explicit MovementDetector(double move_m) : move_m_(move_m) {}

  /// How far from its predicted time, as a path, an arrival is worth telling of.
  double gate_m() const;
  /// After a move it starts afresh.
  std::optional<Move> add(const Residual& residual);

 private:
  double move_m_;
  std::array<Residual, 12> latest_{};  ///< The newest first.
  size_t count_ = 0;
};

}  // namespace oa
