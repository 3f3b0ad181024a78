#include <map>
#include <sstream>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <objectaudio/formats/keys.hpp>
#include <objectaudio/formats/layout_entries.hpp>
#include <objectaudio/formats/quantity.hpp>
#include <objectaudio/formats/text.hpp>
#include <objectaudio/formats/text_file.hpp>

namespace oa {
namespace {

/// Goes over the text before anything is built, since yaml-cpp needs hundreds of bytes for a value, and recurses.
class YamlLimits : public YAML::EventHandler {
 public:
  static constexpr size_t most_bytes = size_t{512} << 10;

  explicit YamlLimits(const std::string& path) : path_(path) {}

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& /*mark*/, YAML::anchor_t /*anchor*/) override {}
  void OnAlias(const YAML::Mark& /*mark*/, YAML::anchor_t anchor) override { add(anchor_bytes_[anchor]); }
  void OnScalar(const YAML::Mark& /*mark*/, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    add(anchor_bytes_[anchor] = value.size() + 1);
  }
  void OnSequenceStart(const YAML::Mark& /*mark*/, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    enter(anchor);
  }
  void OnMapStart(const YAML::Mark& /*mark*/, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    enter(anchor);
  }
  void OnSequenceEnd() override { leave(); }
  void OnMapEnd() override { leave(); }

 private:
  void add(size_t bytes) { require_at_most(path_ + ", with its aliases written out", bytes_ += bytes, most_bytes); }

  void enter(YAML::anchor_t anchor) {
    require_depth(path_, open_.size() + 1);
    open_.emplace_back(anchor, bytes_);
    add(1);
  }

  void leave() {
    anchor_bytes_[open_.back().first] = bytes_ - open_.back().second;
    open_.pop_back();
  }

  const std::string& path_;
  size_t bytes_ = 0;
  std::map<YAML::anchor_t, size_t> anchor_bytes_;
  std::vector<std::pair<YAML::anchor_t, size_t>> open_;  ///< Each with the bytes before it.
};

YAML::Node load_yaml(const std::string& path, const std::string& text) {
  require_at_most(path, text.size(), YamlLimits::most_bytes);
  std::istringstream stream(text);
  YamlLimits limits(path);
  YAML::Parser(stream).HandleNextDocument(limits);
  return YAML::Load(text);
}

class Mapping {
 public:
  Mapping(const YAML::Node& node, const std::string& path, std::initializer_list<std::string_view> known,
          Warnings& warnings)
      : keys_(fmt::format("{}, line {}", path, node.Mark().line + 1), "key", known, warnings) {
    if (!node.IsMap()) {
      fail("should be keys with values, as in {channel: 0, names: M+030, position: {az: 30, el: 0, r: 2}}.");
    }
    for (const auto& member : node) {
      // Between braces, "az: 22,5" is az with 22, and a key 5.
      if (member.second.IsNull() && parse_number(member.first.Scalar())) {
        fail(fmt::format("has a comma before {}. Write numbers with a decimal point.",
                         in_quotes(member.first.Scalar())));
      }
      if (const auto key = keys_.take(member.first.Scalar()); key && !member.second.IsNull()) {
        members_.emplace(*key, member.second);
      }
    }
  }

  /// Null if it is absent or has no value.
  const YAML::Node* find(std::string_view key) const {
    const auto member = members_.find(key);
    return member == members_.end() ? nullptr : &member->second;
  }

  /// yaml-cpp's own conversion follows the locale.
  std::optional<double> number(std::string_view key) const {
    const YAML::Node* value = find(key);
    const auto parsed = value != nullptr ? parse_bare_number(value->Scalar()) : std::nullopt;
    if (value != nullptr && !parsed) {
      fail(fmt::format(R"("{}" is {}, which is not a number. Write it like -12.5.)", key, in_quotes(value->Scalar())));
    }
    return parsed;
  }

  double required(std::string_view key) const {
    const auto value = number(key);
    if (!value) {
      fail(fmt::format("\"{}\" is missing. Add it.", key));
    }
    return *value;
  }

  const std::string& place() const { return keys_.place(); }
  [[noreturn]] void fail(std::string_view problem) const { keys_.fail(problem); }

 private:
  Keys keys_;
  std::map<std::string_view, YAML::Node> members_;
};

LayoutEntry read_speaker(const YAML::Node& node, const std::string& path, Warnings& warnings) {
  const Mapping speaker(node, path, {"channel", "names", "position", "gain_linear"}, warnings);
  LayoutEntry entry{.place = speaker.place(),
                    .channel = speaker.required("channel"),
                    .gain = speaker.number("gain_linear").value_or(1)};
  if (const YAML::Node* names = speaker.find("names")) {
    entry.name = trimmed(names->IsSequence() && names->size() > 0 ? (*names)[0].Scalar() : names->Scalar());
  }
  if (const YAML::Node* given = speaker.find("position")) {
    const Mapping position(*given, path, {"az", "el", "r"}, warnings);
    entry.azimuth_deg = position.required("az");
    entry.elevation_deg = position.required("el");
    entry.distance_m = position.number("r");
  } else if (const auto nominal = find_nominal_loudspeaker(entry.name)) {
    entry.azimuth_deg = nominal->direction.azimuth_deg;
    entry.elevation_deg = nominal->direction.elevation_deg;
  } else if (!is_lfe_name(entry.name)) {
    speaker.fail(
        fmt::format("has no position, and {} is not a name such as M+030. Add either.", in_quotes(entry.name)));
  }
  return entry;
}

LayoutEntries read_speakers(const YAML::Node& list, const std::string& path, Warnings& warnings) {
  require_room_for_loudspeakers(path, list.size());
  LayoutEntries entries;
  for (const YAML::Node& node : list) {
    entries.push_back(read_speaker(node, path, warnings));
  }
  return entries;
}

}  // namespace

LayoutEntries read_yaml_entries(const std::string& path, const std::string& text, Warnings& warnings) try {
  const YAML::Node document = load_yaml(path, text);
  if (document.IsSequence() || document.IsNull()) {
    return read_speakers(document, path, warnings);
  }
  const Mapping top(document, path, {"speakers", "screen"}, warnings);
  const YAML::Node* list = top.find("speakers");
  if (list == nullptr || !list->IsSequence()) {
    top.fail("has no list of \"speakers\". Add one.");
  }
  return read_speakers(*list, path, warnings);
} catch (const YAML::Exception& error) {
  throw FormatError(fmt::format("{}, line {}: is not valid YAML: {}. Correct it there, and indent with spaces.", path,
                                error.mark.line + 1, printable(error.msg)));
}

}  // namespace oa
