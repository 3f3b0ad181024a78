#include <set>

#include <fmt/core.h>

#include <objectaudio/formats/json_object.hpp>
#include <objectaudio/formats/text.hpp>

namespace oa {
namespace {

using nlohmann::json;

std::string excerpt(const json& value) {
  constexpr size_t longest = 60;
  const std::string text = value.dump(-1, ' ', true);
  return text.size() <= longest ? text : text.substr(0, longest) + "...";
}

}  // namespace

json parse_json(const std::string& path, const std::string& text) {
  constexpr int deepest = 64;
  std::vector<std::set<std::string>> keys;
  const auto check = [&](int depth, json::parse_event_t event, const json& parsed) {
    if (depth > deepest) {
      throw FormatError(
          fmt::format("{}: is nested more than {} deep. Check that it is the right file.", path, deepest));
    }
    if (event == json::parse_event_t::object_start) {
      keys.emplace_back();
    } else if (event == json::parse_event_t::object_end) {
      keys.pop_back();
    } else if (event == json::parse_event_t::key && !keys.back().insert(parsed.get<std::string>()).second) {
      throw FormatError(fmt::format("{}: has the key {} twice in one object. Remove one.", path, excerpt(parsed)));
    }
    return true;
  };
  try {
    return json::parse(text, check, true, true);
  } catch (const json::exception& error) {
    const std::string_view reason = error.what();
    throw FormatError(fmt::format("{}: is not valid JSON: {}. Correct it there.", path,
                                  printable(reason.substr(reason.find("] ") + 2, 300))));
  }
}

std::string without_text_after_json(const std::string& path, const std::string& text, Warnings& warnings) {
  // Whatever holds another brace may be a second document, or the rest of a broken one, and stays an error.
  const size_t last = text.rfind('}');
  const std::string_view rest = last == std::string::npos ? "" : trimmed(std::string_view(text).substr(last + 1));
  if (rest.empty() || json::accept(text, true) || !json::accept(text.substr(0, last + 1), true)) {
    return text;
  }
  warnings.push_back(fmt::format("{}: the stray text \"{}\" after the JSON is ignored. Remove it.", path,
                                 printable(rest.substr(0, 40))));
  return text.substr(0, last + 1);
}

JsonObject::JsonObject(const json& value, std::string place, std::initializer_list<std::string_view> known,
                       Warnings& warnings)
    : value_(value), place_(std::move(place)) {
  if (!value.is_object()) {
    fail(fmt::format("is {}, but must be an object in braces.", excerpt(value)));
  }
  for (const auto& [key, member] : value.items()) {
    if (std::ranges::find(known, key) == known.end()) {
      warnings.push_back(
          fmt::format("{}: the key \"{}\" is ignored. {}", place_, printable(key), suggest_name(key, known)));
    }
  }
}

const json* JsonObject::find(std::string_view key) const {
  const auto member = value_.find(key);
  return member == value_.end() || member->is_null() ? nullptr : &*member;
}

const json* JsonObject::find(std::string_view key, bool (*fits)(const json&), std::string_view wanted) const {
  const json* member = find(key);
  if (member != nullptr && !fits(*member)) {
    fail(fmt::format("\"{}\" is {}, but must be {}.", key, excerpt(*member), wanted));
  }
  return member;
}

std::optional<double> JsonObject::number(std::string_view key) const {
  const json* member = find(
      key, [](const json& value) { return value.is_number(); }, "a number, without quotes");
  return member != nullptr ? std::optional(member->get<double>()) : std::nullopt;
}

std::optional<std::string> JsonObject::text(std::string_view key) const {
  const json* member = find(
      key, [](const json& value) { return value.is_string(); }, "text in quotes");
  return member != nullptr ? std::optional(member->get<std::string>()) : std::nullopt;
}

std::optional<bool> JsonObject::flag(std::string_view key) const {
  const json* member = find(
      key, [](const json& value) { return value.is_boolean(); }, "true or false");
  return member != nullptr ? std::optional(member->get<bool>()) : std::nullopt;
}

std::optional<Vec3> JsonObject::vector(std::string_view key) const {
  const auto fits = [](const json& value) {
    return value.is_array() && (value.size() == 2 || value.size() == 3) &&
           std::all_of(value.begin(), value.end(), [](const json& item) { return item.is_number(); });
  };
  const json* member = find(key, fits, "three numbers in metres, such as [-27, 37, 0.8]");
  if (member == nullptr) {
    return std::nullopt;
  }
  const auto numbers = member->get<std::vector<double>>();
  return Vec3{numbers[0], numbers[1], numbers.size() > 2 ? numbers[2] : 0};
}

void JsonObject::fail(std::string_view problem) const { throw FormatError(fmt::format("{}: {}", place_, problem)); }

}  // namespace oa
