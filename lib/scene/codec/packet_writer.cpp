#include <fmt/core.h>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/scene/codec/archive_records.hpp>
#include <objectaudio/scene/codec/description.hpp>
#include <objectaudio/scene/codec/opus_codec.hpp>
#include <objectaudio/scene/codec/packet_writer.hpp>

namespace oa {
namespace {

using namespace records;

/// The peak magnitude of the audio. The search stops early once the peak exceeds `stop_above`. A sample that is not
/// finite counts as a tiny value above 0, so that its track is not stored as silence.
float peak_of(AudioView audio, float stop_above) {
  const auto magnitude_of = [](float sample) {
    return std::isfinite(sample) ? std::abs(sample) : std::numeric_limits<float>::min();
  };
  float largest = 0;
  for (int channel = 0; channel < audio.channels && largest <= stop_above; ++channel) {
    const std::span<const float> samples = audio[channel];
    if (const float first = magnitude_of(samples.empty() ? 0 : samples.front()); first > stop_above) {
      return first;
    }
    if (std::isfinite(energy(samples))) {
      largest = std::max(largest, peak(samples));
    } else {
      largest = std::max(largest, magnitude_of(std::ranges::max(samples, {}, magnitude_of)));
    }
  }
  return largest;
}

}  // namespace

AudioBlock PacketWriter::plan_block(const Track& track, size_t offset) const {
  constexpr float max_storable_peak = 1 << max_audio_shift;
  const float peak = peak_of(track.audio, encoding_ == Encoding::f32 ? 0 : max_storable_peak);
  AudioBlock block{encoding_, offset,
                   peak > 0 ? track.audio.channels * stored_channel_bytes(encoding_, track.audio.samples) : 0};
  if (encoding_ != Encoding::f32 && peak > 1) {
    block.shift = std::ilogb(std::min(peak, max_storable_peak / 2)) + 1;
  }
  return block;
}

size_t PacketWriter::prepare(const Frame& frame, std::span<const std::vector<std::byte>> coded) {
  check_limits(frame);
  if (encoding_ == Encoding::opus && coded.size() != frame.tracks.size()) {
    throw SettingsError("Opus needs each track's coded audio. Pass the frames through an OpusSceneEncoder.");
  }
  coded_ = coded;
  description_.clear();
  blocks_.clear();
  Writer out(description_);
  if (frame.viewpoint) {
    write_viewpoint(out, *frame.viewpoint);
  }
  if (frame.room) {
    write_room(out, *frame.room);
  }
  write_start_time(out, frame.start_time_s ? frame.start_time_s : start_time_s_);
  write_mixes(out, frame.mixes);
  write_archive(out, frame.archive, frame.archive.remixed || !faithful_);
  if (faithful_) {
    write_source_audio(out, frame.source);
  }
  size_t audio_bytes = 0;
  for (const Track& track : frame.tracks) {
    const AudioBlock& block = blocks_.emplace_back(
        encoding_ == Encoding::opus ? AudioBlock{encoding_, audio_bytes, coded[blocks_.size()].size(), opus_shift}
                                    : plan_block(track, audio_bytes));
    audio_bytes += block.bytes;
    out.record(FrameTag::track, [&] { write_track(out, track, &block); });
  }
  for (const Event& event : frame.events) {
    out.record(FrameTag::event, [&] { write_event(out, event, frame.position); });
  }

  const size_t bytes = aligned_for_packet(packet_header_bytes + description_.size()) + aligned_for_packet(audio_bytes);
  if (bytes > max_packet_bytes) {
    throw SettingsError(
        fmt::format("A frame takes {} bytes, and the most is {}. Use shorter frames.", bytes, max_packet_bytes));
  }
  header_ = {.packet_bytes = static_cast<uint32_t>(bytes),
             .description_bytes = static_cast<uint32_t>(description_.size()),
             .position = frame.position,
             .rate_hz = frame.rate_hz,
             .samples = frame.samples,
             .description_checksum = packet_checksum(description_)};
  return bytes;
}

void PacketWriter::write(const Frame& frame, std::span<std::byte> packet) {
  const auto audio = packet.subspan(header_.audio_offset());
  std::fill(std::copy(description_.begin(), description_.end(), packet.begin() + packet_header_bytes), audio.begin(),
            std::byte{0});
  if (encoding_ == Encoding::opus) {
    auto end = audio.begin();
    for (const std::vector<std::byte>& block : coded_) {
      end = std::ranges::copy(block, end).out;
    }
    std::fill(end, audio.end(), std::byte{0});
  } else {
    write_samples(frame, audio);
  }
  header_.audio_checksum = packet_checksum(audio);
  header_.write(packet);
}

void PacketWriter::write_samples(const Frame& frame, std::span<std::byte> audio) {
  const SampleFormat format = sample_format_of(encoding_);
  const size_t stride = stored_channel_bytes(encoding_, frame.samples);
  scaled_.resize(frame.samples);
  for (size_t index = 0; index < blocks_.size(); ++index) {
    const AudioBlock& block = blocks_[index];
    const AudioView track = frame.tracks[index].audio;
    for (int channel = 0; block.bytes > 0 && channel < track.channels; ++channel) {
      const auto stored = audio.subspan(block.offset + channel * stride, stride);
      std::ranges::fill(stored.last(packet_alignment_bytes), std::byte{0});
      std::span<const float> samples = track[channel];
      if (block.shift > 0) {
        std::ranges::transform(samples, scaled_.begin(), [&](float value) { return std::ldexp(value, -block.shift); });
        samples = scaled_;
      }
      interleave(mono_view(samples), format, stored.data());
    }
  }
}

std::vector<std::byte> PacketWriter::encode(const Frame& frame) {
  std::vector<std::byte> packet(prepare(frame));
  write(frame, packet);
  return packet;
}

}  // namespace oa
