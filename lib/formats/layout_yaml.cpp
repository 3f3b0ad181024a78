#include <algorithm>
#include <set>

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <objectaudio/formats/layout_entries.hpp>
#include <objectaudio/formats/text.hpp>

namespace oa {
namespace {

class Mapping {
 public:
  Mapping(const YAML::Node& node, const std::string& path, std::initializer_list<std::string_view> known,
          Warnings& warnings)
      : node_(node), place_(fmt::format("{}, line {}", path, node.Mark().line + 1)) {
    if (!node.IsMap()) {
      fail("should be keys with values, as in {channel: 0, names: M+030, position: {az: 30, el: 0, r: 2}}.");
    }
    std::set<std::string> seen;
    for (const auto& member : node) {
      const std::string& key = member.first.Scalar();
      if (!seen.insert(key).second) {
        fail(fmt::format("has the key \"{}\" twice. Remove one.", printable(key)));
      }
      if (std::ranges::find(known, key) == known.end()) {
        warnings.push_back(
            fmt::format("{}: the key \"{}\" is ignored. {}", place_, printable(key), suggest_name(key, known)));
      }
    }
  }

  YAML::Node find(const char* key) const { return node_[key]; }

  /// yaml-cpp's own conversion follows the locale.
  std::optional<double> number(const char* key) const {
    const YAML::Node value = find(key);
    const auto parsed = value ? parse_number(value.Scalar()) : std::nullopt;
    if (value && !parsed) {
      fail(fmt::format(R"("{}" is "{}", which is not a number. Write it like -12.5.)", key, printable(value.Scalar())));
    }
    return parsed;
  }

  double required(const char* key) const {
    const auto value = number(key);
    if (!value) {
      fail(fmt::format("\"{}\" is missing. Add it.", key));
    }
    return *value;
  }

  const std::string& place() const { return place_; }
  [[noreturn]] void fail(std::string_view problem) const { throw FormatError(fmt::format("{}: {}", place_, problem)); }

 private:
  YAML::Node node_;
  std::string place_;
};

LayoutEntry read_speaker(const YAML::Node& node, const std::string& path, Warnings& warnings) {
  const Mapping speaker(node, path, {"channel", "names", "position", "gain_linear"}, warnings);
  LayoutEntry entry{.place = speaker.place(),
                    .channel = speaker.required("channel"),
                    .gain = speaker.number("gain_linear").value_or(1)};
  if (const YAML::Node names = speaker.find("names")) {
    entry.name = names.IsSequence() && names.size() > 0 ? names[0].Scalar() : names.Scalar();
  }
  if (speaker.find("position")) {
    const Mapping position(speaker.find("position"), path, {"az", "el", "r"}, warnings);
    entry.azimuth_deg = position.required("az");
    entry.elevation_deg = position.required("el");
    entry.distance_m = position.number("r");
  } else if (const auto nominal = find_nominal_loudspeaker(entry.name)) {
    entry.azimuth_deg = nominal->direction.azimuth_deg;
    entry.elevation_deg = nominal->direction.elevation_deg;
  } else if (!is_lfe_name(entry.name)) {
    speaker.fail(
        fmt::format("has no position, and \"{}\" is not a name such as M+030. Add either.", printable(entry.name)));
  }
  return entry;
}

}  // namespace

LayoutEntries read_yaml_entries(const std::string& path, const std::string& text, Warnings& warnings) {
  try {
    const YAML::Node document = YAML::Load(text);
    const YAML::Node list =
        document.IsMap() ? Mapping(document, path, {"speakers", "screen"}, warnings).find("speakers") : document;
    if (!list || (!list.IsSequence() && !list.IsNull())) {
      throw FormatError(fmt::format("{}: has no list of \"speakers\". Add one.", path));
    }
    LayoutEntries entries;
    for (size_t index = 0; index < list.size() && index <= max_layout_channels; ++index) {
      entries.push_back(read_speaker(list[index], path, warnings));
    }
    return entries;
  } catch (const YAML::Exception& error) {
    throw FormatError(fmt::format("{}, line {}: is not valid YAML: {}. Correct it there.", path, error.mark.line + 1,
                                  printable(error.msg)));
  }
}

}  // namespace oa
