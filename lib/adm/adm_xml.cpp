#include <fmt/core.h>

#include <objectaudio/adm/adm_names.hpp>
#include <objectaudio/adm/adm_time.hpp>
#include <objectaudio/adm/adm_xml.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/text/text.hpp>

namespace oa::adm {

std::string_view name_of(const pugi::xml_node& node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

void ValueReader::fail(std::string_view problem, SourceLocation where) const {
  throw FormatError(
      fmt::format("In its ADM, {:.60} {}. Correct the XML, or export it again.", printable(id_), printable(problem)),
      where);
}

float ValueReader::number(const char* text, std::string_view what) const {
  const auto value = parse_number(trimmed(text));
  if (!value || std::abs(*value) > max_magnitude) {
    fail(fmt::format("has the {} \"{:.40}\", which is no number that it could have", what, text));
  }
  return static_cast<float>(*value);
}

float ValueReader::limit(const char* text, std::string_view what) const {
  const std::string word = upper_case(text);
  if (word == "INF" || word == "+INF" || word == "-INF" || std::abs(parse_number(word).value_or(0)) > max_magnitude) {
    return static_cast<float>(word.starts_with('-') ? -max_magnitude : max_magnitude);
  }
  return number(text, what);
}

std::optional<int> ValueReader::importance(const char* text) const {
  if (trimmed(text).empty()) {
    return std::nullopt;
  }
  return std::clamp(static_cast<int>(number(text, "importance")), 0, max_importance);
}

bool ValueReader::flag(const pugi::xml_node& node) {
  const std::string_view text = trimmed(node.child_value());
  return text == "true" || parse_number(text).value_or(0) != 0;
}

float ValueReader::gain(const char* text, std::string_view unit) const {
  constexpr float max_gain_db = 180;
  if (lower_case(trimmed(unit)) != "db") {
    return number(text, "gain");
  }
  const float gain_db = trimmed(text).starts_with('-') ? limit(text, "gain") : number(text, "gain");
  return static_cast<float>(gain_from_db(std::min(gain_db, max_gain_db)));
}

std::optional<double> ValueReader::time_s(const pugi::xml_attribute& attribute) const {
  const auto time_s = attribute ? parse_adm_time(attribute.value()) : std::nullopt;
  if (attribute && !time_s) {
    fail(fmt::format("has the {} \"{:.40}\", which is not a time such as 00:01:02.50000", attribute.name(),
                     attribute.value()));
  }
  return time_s;
}

Normalisation ValueReader::normalisation(const pugi::xml_node& node) const {
  constexpr std::array<std::string_view, 3> names = {"SN3D", "N3D", "FUMA"};
  const auto* found = std::ranges::find(names, upper_case(node.child_value()));
  if (found == names.end()) {
    fail(fmt::format("has the normalization \"{:.40}\", which is not SN3D, N3D or FuMa", node.child_value()));
  }
  return static_cast<Normalisation>(found - names.begin());
}

std::optional<Type> find_type(const pugi::xml_node& node, const std::string& id) {
  constexpr std::array<std::string_view, 5> names = {"DIRECTSPEAKERS", "MATRIX", "OBJECTS", "HOA", "BINAURAL"};
  const auto* named = std::ranges::find(names, upper_case(node.attribute("typeDefinition").value()));
  const double label =
      parse_number(node.attribute("typeLabel").as_string(id.substr(std::min<size_t>(id.size(), 3), 4).c_str()))
          .value_or(0);
  if (named == names.end() && (label < 1 || label > names.size())) {
    return std::nullopt;
  }
  return static_cast<Type>(named != names.end() ? named - names.begin() + 1 : std::lround(label));
}

std::pair<size_t, bool> coordinate_of(const pugi::xml_node& node, const ValueReader& values) {
  constexpr std::array<std::string_view, 6> names = {"AZIMUTH", "ELEVATION", "DISTANCE", "X", "Y", "Z"};
  const char* given = node.attribute("coordinate").value();
  const auto index = static_cast<size_t>(std::ranges::find(names, upper_case(given)) - names.begin());
  if (index == names.size()) {
    values.fail(
        fmt::format("has the coordinate \"{:.40}\", which is not azimuth, elevation, distance, X, Y or Z", given));
  }
  return {index % 3, index >= 3};
}

void fail_at(std::string_view xml, size_t offset, std::string_view problem, SourceLocation where) {
  const std::string_view before = xml.substr(0, offset);
  const size_t id = before.rfind("ID=\"");
  const std::string_view after = id == std::string_view::npos ? "" : xml.substr(id + 4, 40);
  throw FormatError(fmt::format("Its ADM is not well-formed XML at line {}{}{}: {}. Correct it, or export it again.",
                                std::ranges::count(before, '\n') + 1, after.empty() ? "" : ", in or after ",
                                printable(after.substr(0, after.find('"'))), problem),
                    where);
}

}  // namespace oa::adm
