#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include <objectaudio/formats/camera_file.hpp>
#include <objectaudio/formats/rig_entries.hpp>
#include <objectaudio/text/json_object.hpp>
#include <objectaudio/text/table.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/text_file.hpp>

namespace oa {
namespace {

constexpr int cameras_version = 1;

const Camera* camera_named(std::span<const Camera> cameras, std::string_view name) {
  const auto found = std::ranges::find(cameras, lower_case(trimmed(name)),
                                       [](const Camera& camera) { return lower_case(camera.name); });
  return found != cameras.end() ? &*found : nullptr;
}

/// Checks one camera, and adds it. `number(key)` gives the value of a key or a column, if the camera has one.
template <class Number>
void add_camera(const std::string& place, Camera camera, Number number, std::vector<Camera>& cameras) {
  constexpr int max_freed_id = 255;
  if (cameras.size() == max_cameras) {
    throw FormatError(fmt::format("{}: there are more than {} cameras. Remove some.", place, max_cameras));
  }
  if (camera.name.empty()) {
    throw FormatError(place + ": the camera has no name. Give it one.");
  }
  if (camera_named(cameras, camera.name) != nullptr) {
    throw FormatError(
        fmt::format("{}: there is a camera called {} already. Rename one.", place, in_quotes(camera.name)));
  }
  const auto within = [&](const char* key, double usual, double low, double high, std::string_view unit) {
    const std::optional<double> value = number(key);
    if (value) {
      require_between(place, fmt::format("\"{}\"", key), *value, low, high, unit);
    }
    return value.value_or(usual);
  };
  const auto angle_deg = [&](const char* key) { return wrap_degrees(within(key, 0, -360, 360, " degrees")); };
  Viewpoint& view = camera.viewpoint;
  require_near_origin(place, view.place_m);
  view.orientation = {angle_deg("yaw"), angle_deg("pitch"), angle_deg("roll")};
  view.zoom = within("zoom", 1, least_zoom, most_zoom, "");
  view.fov_deg = within("fov", 0, least_fov_deg, most_fov_deg, " degrees");
  if (const std::optional<double> id = number("freed")) {
    if (*id != std::floor(*id) || *id < 0 || *id > max_freed_id) {
      throw FormatError(fmt::format("{}: \"freed\" is {}, but a FreeD camera id is a whole number from 0 to {}.", place,
                                    *id, max_freed_id));
    }
    camera.freed_id = static_cast<int>(*id);
  }
  cameras.push_back(std::move(camera));
}

std::vector<Camera> cameras_in_json(const std::string& path, const std::string& text, Warnings& warnings) {
  const nlohmann::json document = parse_json(path, text);
  const nlohmann::json* list = &document;
  if (!document.is_array()) {
    const JsonObject top(document, path, {"version", "name", "cameras"}, warnings);
    require_version(path, top.number("version").value_or(cameras_version), cameras_version);
    list = top.find("cameras");
    if (list == nullptr || !list->is_array()) {
      top.fail(R"(has no list of cameras. Add one: "cameras": [{"name": "main", "position": [0, -48, 10]}, ...].)");
    }
  }
  std::vector<Camera> cameras;
  for (const auto& value : *list) {
    const JsonObject object(value, fmt::format("{}, camera {}", path, cameras.size() + 1),
                            {"name", "position", "yaw", "pitch", "roll", "zoom", "fov", "freed", "lens"}, warnings);
    Camera camera;
    camera.name = trimmed(object.required("name", object.text("name")));
    camera.viewpoint.place_m = object.required("position", object.vector("position"));
    camera.lens_path = trimmed(object.text("lens").value_or(""));
    add_camera(
        object.place(), std::move(camera), [&](const char* key) { return object.number(key); }, cameras);
  }
  return cameras;
}

std::vector<Camera> cameras_in_csv(const std::string& path, const std::string& text, Warnings& warnings) {
  static constexpr std::array<Column, 11> columns = {{{"name", Quantity::plain, {"camera", "camera name", "label"}},
                                                      {"x", Quantity::length},
                                                      {"y", Quantity::length},
                                                      {"z", Quantity::length, {"height"}},
                                                      {"yaw", Quantity::angle, {"azimuth"}},
                                                      {"pitch", Quantity::angle, {"tilt", "elevation"}},
                                                      {"roll", Quantity::angle},
                                                      {"zoom"},
                                                      {"fov", Quantity::angle, {"hfov", "field of view"}},
                                                      {"freed", Quantity::plain, {"freed id", "free-d"}},
                                                      {"lens"}}};
  const TableFormat format = {columns,
                              [](const Table& table) { return table.has("name") && table.has("x") && table.has("y"); },
                              "the header must have name,x,y, and then any of z,yaw,pitch,roll,zoom,fov,freed,lens."};
  Table table(path, text, format, warnings);
  std::vector<Camera> cameras;
  while (table.next_row()) {
    Camera camera;
    camera.name = table.text("name");
    camera.viewpoint.place_m = {table.number("x"), table.number("y"), table.has("z") ? table.number("z") : 0};
    camera.lens_path = table.text("lens");
    add_camera(
        table.place(), std::move(camera), [&](const char* key) { return table.optional_number(key); }, cameras);
  }
  return cameras;
}

}  // namespace

std::vector<Camera> parse_cameras(const std::string& path, const std::string& text, Warnings& warnings) {
  std::vector<Camera> cameras =
      looks_like_json(path, text) ? cameras_in_json(path, text, warnings) : cameras_in_csv(path, text, warnings);
  if (cameras.empty()) {
    throw FormatError(path + ": there are no cameras. Add at least one.");
  }
  return cameras;
}

std::vector<Camera> read_cameras(const std::string& path, Warnings& warnings) {
  std::vector<Camera> cameras = parse_cameras(path, read_text_file(path, max_description_bytes, warnings), warnings);
  for (Camera& camera : cameras) {
    if (camera.lens_path.empty()) {
      continue;
    }
    if (camera.freed_id) {
      camera.lens = read_lens(std::filesystem::path(path).parent_path() / camera.lens_path, warnings);
    } else {
      warnings.push_back(fmt::format(R"({}: the camera {} has no "freed" id, so its "lens" is ignored.)", path,
                                     in_quotes(camera.name)));
    }
  }
  return cameras;
}

Lens read_lens(const std::string& path, Warnings& warnings) {
  constexpr double max_zoom_count = 0xFFFFFF;
  constexpr double narrowest_lens_deg = 0.01;
  static constexpr std::array<Column, 2> columns = {
      {{.name = "zoom", .aliases = {"count", "counts", "encoder"}, .is_count = true},
       {"fov", Quantity::angle, {"hfov", "field of view"}}}};
  const std::string text = read_text_file(path, max_description_bytes, warnings);
  const TableFormat format = {
      columns, [](const Table& table) { return table.has("zoom") && table.has("fov"); },
      "the header must have zoom, for the encoder's count, and fov, for the horizontal field of view."};
  Table table(path, text, format, warnings);
  Lens lens;
  while (table.next_row()) {
    const double count = table.number("zoom");
    const double fov_deg = table.number("fov");
    if (count != std::floor(count) || count < 0 || count > max_zoom_count) {
      table.fail(fmt::format("\"zoom\" is {}, but must be the encoder's count: a whole number from 0 to {}.", count,
                             max_zoom_count));
    }
    require_between(table.place(), "\"fov\"", fov_deg, narrowest_lens_deg, most_fov_deg, " degrees");
    if (!lens.add(count, fov_deg)) {
      table.fail(fmt::format("the zoom {} has a row already. Remove one.", count));
    }
  }
  if (lens.empty()) {
    table.fail("there is no row under the header. Add one for each end of the zoom, at least.");
  }
  return lens;
}

const Camera* find_camera(std::span<const Camera> cameras, std::string_view name) {
  if (const Camera* named = camera_named(cameras, name)) {
    return named;
  }
  const double number = parse_number(trimmed(name)).value_or(0);
  const bool is_listed = number >= 1 && number <= static_cast<double>(cameras.size()) && number == std::floor(number);
  return is_listed ? &cameras[static_cast<size_t>(number) - 1] : nullptr;
}

}  // namespace oa
