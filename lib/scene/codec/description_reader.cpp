// Parses the records of a frame's description. The functions are declared in description.hpp.
#include <fmt/core.h>

#include <objectaudio/scene/codec/archive_records.hpp>
#include <objectaudio/scene/codec/description.hpp>

namespace oa::records {
namespace {

constexpr double min_field_radius_m = 0.01;

/// Reads three floats into a struct, in the order of its members.
template <class Triple>
[[gnu::always_inline]] inline Triple read_triple(Reader& in) {
  return Triple{in.read_float(), in.read_float(), in.read_float()};
}

/// `read_placement` and `read_change` fill in an existing object, since copying a result costs more than parsing it.
void read_placement(Reader& records, ModifierReader& modifiers, Placement& placement) {
  records.for_each<PlacementTag>([&](PlacementTag tag, Reader& in) {
    switch (tag) {
      case PlacementTag::gain:
        placement.gain = in.read_float();
        break;
      case PlacementTag::direction:
        placement.position = read_triple<Direction>(in);
        break;
      case PlacementTag::world:
        placement.position = WorldPosition{read_triple<Vec3>(in)};
        break;
      case PlacementTag::room:
        placement.position = RoomPosition{read_triple<Vec3>(in)};
        break;
      case PlacementTag::head_locked:
        placement.position = HeadLocked{read_triple<Direction>(in)};
        break;
      case PlacementTag::extent:
        placement.extent = read_triple<Extent>(in);
        break;
      case PlacementTag::diffuse:
        placement.diffuse = std::clamp(in.read_float(), 0.0, 1.0);
        break;
      case PlacementTag::orientation:
        placement.orientation = read_triple<Orientation>(in);
        break;
      case PlacementTag::unmixed_gain:
        placement.unmixed_gain = in.read_float();
        break;
      case PlacementTag::modifiers:
        placement.modifiers = modifiers.read_modifiers(in);
        break;
    }
  });
}

void read_change(Reader& records, int frame_samples, ModifierReader& modifiers, Change& change) {
  records.for_each<ChangeTag>([&](ChangeTag tag, Reader& in) {
    switch (tag) {
      case ChangeTag::offset:
        change.offset = in.read_unsigned_up_to(frame_samples - 1);
        break;
      case ChangeTag::to:
        read_placement(in, modifiers, change.to);
        break;
      case ChangeTag::from:
        read_placement(in, modifiers, change.from);
        break;
      case ChangeTag::fade:
        change.fade_samples = in.read_unsigned_up_to(max_position);
        change.elapsed_samples = in.read_unsigned_up_to(change.fade_samples);
        break;
    }
  });
}

template <class Enum>
Enum read_known(Reader& in, Enum last_known, std::string_view what) {
  const uint64_t value = in.read_unsigned();
  if (value > static_cast<uint64_t>(last_known)) {
    throw UnsupportedError(
        fmt::format("The scene uses {} {}, which this release does not know. Install a later release.", what, value));
  }
  return static_cast<Enum>(value);
}

AudioBlock read_block(Reader& in) {
  return {read_known(in, all_encodings.back(), "audio encoding"), in.read_unsigned_up_to(max_packet_bytes),
          in.read_unsigned_up_to(max_packet_bytes), in.read_unsigned_up_to(max_audio_shift)};
}

void read_info(TrackTag tag, Reader& in, ModifierReader& modifiers, TrackInfo& info) {
  switch (tag) {
    case TrackTag::id:
      info.id = in.read_unsigned();
      break;
    case TrackTag::kind:
      info.kind = read_known(in, TrackKind::bed, "track kind");
      break;
    case TrackTag::origin:
      read_origin(in, info.origin);
      break;
    case TrackTag::label:
      info.label = in.read_text();
      break;
    case TrackTag::group:
      info.group = in.read_text();
      break;
    case TrackTag::field:
      info.field = {in.read_unsigned_up_to(max_ambisonic_order), in.read_unsigned() == 2};
      info.field_radius_m = in.empty() ? default_field_radius_m : std::max(in.read_float(), min_field_radius_m);
      break;
    case TrackTag::loudspeaker:
      info.bed.push_back({std::string(in.read_text()), {in.read_float(), in.read_float()}, in.read_unsigned() != 0});
      if (info.bed.size() > max_bed_channels) {
        throw UnsupportedError(FrameSize{.widest_bed = info.bed.size()}.limit_message());
      }
      if (!in.empty()) {
        modifiers.read_bed_details(in, info.bed.back());
      }
      break;
    case TrackTag::directivity:
      info.directivity.resize(in.read_unsigned_up_to(FieldFormat{max_ambisonic_order}.channels()));
      std::ranges::generate(info.directivity, [&] { return static_cast<float>(in.read_float()); });
      break;
    case TrackTag::virtual_loudspeaker:
      info.virtual_loudspeaker = VirtualLoudspeaker{{in.read_float(), in.read_float()}, in.read_float()};
      break;
    case TrackTag::format_details:
      info.details = modifiers.read_format_details(in);
      break;
    case TrackTag::language:
      info.language = in.read_text();
      break;
    default:
      break;
  }
}

void read_mix_gains(Reader& in, std::vector<GainRamp>& gains) {
  const auto read_gain = [&] { return static_cast<float>(std::clamp(in.read_float(), -max_mix_gain, max_mix_gain)); };
  gains.resize(in.read_unsigned_up_to(max_presets * max_languages));
  for (GainRamp& gain : gains) {
    gain.first = gain.next = read_gain();
  }
  if (!in.empty()) {
    for (GainRamp& gain : gains) {
      gain.first = read_gain();
    }
  }
}

void read_mix_name(Reader& in, MixList& mixes, RecyclingVector<std::string>& names) {
  names.append() = in.read_text();
  if (const std::string problem = limit_message(mixes); !problem.empty()) {
    names.pop_back();
    throw UnsupportedError(problem);
  }
}

}  // namespace

AudioBlock read_track(Reader& records, int frame_samples, ModifierReader& modifiers, Track& track) {
  static const Track blank;
  static const Change blank_change;
  track = blank;  // Copy assignment, unlike a move, keeps the capacity of the track's strings and vectors.
  AudioBlock block;
  records.for_each<TrackTag>([&](TrackTag tag, Reader& in) {
    if (tag == TrackTag::life) {
      const uint64_t bits = in.read_unsigned();
      track.born = (bits & born_bit) != 0;
      track.dies = (bits & dies_bit) != 0;
    } else if (tag == TrackTag::audio) {
      block = read_block(in);
    } else if (tag == TrackTag::mix_gains) {
      read_mix_gains(in, track.mix_gains);
    } else if (tag == TrackTag::change) {
      const int last_offset = track.changes.empty() ? -1 : track.changes.back().offset;
      track.changes.push_back(blank_change);  // Copying it is quicker than clearing a new one.
      Change& change = track.changes.back();
      read_change(in, frame_samples, modifiers, change);
      if (last_offset < 0 ? change.offset != 0 : change.offset <= last_offset) {
        throw FormatError("a track's changes are out of order");
      }
    } else {
      read_info(tag, in, modifiers, track.info);
    }
  });
  if (track.changes.empty()) {
    track.changes.emplace_back();
  }
  if (track.info.channels() == 0) {
    throw FormatError("a bed has no loudspeakers");
  }
  return block;
}

void read_event(Reader& records, int64_t frame_position, Event& event) {
  static const Event blank;
  event = blank;
  event.start = frame_position;
  records.for_each<EventTag>([&](EventTag tag, Reader& in) {
    switch (tag) {
      case EventTag::id:
        event.id = in.read_unsigned();
        break;
      case EventTag::type:
        event.type = in.read_text();
        break;
      case EventTag::start:
        event.start = frame_position + std::clamp(in.read_signed(), -max_position, max_position);
        break;
      case EventTag::duration:
        event.duration_samples = in.read_unsigned_up_to(max_position);
        break;
      case EventTag::confidence:
        event.confidence = in.read_float();
        break;
      case EventTag::channel:
        event.channel = in.read_unsigned_up_to(max_frame_channels);
        break;
      case EventTag::location:
        event.location = Location{read_triple<Vec3>(in), in.read_float(), fix_numbered(in.read_unsigned()),
                                  in.read_unsigned_up_to(max_frame_channels)};
        break;
      case EventTag::track:
        event.track_id = in.read_unsigned();
        break;
    }
  });
}

void read_room(Reader& records, Room& room) {
  records.for_each<RoomTag>([&](RoomTag tag, Reader& in) {
    switch (tag) {
      case RoomTag::size:
        room.size_m = read_triple<Vec3>(in);
        break;
      case RoomTag::centre:
        room.centre_m = read_triple<Vec3>(in);
        break;
      case RoomTag::decay:
        if (room.bands < Room::max_bands) {
          room.decays[room.bands++] = {in.read_float(), in.read_float()};
        }
        break;
    }
  });
}

Viewpoint read_viewpoint(Reader& in) {
  Viewpoint view{read_triple<Vec3>(in), read_triple<Orientation>(in),
                 in.empty() ? 1 : std::clamp(in.read_float(), least_zoom, most_zoom)};
  const double fov_deg = in.empty() ? 0 : in.read_float();
  view.fov_deg = fov_deg > 0 ? std::clamp(fov_deg, least_fov_deg, most_fov_deg) : 0;
  view.heading_deg = in.empty() ? 0 : wrap_degrees(in.read_float());
  view.cuts = in.empty() ? 0 : static_cast<uint32_t>(in.read_unsigned());
  return view;
}

double read_start_time_s(Reader& in) {
  return static_cast<double>(in.read_unsigned_up_to(max_position)) / start_time_steps_per_s;
}

void read_preset(Reader& in, MixList& mixes) { read_mix_name(in, mixes, mixes.further_presets); }

void read_language(Reader& in, MixList& mixes) { read_mix_name(in, mixes, mixes.languages); }

}  // namespace oa::records
