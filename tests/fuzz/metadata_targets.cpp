// The fuzz targets for the metadata of recordings: iXML, the chunks of WAV and FLAC files, what other containers say of
// their channels, and where the audio of a WAV file ends.

#include <numeric>

#ifdef OBJECTAUDIO_HAVE_OPUS
#include <ogg/ogg.h>
#endif

#include <objectaudio/formats/channels/channel_decision.hpp>
#include <objectaudio/formats/channels/channel_mask.hpp>
#include <objectaudio/formats/recording/container_layout.hpp>
#include <objectaudio/formats/recording/flac_metadata.hpp>
#include <objectaudio/formats/recording/ogg_opus_file.hpp>
#include <objectaudio/formats/wav/audio_end.hpp>
#include <objectaudio/scene/channel_map.hpp>
#include <objectaudio/text/text.hpp>

#include "fuzz/targets.hpp"

namespace oa::fuzz {
namespace {

void require_printable(const std::string& text) { require(printable(text) == text, "metadata is not safe to print"); }

void check_ixml(const Ixml& read) {
  require_printable(read.project);
  require_printable(read.note);
  for (const IxmlTrack& track : read.tracks) {
    require_printable(track.name);
    require(track.number >= 0 && track.number <= max_ixml_tracks, "a track's number is out of range");
  }
}

/// Decides on the channels, and makes their tracks.
void play_channels(const StatedChannels& stated) {
  const ChannelDecision decision = decide_channels(stated, {});
  std::ranges::for_each(decision.warnings, require_printable);
  if (decision.roles.empty()) {
    return;
  }
  require(std::ssize(decision.roles) == stated.channels, "each channel has one role");
  const std::string text = roles_text(decision.roles);
  require(roles_text(must_succeed([&] { return parse_roles(text); })) == text, "roles come back from their text");
  ChannelMap map = must_succeed([&] { return ChannelMap(decision.roles); });
  const AudioBuffer audio(stated.channels, 2);
  for (size_t track = 0; track < map.tracks().size(); ++track) {
    require(map.audio_of(track, audio.view()).channels == map.tracks()[track].channels(), "a track has its channels");
  }
}

#ifdef OBJECTAUDIO_HAVE_OPUS

/// Recomputes the checksum of each whole page (RFC 3533), or libogg would drop every page that has been mutated.
std::vector<unsigned char> with_ogg_pages_repaired(std::string_view file) {
  constexpr size_t fixed_bytes = 27;  // The last of them counts the segments, whose sizes follow.
  std::vector<unsigned char> repaired(file.begin(), file.end());
  for (size_t at = 0; at < file.size() && at + fixed_bytes <= file.size(); at = file.find("OggS", at + 1)) {
    const std::span page = std::span(repaired).subspan(at);
    const std::span header = page.first(std::min(fixed_bytes + page[fixed_bytes - 1], page.size()));
    const size_t body_bytes = std::accumulate(header.begin() + fixed_bytes, header.end(), size_t{0});
    if (header.size() + body_bytes <= page.size()) {
      ogg_page whole{header.data(), std::ssize(header), page.subspan(header.size()).data(),
                     static_cast<ptrdiff_t>(body_bytes)};
      ogg_page_checksum_set(&whole);
    }
  }
  return repaired;
}

void play_ogg_opus(const std::vector<unsigned char>& bytes) {
  Warnings warnings;
  if (const auto file = open_ogg_opus("", reader_of(std::as_bytes(std::span(bytes))), bytes.size(), warnings)) {
    play_channels(file->info().stated());
    AudioBuffer audio(file->info().channels, 2000);
    for (const int64_t position : {file->info().frames / 2, int64_t{0}}) {
      require(position + file->read(position, audio.view()) <= file->info().frames, "no more is read than there is");
    }
  }
}

#endif

}  // namespace

void ixml(const Input& input) { check_ixml(parse_ixml(input.text())); }

void roles(const Input& input) {
  const ChannelRoles read = parse_roles(input.text());
  play_channels({std::max(static_cast<int>(read.size()), 1), read});
}

void containers(const Input& input) {
  const ReadAt read_at = reader_of(input.bytes);
  const auto play_layout = [&](auto read_roles) {
    // A layout counts only if it is for the number of channels that the codec has.
    for (const int count : {2, 4, 6}) {
      play_channels(stated_channels(count, read_roles(read_at, count), {}, ""));
    }
  };
  if (input.text().starts_with("riff")) {
    WavMetadata read;
    const WavFormat format = read_wave64_header(read_at, read).format;
    play_channels(stated_channels(format.channels, header_roles(format), read, ""));
  } else if (input.text().starts_with("caff")) {
    play_layout(read_caf_roles);
  } else if (input.text().starts_with("FORM")) {
    play_layout(read_aiff_roles);
#ifdef OBJECTAUDIO_HAVE_OPUS
  } else if (input.text().starts_with("OggS")) {
    play_ogg_opus(with_ogg_pages_repaired(input.text()));
#endif
  } else {
    play_layout([](const ReadAt& file, int count) { return read_movie_layout(file, count).roles; });
  }
}

void wav_end(const Input& input) {
  constexpr size_t frame_bytes = 3;
  is_more_audio(input.bytes, 0);
  const AudioRun whole = find_audio_end(input.bytes, frame_bytes, true);
  require(whole.is_last && whole.bytes <= input.bytes.size(), "the audio ends within the file");
  size_t offset = 0;
  for (AudioRun run{.wanted = 1}; !run.is_last; offset += run.bytes) {
    const Bytes rest = input.bytes.subspan(offset);
    const size_t given = run.wanted;
    run = find_audio_end(rest.first(std::min(given, rest.size())), frame_bytes, given > rest.size());
    require(run.is_last || run.bytes > 0 || run.wanted > given, "a pipe moves on");
  }
  require(offset >= whole.bytes && offset % frame_bytes == 0, "a pipe loses no audio");
}

void metadata(const Input& input) {
  const ReadAt read_at = reader_of(input.bytes);
  const uint64_t size = input.bytes.size();
  const WavMetadata read = input.text().starts_with("fLaC")
                               ? read_flac_metadata(read_at)
                               : read_wav_metadata(read_at, read_wav_header(read_at, size), size);
  check_ixml(read.ixml);
  require_printable(read.description);
  for (const auto& [id, text] : read.info) {
    require_printable(text);
  }
  for (const int count : {2, 4, 6, 9}) {
    play_channels(stated_channels(count, mask_roles(read.channel_mask.value_or(0), count), read, ""));
  }
  const int64_t start = read.start_samples(max_rate_hz).value_or(0);
  require(start >= 0 && start <= int64_t{seconds_per_day} * max_rate_hz, "the time of day is out of range");
}

}  // namespace oa::fuzz
