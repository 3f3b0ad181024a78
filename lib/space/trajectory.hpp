#pragma once

#include <map>
#include <optional>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// Places in a straight line, and directions by the shorter way. Any others change half way.
Position between(const Position& from, const Position& to, double progress);

/// Positions over time, for all channels of an input or for each. Between two points the position moves
/// linearly, angles by the shorter way; it holds before the first and after the last.
class Trajectory {
 public:
  static constexpr int every_channel = 0;

  /// Channels count from 1. Points may come in any order; two at one time make a jump.
  void add(int channel, double time_s, const Position& position);

  /// Nothing if no point is for this channel.
  std::optional<Position> at(int channel, double time_s) const;

  int highest_channel() const { return paths_.empty() ? every_channel : paths_.rbegin()->first; }

 private:
  std::map<int, std::multimap<double, Position>> paths_;
};

}  // namespace oa
