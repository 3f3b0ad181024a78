// The fuzz target for recordings in several files, which are fitted together by their names, lengths and times.

#include <sstream>

#include <objectaudio/formats/recording/recording_reader.hpp>
#include <objectaudio/formats/recording/track_order.hpp>

#include "fuzz/targets.hpp"

namespace oa::fuzz {
namespace {

/// A file whose samples are all 1.
class DescribedFile : public AudioFile {
 public:
  explicit DescribedFile(AudioFileInfo info) { info_ = std::move(info); }

  int read(int64_t position, MutableAudioView to) override {
    require(position >= 0 && to.channels == info_.channels, "a file is read from within, and in all its channels");
    const auto frames = static_cast<int>(std::clamp<int64_t>(info_.frames - position, 0, to.samples));
    for (int channel = 0; channel < to.channels; ++channel) {
      std::ranges::fill(to[channel].first(frames), 1.0F);
    }
    return frames;
  }
};

/// Takes any values that a file's reader could give.
AudioFileInfo describe_file(const std::string& line) {
  constexpr int rate_hz = 48000;
  constexpr int64_t max_frames = INT64_MAX / 2;
  std::istringstream fields(line);
  uint16_t channels = 0;
  uint64_t frames = 0;
  int64_t time_reference = -1;
  uint16_t ixml_track = 0;
  std::string name;
  std::getline(fields >> channels >> frames >> time_reference >> ixml_track >> std::ws, name);
  // No name beneath a device is a folder, so the planner lists none.
  AudioFileInfo info{"/dev/null/" + name, rate_hz, channels, static_cast<int64_t>(frames % max_frames)};
  if (time_reference >= 0) {
    info.metadata.time_reference = time_reference;
    info.start = info.metadata.start_samples(rate_hz);
  }
  if (ixml_track > 0) {
    info.metadata.ixml.tracks.push_back({.channel = 1, .number = std::min<int>(ixml_track, max_ixml_tracks)});
  }
  return info;
}

}  // namespace

/// The first line has the number of channels that are needed, or 0. Each other line describes a file: its channels, its
/// frames, its time reference or -1, its iXML track number or 0, and its name.
void recording(const Input& input) {
  std::istringstream lines{std::string(input.text())};
  uint16_t needed_channels = 0;
  lines >> needed_channels >> std::ws;
  std::map<std::string, AudioFileInfo> files;
  std::vector<std::string> paths;
  for (std::string line; std::getline(lines, line);) {
    const AudioFileInfo info = describe_file(line);
    files.emplace(paths.emplace_back(info.path), info);
  }
  const OpenAudioFile open = [&](const std::string& path, Warnings& /*warnings*/) {
    return std::make_unique<DescribedFile>(files.at(path));
  };
  Warnings warnings;
  RecordingReader reader(plan_recording(paths, needed_channels, open, warnings), open);
  const RecordingPlan& plan = reader.plan();
  AudioBuffer audio(plan.channels, 2);
  int channel = 0;
  for (const RecordingTrack& track : plan.tracks) {
    for (const PlacedFile& part : track.parts) {
      require(part.position >= 0 && part.end() <= plan.frames, "a part is within the recording");
      const int frames = must_succeed([&] { return reader.read(part.position, audio.view()); });
      require(part.frames == 0 || (frames > 0 && audio.view()[channel][0] == 1), "a part plays from its start");
    }
    channel += track.channels();
  }
  std::vector<RecordingTrack> as_a_folder = plan.tracks;
  order_tracks(as_a_folder, needed_channels, true, warnings);
}

}  // namespace oa::fuzz
