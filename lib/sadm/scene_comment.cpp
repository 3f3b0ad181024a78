#include <fmt/core.h>

#include <objectaudio/adm/compression.hpp>
#include <objectaudio/adm/scene_chunk.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/sadm/scene_comment.hpp>
#include <objectaudio/text/time_text.hpp>

namespace oa::sadm {
namespace {

constexpr std::string_view comment_tag = "<!--oasc ";
constexpr std::string_view base64_digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
constexpr unsigned base64_bits = 6;

/// The comment's first line: its version, and the CRC-32 of the XML before it.
std::string comment_opening(std::string_view xml_before) {
  constexpr int version = 1;
  return fmt::format("{}{} {:08x}\n", comment_tag, version, add_to_checksum(0, xml_before));
}

/// Appends base64 (RFC 4648) without padding. It is in lines, since some readers of XML limit their length.
void append_base64(Bytes bytes, std::string& text) {
  constexpr size_t line_digits = 1000;
  unsigned bits = 0;
  unsigned count = 0;
  size_t digits = 0;
  const auto put = [&](unsigned value) {
    text += base64_digits[value % base64_digits.size()];
    text.append(++digits % line_digits == 0 ? 1 : 0, '\n');
  };
  for (const std::byte byte : bytes) {
    bits = bits << 8U | static_cast<unsigned>(byte);
    for (count += 8; count >= base64_bits;) {
      count -= base64_bits;
      put(bits >> count);
    }
  }
  if (count > 0) {
    put(bits << (base64_bits - count));
  }
}

/// Passes over all that is not a digit of base64.
std::vector<std::byte> from_base64(std::string_view text) {
  std::vector<std::byte> bytes;
  unsigned bits = 0;
  unsigned count = 0;
  for (const char letter : text) {
    if (const size_t value = base64_digits.find(letter); value != std::string_view::npos) {
      bits = bits << base64_bits | static_cast<unsigned>(value);
      if (count += base64_bits; count >= 8) {
        count -= 8;
        bytes.push_back(static_cast<std::byte>(bits >> count));
      }
    }
  }
  return bytes;
}

/// Moves a frame along the timeline, and keeps its time of day.
void move_stored_frame(Frame& frame, int64_t samples) {
  frame.position += samples;
  for (Event& event : frame.events) {
    event.start = std::max<int64_t>(event.start + samples, 0);
  }
  if (frame.start_time_s) {
    frame.start_time_s = time_of_day_after(*frame.start_time_s, -to_seconds(samples, frame.rate_hz), seconds_per_day);
  }
}

}  // namespace

void append_scene_comment(Bytes stored_frames, std::string& xml) {
  xml += comment_opening(xml);
  append_base64(deflated(stored_frames), xml);
  xml += "-->\n";
}

bool SceneCommentWriter::append(std::span<const StoredFrame> frames, std::string& xml) {
  bytes_.clear();
  for (const auto& [frame, tracks] : frames) {
    unmixed_ = frame;
    for (Track& track : unmixed_.tracks) {
      if (!track.mix_gains.empty()) {
        restore_own_gains(track.changes);
      }
    }
    writer_.write(unmixed_, tracks, bytes_);
  }
  if (bytes_.size() > max_scene_comment_bytes) {
    return false;
  }
  append_scene_comment(bytes_, xml);
  return true;
}

void SceneCommentReader::read_frames(Bytes unread, const FrameAudio& audio) {
  std::optional<int64_t> first_position;
  int64_t samples = 0;
  while (!unread.empty()) {
    const Frame& frame = reader_.read(unread, audio.channels);
    first_position = first_position.value_or(frame.position);
    if (frame.rate_hz != audio.rate_hz || frame.position != *first_position + samples ||
        frame.samples > audio.samples - samples) {
      throw FormatError("it does not fit the audio");
    }
    samples += frame.samples;
    StoredFrame& stored = frames_.append();
    stored.frame = frame;
    stored.frame.archive = {};
    stored.frame.source.clear();
    for (Track& track : stored.frame.tracks) {
      if (!track.mix_gains.empty()) {
        track.audio.samples = frame.samples;  // A fade of the mix needs the length, even in a frame without audio.
        fader_.play(track, track.mix_gains.front());
      }
    }
    move_stored_frame(stored.frame, audio.position - *first_position);
    stored.tracks.clear();
    for (const StoredTrack& track : reader_.stored_tracks()) {
      stored.tracks.push_back(track);
    }
  }
  if (samples != audio.samples) {
    throw FormatError("it is cut short");
  }
}

std::span<StoredFrame> SceneCommentReader::read(std::string_view xml, const FrameAudio& audio) {
  frames_.clear();
  const size_t start = xml.rfind(comment_tag);
  if (start == std::string_view::npos || audio.channels < 1) {
    return {};
  }
  const std::string opening = comment_opening(xml.substr(0, start));
  if (!xml.substr(start).starts_with(opening)) {
    return {};
  }
  const std::string_view rest = xml.substr(start + opening.size());
  try {
    const std::string bytes = inflated(from_base64(rest.substr(0, rest.find('-'))), max_scene_comment_bytes);
    read_frames(std::as_bytes(std::span(bytes)), audio);
  } catch (const Error&) {
    return {};  // The frame's ADM is played instead.
  }
  return frames_;
}

}  // namespace oa::sadm
