// Runs the simulators for `objectaudio simulate`: it writes their audio, and puts their ground truth into text.

#pragma once

#include <objectaudio/simulate/picture/match_painter.hpp>

#include "cli/support/report.hpp"

namespace oa::cli {

/// One `--commentary`. The language only labels the file in the report, since the voices speak no words.
struct SimulatedCommentary {
  std::string language;
  std::string path;
};

struct SimulateOptions {
  std::string output;
  std::optional<std::string> rig;
  double seconds = 20;
  uint64_t seed = 1;
  std::string crowd = "match";
  int rate_hz = 48000;
  int goals = 0;
  bool room = false;
  bool crowd_pair = false;
  std::optional<std::string> crowd_field;
  std::vector<SimulatedCommentary> commentaries;
  std::vector<std::string> flaws;  ///< The names of the chosen flaws, with "all" expanded.
  std::optional<std::string> panorama;
  int panorama_width_px = 3840;
  double span_deg = default_span_deg;
};

/// What a simulation produces besides its audio.
// NOLINTNEXTLINE(bugprone-exception-escape): clang-tidy sees a possible throw in the destructor of `Json`.
struct SimulationResult {
  std::string truth;    ///< The contents of the ground-truth file.
  std::string summary;  ///< A phrase about the simulated sounds, for the text report.
  Json json;
  Rig ground;  ///< For a match, the true positions, delays and gains of the microphones at its start.
  std::optional<Choreography> choreography;  ///< With `--panorama`.
};

/// The paths that these functions write to must have come from `Outputs::add`. `field_path` is for `--crowd-field`.
SimulationResult make_match(const Rig& rig, const SimulateOptions& options, const std::string& audio_path,
                            const std::string& field_path);
SimulationResult make_room(const Rig& rig, const SimulateOptions& options, const std::string& audio_path);
/// Each `voice`, counted from 0, is another speaker.
void make_commentary(int voice, const SimulateOptions& options, const std::string& path);

}  // namespace oa::cli
