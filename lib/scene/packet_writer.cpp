#include <fmt/core.h>

#include <objectaudio/scene/packet_writer.hpp>
#include <objectaudio/scene/records.hpp>

namespace oa {
namespace {

using namespace records;

template <class Value>
uint64_t whole(Value value) {
  return static_cast<uint64_t>(value);
}

template <class Tag>
void write_vector(Writer& out, Tag tag, Vec3 vector) {
  out.values(tag, vector.x, vector.y, vector.z);
}

void write_direction(Writer& out, PlacementTag tag, const Direction& direction) {
  out.values(tag, direction.azimuth_deg, direction.elevation_deg, direction.distance);
}

void write_placement(Writer& out, const Placement& placement) {
  if (placement.gain != 1) {
    out.values(PlacementTag::gain, placement.gain);
  }
  if (const auto* world = std::get_if<WorldPosition>(&placement.position)) {
    write_vector(out, PlacementTag::world, world->place_m);
  } else if (const auto* room = std::get_if<RoomPosition>(&placement.position)) {
    write_vector(out, PlacementTag::room, room->cube);
  } else if (const auto* locked = std::get_if<HeadLocked>(&placement.position)) {
    write_direction(out, PlacementTag::head_locked, locked->direction);
  } else if (placement.position != Position{}) {
    write_direction(out, PlacementTag::direction, std::get<Direction>(placement.position));
  }
  if (const Extent& extent = placement.extent; extent != Extent{}) {
    out.values(PlacementTag::extent, extent.width, extent.height, extent.depth);
  }
  if (placement.diffuse != 0) {
    out.values(PlacementTag::diffuse, placement.diffuse);
  }
  if (const Orientation& turn = placement.orientation; turn != Orientation{}) {
    out.values(PlacementTag::orientation, turn.yaw_deg, turn.pitch_deg, turn.roll_deg);
  }
}

void write_change(Writer& out, const Change& change) {
  if (change.offset != 0) {
    out.values(ChangeTag::offset, whole(change.offset));
  }
  out.record(ChangeTag::to, [&] { write_placement(out, change.to); });
  if (change.samples_left() > 0) {
    out.record(ChangeTag::from, [&] { write_placement(out, change.from); });
    out.values(ChangeTag::fade, whole(change.fade_samples), whole(change.elapsed_samples));
  }
}

void write_info(Writer& out, const TrackInfo& info) {
  out.values(TrackTag::id, info.id);
  if (info.kind != TrackKind::object) {
    out.values(TrackTag::kind, whole(info.kind));
  }
  if (!info.label.empty()) {
    out.values(TrackTag::label, info.label);
  }
  if (!info.group.empty()) {
    out.values(TrackTag::group, info.group);
  }
  if (info.kind == TrackKind::field) {
    out.values(TrackTag::field, whole(info.field.order), whole(info.field.horizontal_only ? 2 : 3),
               info.field_radius_m);
  }
  for (const Loudspeaker& loudspeaker : info.bed) {
    out.values(TrackTag::loudspeaker, loudspeaker.name, loudspeaker.direction.azimuth_deg,
               loudspeaker.direction.elevation_deg, whole(loudspeaker.lfe));
  }
  if (!info.directivity.empty()) {
    out.record(TrackTag::directivity, [&] {
      out.put(whole(info.directivity.size()));
      for (const double coefficient : info.directivity) {
        out.put(coefficient);
      }
    });
  }
  if (const auto& speaker = info.virtual_loudspeaker) {
    out.values(TrackTag::virtual_loudspeaker, speaker->axis.azimuth_deg, speaker->axis.elevation_deg,
               speaker->radius_m);
  }
}

void write_event(Writer& out, const Event& event, int64_t frame_position) {
  out.values(EventTag::id, event.id);
  out.values(EventTag::type, event.type);
  out.values(EventTag::start, event.start - frame_position);
  if (event.duration_samples) {
    out.values(EventTag::duration, whole(*event.duration_samples));
  }
  out.values(EventTag::confidence, event.confidence);
  if (event.channel != 0) {
    out.values(EventTag::channel, whole(event.channel));
  }
  if (const auto& at = event.location) {
    out.values(EventTag::location, at->place_m.x, at->place_m.y, at->place_m.z, at->error_m, whole(at->fix),
               whole(at->microphones));
  }
  if (event.track_id) {
    out.values(EventTag::track, *event.track_id);
  }
}

void write_surroundings(Writer& out, const Frame& frame) {
  if (const auto& view = frame.viewpoint) {
    out.values(FrameTag::viewpoint, view->place_m.x, view->place_m.y, view->place_m.z, view->orientation.yaw_deg,
               view->orientation.pitch_deg, view->orientation.roll_deg, view->zoom);
  }
  if (frame.room) {
    const Room& room = *frame.room;
    out.record(FrameTag::room, [&] {
      write_vector(out, RoomTag::size, room.size_m);
      write_vector(out, RoomTag::centre, room.centre_m);
      for (const Room::Decay& decay : std::span(room.decays).first(room.bands)) {
        out.values(RoomTag::decay, decay.frequency_hz, decay.rt60_s);
      }
    });
  }
}

/// The largest magnitude, where a NaN counts as the smallest sound there is.
float peak_of(AudioView audio, float enough) {
  float peak = 0;
  for (int channel = 0; channel < audio.channels; ++channel) {
    for (const float sample : audio[channel]) {
      peak = std::max(peak, std::isfinite(sample) ? std::abs(sample) : std::numeric_limits<float>::min());
      if (peak > enough) {
        return peak;
      }
    }
  }
  return peak;
}

void check_limits(const Frame& frame) {
  int channels = 0;
  for (const Track& track : frame.tracks) {
    if (track.audio.channels != track.info.channels() || track.audio.samples != frame.samples) {
      throw SettingsError(fmt::format("Track {} has {} channels of {} samples, where its frame needs {} of {}.",
                                      track.info.id, track.audio.channels, track.audio.samples, track.info.channels(),
                                      frame.samples));
    }
    channels += track.audio.channels;
  }
  if (frame.tracks.size() > max_tracks || channels > max_frame_channels || frame.events.size() > max_events) {
    throw SettingsError(fmt::format("A frame has {} tracks, {} channels and {} events. The most is {}, {} and {}.",
                                    frame.tracks.size(), channels, frame.events.size(), max_tracks, max_frame_channels,
                                    max_events));
  }
  if (frame.rate_hz < min_rate_hz || frame.rate_hz > max_rate_hz || frame.samples < 1 ||
      frame.samples > frame.rate_hz || frame.position < 0 || frame.position > max_position) {
    throw SettingsError(
        fmt::format("A frame of {} samples at {} Hz and position {} cannot be stored. Frames last up to a second, at "
                    "8 to 192 kHz, from position 0 to 2^46.",
                    frame.samples, frame.rate_hz, frame.position));
  }
}

}  // namespace

PacketWriter::Block PacketWriter::plan_block(const Track& track, size_t offset) const {
  constexpr float loudest = 65536;
  const float peak = peak_of(track.audio, encoding_ == Encoding::f32 ? 0 : loudest);
  Block block{offset, peak > 0 ? track.audio.channels * stored_channel_bytes(encoding_, track.audio.samples) : 0};
  if (encoding_ != Encoding::f32 && peak > 1) {
    block.shift = std::ilogb(std::min(peak, loudest / 2)) + 1;
  }
  return block;
}

size_t PacketWriter::prepare(const Frame& frame) {
  check_limits(frame);
  description_.clear();
  blocks_.clear();
  Writer out(description_);
  write_surroundings(out, frame);
  size_t audio_bytes = 0;
  for (const Track& track : frame.tracks) {
    const Block& block = blocks_.emplace_back(plan_block(track, audio_bytes));
    audio_bytes += block.bytes;
    out.record(FrameTag::track, [&] {
      write_info(out, track.info);
      if (track.born || track.dies) {
        out.values(TrackTag::life, (track.born ? born_bit : 0) | (track.dies ? dies_bit : 0));
      }
      out.values(TrackTag::audio, whole(encoding_), whole(block.offset), whole(block.bytes), whole(block.shift));
      for (const Change& change : track.changes) {
        out.record(TrackTag::change, [&] { write_change(out, change); });
      }
    });
  }
  for (const Event& event : frame.events) {
    out.record(FrameTag::event, [&] { write_event(out, event, frame.position); });
  }

  const size_t bytes = aligned_for_packet(packet_header_bytes + description_.size()) + audio_bytes;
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
  const SampleFormat format = sample_format_of(encoding_);
  const size_t stride = stored_channel_bytes(encoding_, frame.samples);
  scaled_.resize(frame.samples);
  for (size_t index = 0; index < blocks_.size(); ++index) {
    const Block& block = blocks_[index];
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
  header_.audio_checksum = packet_checksum(audio);
  header_.write(packet);
}

std::vector<std::byte> PacketWriter::encode(const Frame& frame) {
  std::vector<std::byte> packet(prepare(frame));
  write(frame, packet);
  return packet;
}

}  // namespace oa
