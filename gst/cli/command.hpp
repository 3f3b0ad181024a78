#pragma once

#include <cstdint>
#include <map>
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
  std::string channel_order = "gstreamer";
  std::optional<std::string> convention;
  std::optional<std::string> sofa;
  std::optional<int> order;
  bool equalise = false;
  std::optional<double> loudness_lufs;
  std::map<std::string, std::optional<std::string>> view;  ///< Properties of sceneview.
  bool relative = false;
};
Report render(const RenderOptions& options);

Report info(const std::string& path);
/// Of a named layout or a layout file.
Report layout_info(const std::string& name_or_path);

struct SimulateOptions {
  std::string output;
  std::optional<std::string> rig;
  double seconds = 20;
  uint64_t seed = 1;
  std::string crowd = "match";
  int rate_hz = 48000;
  std::optional<std::string> crowd_field;
};
Report simulate(const SimulateOptions& options);

}  // namespace oa::cli
