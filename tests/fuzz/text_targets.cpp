// Fuzz targets for text: rigs, layouts, trajectories, view paths, cameras, lenses, event logs, marks, presets and the
// venue database.

#include <sys/mman.h>

#include <objectaudio/acoustics/venue_matcher.hpp>
#include <objectaudio/extract/mark_text.hpp>
#include <objectaudio/formats/camera_file.hpp>
#include <objectaudio/formats/gain_list.hpp>
#include <objectaudio/formats/layout_file.hpp>
#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/formats/trajectory_file.hpp>
#include <objectaudio/io/file.hpp>
#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/locate/model/rig_geometry.hpp>
#include <objectaudio/render/vbap/point_panner.hpp>
#include <objectaudio/scene/language_tag.hpp>
#include <objectaudio/search/event_export.hpp>
#include <objectaudio/search/event_import.hpp>
#include <objectaudio/space/listener.hpp>
#include <objectaudio/text/channel_list.hpp>
#include <objectaudio/text/text.hpp>

#include "fuzz/targets.hpp"

namespace oa::fuzz {
namespace {

/// Stores the input in an in-memory file and returns its path. The next call overwrites the file. The path has no
/// extension, so readers must recognise the format from the contents.
std::string path_of(const Input& input) {
  static const std::string path = "/proc/self/fd/" + std::to_string(memfd_create("input", MFD_CLOEXEC));
  must_succeed([&] { write_file(path, input.text()); });
  return path;
}

void follow_trajectory(const std::string& path) {
  Warnings warnings;
  const Trajectory trajectory = read_trajectory(path, warnings);
  for (const double time_s : {0.0, 0.5, 1e6}) {
    const std::optional<Position> position = trajectory.at(std::max(trajectory.max_channel(), 1), time_s);
    require(position && std::isfinite(length(Listener().hear(*position).direction)), "a trajectory gives a position");
  }
}

}  // namespace

void rig(const Input& input) {
  Warnings warnings;
  const Rig read = read_rig(path_of(input), warnings);
  // Saving the rig as JSON, as the console does, and reading it back must give the same rig.
  const std::string json = rig_to_json(read);
  require(must_succeed([&] { return rig_to_json(parse_rig("saved.json", json, warnings)); }) == json,
          "a saved rig is the same rig");
  weaknesses_of(read);
}

void layout(const Input& input) {
  constexpr int max_panned = 24;
  Warnings warnings;
  const Layout read = read_layout(path_of(input), warnings);
  if (read.loudspeakers.size() + read.imaginary.size() <= max_panned) {
    std::vector<float> gains(read.size());
    must_succeed([&] { PointPanner(read).pan(unit_vector({40, 20}), gains); });
    require(std::ranges::all_of(gains, [](float gain) { return std::isfinite(gain); }), "a layout pans");
  }
}

/// Reads the input as a view path and as a trajectory, and refuses it only if it is neither. A table of positions is
/// both.
void paths(const Input& input) {
  const std::string path = path_of(input);
  try {
    Warnings warnings;
    const Viewpoint view = read_view_path(path, warnings).at(0.5).replacing({});
    require(std::isfinite(length(Listener(view).hear(Vec3{0, 1, 0}))), "a view path gives a viewpoint");
  } catch (const Error&) {
    follow_trajectory(path);
    return;
  }
  try {
    follow_trajectory(path);
  } catch (const Error&) {
    // The input is a valid view path, so it need not be a valid trajectory too.
  }
}

void cameras(const Input& input) {
  Warnings warnings;
  const std::vector<Camera> read = parse_cameras("cameras", read_text_file(path_of(input), warnings), warnings);
  for (const Camera& camera : read) {
    require(find_camera(read, camera.name) == &camera, "a camera is found by its name");
    require(std::isfinite(length(Listener(camera.viewpoint).hear(WorldPosition{}).direction)), "a camera has a view");
  }
}

void lens(const Input& input) {
  Warnings warnings;
  const Lens read = read_lens(path_of(input), warnings);
  for (const double count : {0, 1000, 0xFFFFFF}) {
    const Viewpoint view = read.zoomed({}, count);
    require(view.zoom >= least_zoom && view.zoom <= most_zoom, "a lens's zoom is in range");
    require(view.fov_deg >= least_fov_deg && view.fov_deg <= most_fov_deg, "a lens's field of view is in range");
  }
}

void events(const Input& input) {
  Warnings warnings;
  const EventList list = read_event_log(path_of(input), warnings);
  for (const auto write : {events_as_csv, events_as_log, events_as_audacity_labels, events_as_webvtt}) {
    must_succeed([&] { write(list); });
  }
}

void marks(const Input& input) {
  const std::vector<Mark> read = parse_marks(input.text());
  require(read.size() <= Mark::max_count, "marks are within their limit");
  for (const Mark& mark : read) {
    require(std::isfinite(mark.time_s) && mark.time_s >= 0, "a mark has a time");
    require(std::abs(mark.place_m.x) <= farthest_mark_m && std::abs(mark.place_m.y) <= farthest_mark_m,
            "a mark has a place");
  }
}

void channels(const Input& input) {
  const std::vector<int> numbers = parse_channel_list(input.text());
  require(!numbers.empty() && std::ssize(numbers) <= max_listed_channels, "a list of channels is within its limit");
  require(std::ranges::min(numbers) >= 1 && std::ranges::max(numbers) <= max_listed_channels, "channels are in range");
}

/// Reads the input as a language tag, or else as presets.
void presets(const Input& input) {
  if (is_language_tag(input.text())) {
    MixList mixes;
    mixes.languages.push_back(must_succeed([&] { return parse_language(input.text()); }));
    require(look_up_language(mixes, input.text()) == 0, "a language finds itself");
    return;
  }
  const std::vector<Preset> read = parse_presets(input.text());
  require(std::ssize(read) < max_presets, "presets are within their limit");
  for (const Preset& preset : read) {
    require(!preset.name.empty() && preset.name.size() <= max_mix_name_bytes, "a preset's name fits a scene");
  }
}

void venues(const Input& input) {
  const VenueDatabase database = read_venues(path_of(input));
  if (!database.empty()) {
    const VenueMatch match = match_venue(database.back().profile, database);
    require(match.confidence() >= 0 && match.confidence() <= 1, "a confidence is from 0 to 1");
    for (const VenueCandidate& candidate : match.candidates) {
      require(std::isfinite(candidate.log_odds), "any decay spectrum that is read gives finite odds");
    }
  }
}

}  // namespace oa::fuzz
