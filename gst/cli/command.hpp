#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

namespace oa::cli {

/// What a command has to say, for a person and for a program.
struct Report {
  std::string text;
  nlohmann::ordered_json json;
};

struct ExtractOptions {
  std::string input;
  std::string rig;
  std::string output;
  std::optional<std::string> events;
  std::optional<std::string> plot;
  std::vector<std::string> types;
  std::string sport = "football";
  double sensitivity = 0.5;
  bool enhance = false;
  std::string encoding = "f32";
};
Report extract(const ExtractOptions& options);

struct RenderOptions {
  std::string input;
  std::string output;
  std::string layout = "stereo";
  std::string format = "f32";
};
Report render(const RenderOptions& options);

Report info(const std::string& path);

struct SimulateOptions {
  std::string output;
  std::optional<std::string> rig;
  double seconds = 20;
  uint64_t seed = 1;
  std::string crowd = "match";
  int rate_hz = 48000;
};
Report simulate(const SimulateOptions& options);

}  // namespace oa::cli
