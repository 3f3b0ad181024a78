#include <array>
#include <charconv>
#include <map>

#include <fmt/core.h>

#include <objectaudio/error.hpp>
#include <objectaudio/space/layout.hpp>

namespace oa {
namespace {

struct Definition {
  std::string_view name;
  std::string_view bs2051_name;
  std::vector<std::string_view> loudspeakers;
};

const std::vector<Definition>& definitions() {
  static const std::vector<Definition> all = {
      {"mono", "", {"M+000"}},
      {"stereo", "0+2+0", {"M+030", "M-030"}},
      {"quad", "", {"M+045", "M-045", "M+135", "M-135"}},
      {"5.1", "0+5+0", {"M+030", "M-030", "M+000", "LFE1", "M+110", "M-110"}},
      {"7.1", "0+7+0", {"M+030", "M-030", "M+000", "LFE1", "M+090", "M-090", "M+135", "M-135"}},
  };
  return all;
}

}  // namespace

Loudspeaker nominal_loudspeaker(std::string_view name) {
  if (name == "LFE1" || name == "LFE2") {
    return {std::string(name), {name == "LFE1" ? 45.0 : -45.0, -30}, true};
  }
  static const std::map<std::string_view, double> layer_elevations_deg = {
      {"B", -30}, {"M", 0}, {"U", 30}, {"UH", 45}, {"T", 90}};
  const size_t sign = name.find_first_of("+-");
  const auto layer = layer_elevations_deg.find(name.substr(0, sign));
  int azimuth_deg = 0;
  const char* end = name.data() + name.size();
  if (sign == std::string_view::npos || layer == layer_elevations_deg.end() || name.size() != sign + 4 ||
      std::from_chars(name.data() + sign + 1, end, azimuth_deg).ptr != end) {
    throw SettingsError(fmt::format("\"{}\" is not a loudspeaker name such as M+030, U-110 or LFE1.", name));
  }
  return {std::string(name), {name[sign] == '-' ? -1.0 * azimuth_deg : azimuth_deg, layer->second}, false};
}

const std::vector<Layout>& named_layouts() {
  static const std::vector<Layout> layouts = [] {
    std::vector<Layout> all;
    for (const Definition& definition : definitions()) {
      Layout& layout = all.emplace_back();
      layout.name = definition.name;
      for (const std::string_view name : definition.loudspeakers) {
        layout.loudspeakers.push_back(nominal_loudspeaker(name));
      }
    }
    return all;
  }();
  return layouts;
}

const Layout& named_layout(std::string_view name) {
  std::string known;
  for (size_t index = 0; index < definitions().size(); ++index) {
    const Definition& definition = definitions()[index];
    if (name == definition.name || (!name.empty() && name == definition.bs2051_name)) {
      return named_layouts()[index];
    }
    known += fmt::format("{}{}", known.empty() ? "" : ", ", definition.name);
    known += definition.bs2051_name.empty() ? "" : fmt::format(" ({})", definition.bs2051_name);
  }
  throw SettingsError(fmt::format("There is no layout \"{}\". Use one of: {}.", name, known));
}

}  // namespace oa
