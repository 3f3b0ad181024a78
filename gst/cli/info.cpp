#include <filesystem>
#include <map>
#include <set>

#include <fmt/format.h>

#include <objectaudio/formats/file.hpp>
#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/formats/scene_file.hpp>
#include <objectaudio/formats/text.hpp>
#include <objectaudio/formats/wav_header.hpp>
#include <objectaudio/locate/extractor.hpp>

#include "cli/command.hpp"
#include "cli/console.hpp"

namespace oa::cli {
namespace {

using Json = nlohmann::ordered_json;

/// Tracks that differ only in when they live, such as all the kicks.
struct TrackSort {
  TrackKind kind = TrackKind::object;
  std::string group;
  std::string label;
  int channels = 0;

  bool operator<(const TrackSort& other) const {
    return std::tie(kind, group, label, channels) < std::tie(other.kind, other.group, other.label, other.channels);
  }
};

struct SceneSummary {
  int rate_hz = 0;
  double start_s = 0;
  double duration_s = 0;
  size_t most_alive = 0;
  std::optional<Viewpoint> viewpoint;
  std::set<std::string_view> encodings;
  std::map<TrackSort, std::set<uint64_t>> tracks;
  std::map<std::string, size_t> events;

  void add(const Frame& frame, const SceneScanner& scanner) {
    if (rate_hz == 0) {
      rate_hz = frame.rate_hz;
      start_s = to_seconds(frame.position, rate_hz);
    }
    duration_s = to_seconds(frame.end(), frame.rate_hz) - start_s;
    most_alive = std::max(most_alive, frame.tracks.size());
    viewpoint = viewpoint ? viewpoint : frame.viewpoint;
    for (size_t index = 0; index < frame.tracks.size(); ++index) {
      const TrackInfo& track = frame.tracks[index].info;
      tracks[{track.kind, track.group, track.label, track.channels()}].insert(track.id);
      encodings.insert(name_of(scanner.encoding(index)));
    }
    for (const Event& event : frame.events) {
      events[event.type] += event.ended() ? 0 : 1;
    }
  }
};

Report describe_scene(const std::string& path, uint64_t file_bytes) {
  SceneFile file(path);
  SceneSummary scene;
  {
    Progress progress("Reading");
    while (const Frame* frame = file.next()) {
      scene.add(*frame, file.scanner());
      progress.update(scene.duration_s,
                      scene.duration_s * static_cast<double>(file_bytes) / static_cast<double>(file.bytes_read() + 1));
    }
  }
  const SceneScanner::Damage& damage = file.scanner().damage();
  if (damage.any()) {
    warn(fmt::format("{}: {}", path, damage.describe()));
  }
  Report report{fmt::format("{}: object scene, {} Hz, {}{}{}", printable(path), scene.rate_hz,
                            clock_text(scene.duration_s), scene.start_s > 0 ? " from " + clock_text(scene.start_s) : "",
                            scene.encodings.empty() ? "" : fmt::format(", {}", fmt::join(scene.encodings, " and "))),
                {{"format", "scene"},
                 {"rate", scene.rate_hz},
                 {"start", scene.start_s},
                 {"duration", scene.duration_s},
                 {"encodings", scene.encodings},
                 {"lost", damage.lost_s},
                 {"most-tracks-at-once", scene.most_alive},
                 {"tracks", Json::array()},
                 {"events", scene.events}}};
  if (const auto& view = scene.viewpoint) {
    report.json["viewpoint"] = {{"position", {view->place_m.x, view->place_m.y, view->place_m.z}},
                                {"yaw", view->orientation.yaw_deg}};
    report.text += fmt::format("\nViewpoint: x {:g} m, y {:g} m, z {:g} m, yaw {:g}°", view->place_m.x, view->place_m.y,
                               view->place_m.z, view->orientation.yaw_deg);
  }
  report.text += fmt::format("\nTracks: at most {} at once", scene.most_alive);
  for (const auto& [sort, ids] : scene.tracks) {
    const char* kind = std::array{"object", "field", "bed"}[static_cast<size_t>(sort.kind)];
    report.json["tracks"].push_back({{"kind", kind},
                                     {"label", sort.label},
                                     {"group", sort.group},
                                     {"channels", sort.channels},
                                     {"count", ids.size()}});
    report.text += fmt::format("\n  {} \"{}\"{}{}", count_text(ids.size(), kind), printable(sort.label),
                               sort.kind == TrackKind::object ? "" : " of " + count_text(sort.channels, "channel"),
                               sort.group.empty() ? "" : fmt::format(" in the group \"{}\"", printable(sort.group)));
  }
  report.text += scene.events.empty() ? "\nEvents: none" : "\nEvents:";
  for (const auto& [type, count] : scene.events) {
    report.text += "\n  " + count_text(count, printable(type));
  }
  return report;
}

Report describe_wav(const std::string& path, uint64_t file_bytes) {
  const WavHeader header = read_wav_header(path);
  const WavFormat& format = header.format;
  const uint64_t present = std::max(file_bytes, header.data_offset) - header.data_offset;
  if (header.data_bytes > present) {
    warn(fmt::format("{}: the file is cut short: it has {} of the {} bytes of audio that its header promises.", path,
                     present, header.data_bytes.value_or(0)));
  }
  const auto frames =
      static_cast<int64_t>(std::min(present, header.data_bytes.value_or(present)) / format.frame_bytes());
  const char* samples = std::array{"u8", "s16", "s24", "s32", "f32", "f64"}[static_cast<size_t>(format.sample_format)];
  return {fmt::format("{}: {}, {}{}, {} Hz, {}, {}", printable(path), header.container,
                      count_text(format.channels, "channel"), format.b_format ? " of FuMa Ambisonics" : "",
                      format.rate_hz, samples, clock_text(to_seconds(frames, format.rate_hz))),
          {{"format", lower_case(header.container)},
           {"rate", format.rate_hz},
           {"channels", format.channels},
           {"sample-format", samples},
           {"channel-mask", format.channel_mask},
           {"b-format", format.b_format},
           {"frames", frames},
           {"duration", to_seconds(frames, format.rate_hz)}}};
}

Report describe_rig(const std::string& path) {
  Warnings warnings;
  const Rig rig = read_rig(path, warnings);
  const double latency_s = Extractor::latency_s(rig);
  warn(warnings);
  warn(weaknesses_of(rig));
  Report report{fmt::format("{}: rig of {}, round {:g} by {:g} m, {:g} °C, latency {:.0f} ms", printable(path),
                            count_text(rig.size(), "microphone"), rig.area().length_m(), rig.area().width_m(),
                            rig.temperature_c, 1000 * latency_s),
                {{"format", "rig"}, {"latency", latency_s}, {"rig", Json::parse(rig_to_json(rig))}}};
  for (int channel = 1; const Microphone& microphone : rig.microphones) {
    const auto [x, y, z] = microphone.place_m;
    report.text += fmt::format("\n{:4}  x {:7.2f}  y {:7.2f}  z {:5.2f}  {:9}  {}{}", channel++, x, y, z,
                               microphone.aim_deg ? fmt::format("aim {:4.0f}°", *microphone.aim_deg) : "no aim",
                               printable(microphone.name), microphone.off ? " (off)" : "");
  }
  return report;
}

}  // namespace

Report info(const std::string& path) {
  std::error_code unknown;
  if (path == "-" || std::filesystem::is_other(path, unknown)) {
    throw ReadError(fmt::format("{} is not a regular file. Save it as one first.", path));
  }
  std::array<std::byte, WavHeaderParser::wanted_bytes> storage{};
  const Bytes start = Bytes(storage).first(File::open(path).read(storage));
  const uint64_t file_bytes = std::filesystem::file_size(path);
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  if (looks_like_wav(start) || extension == ".wav") {
    return describe_wav(path, file_bytes);
  }
  if (extension == ".yaml" || extension == ".yml") {
    return layout_info(path);
  }
  const bool is_scene =
      start.size() >= packet_sync.size() && std::ranges::equal(start.first(packet_sync.size()), packet_sync);
  const bool is_text = extension == ".json" || extension == ".csv" || extension == ".tsv" || extension == ".txt";
  return is_text && !is_scene ? describe_rig(path) : describe_scene(path, file_bytes);
}

}  // namespace oa::cli
