#pragma once

#include <objectaudio/space/layout.hpp>

namespace oa {

/// A layout's loudspeakers at about one height, in order of azimuth.
class Ring {
 public:
  struct Member {
    int channel = 0;
    double azimuth_rad = 0;
    Vec3 place_m;  ///< On the floor plan.
  };
  /// Neighbours, and a direction between them.
  struct Pair {
    size_t right = 0;
    size_t left = 0;
    double half_angle_rad = 0;
    double offset_rad = 0;  ///< Leftwards from their middle.
  };

  /// Of the layer that is nearest to the level of the ears.
  explicit Ring(const Layout& layout);

  const std::vector<Member>& members() const { return members_; }
  /// Leftwards, round the circle.
  size_t after(size_t member) const { return (member + 1) % members_.size(); }
  /// From that member to the next.
  double angle_after_rad(size_t member) const;
  Pair enclosing(double azimuth_rad) const;

 private:
  std::vector<Member> members_;
};

inline double azimuth_rad_of(Vec3 vector) { return std::atan2(-vector.x, vector.y); }

}  // namespace oa
