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
  int status = 0;
};

/// The exit status of a check that ran, and found an overload.
inline constexpr int overload_status = 3;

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

struct CheckOptions {
  std::string input;
  std::string layouts = "stereo,5.1,7.1.4,22.2";
  std::string worst_case = "dodecahedron";
  double ceiling_db = 0;
  bool true_peak = false;
  std::optional<std::string> convention;
  std::optional<std::string> plot;
};
Report check(const CheckOptions& options);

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
