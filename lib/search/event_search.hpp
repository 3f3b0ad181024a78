#pragma once

#include <map>
#include <vector>

#include <objectaudio/scene/frame.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// A recording's events, each once.
struct EventList {
  int rate_hz = 48000;
  std::vector<Event> events;  ///< In order of their starts.
};

/// Pairs the records of a scene's events. One that never ended has no duration.
class EventCollector {
 public:
  void add(const Frame& frame);
  EventList finish();

 private:
  EventList list_;
  bool started_ = false;
  std::map<uint64_t, size_t> open_;
};

struct EventFilter {
  std::vector<std::string> types;  ///< Any, if it is empty.
  double from_s = 0;
  std::optional<double> to_s;
  std::optional<Area> area;  ///< An event with no place is in none.
  double least_confidence = 0;

  /// Keeps those that start from `from_s` on and before `to_s`, and fit the rest.
  void apply(EventList& list) const;
};

}  // namespace oa
