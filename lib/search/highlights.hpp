#pragma once

#include <objectaudio/search/crowd_meter.hpp>
#include <objectaudio/search/event_search.hpp>

namespace oa {

struct Highlight {
  double from_s = 0;
  double to_s = 0;
  double moment_s = 0;  ///< When it happened: the play before it leads there, and the crowd answers.
  /// The parts of its score. The crowd's is in dB above its usual level, and the others are weighed against that.
  double crowd = 0;
  double whistles = 0;
  double play = 0;
  std::optional<Vec3> place_m;

  double score() const { return crowd + whistles + play; }
};

struct HighlightSettings {
  Area pitch;
  double before_s = 10;
  double after_s = 8;
  size_t most = 10;
};

/// The best passages between two times, best first. They do not overlap. docs/archives.md gives the score.
/// Throws UnsupportedError for more than `longest_search_s`.
std::vector<Highlight> find_highlights(const CrowdLevels& crowd, const EventList& list, double from_s, double to_s,
                                       const HighlightSettings& settings);

}  // namespace oa
