#include <algorithm>
#include <array>
#include <numeric>

#include <fmt/format.h>

#include <objectaudio/error.hpp>
#include <objectaudio/iamf/obu.hpp>
#include <objectaudio/mp4/av1_headers.hpp>
#include <objectaudio/mp4/bit_reader.hpp>
#include <objectaudio/mp4/box_writer.hpp>
#include <objectaudio/mp4/video_formats.hpp>

namespace oa::mp4 {
namespace {

/// A timescale in which a frame lasts a whole number of ticks: MPEG's 90 kHz, or a small multiple of it.
int timescale_for(Fraction frame_rate) {
  constexpr int64_t mpeg_timescale = 90000;
  const int64_t exact = std::lcm(mpeg_timescale, int64_t{std::max(frame_rate.numerator, 1)});
  return static_cast<int>(exact <= 8 * mpeg_timescale ? exact : mpeg_timescale);
}

/// Wraps a codec's configuration box in a VisualSampleEntry.
TrackFormat video_format(std::string_view type, const Picture& picture, Bytes configuration_box,
                         const std::string& parameters) {
  const auto [wide, high] = picture.pixel_aspect;
  const int64_t shown_width = high > 0 ? int64_t{picture.width} * wide / high : 0;
  if (std::min<int64_t>({picture.width, picture.height, shown_width}) < 1 ||
      std::max<int64_t>({picture.width, picture.height, shown_width}) > UINT16_MAX) {
    throw FormatError(fmt::format("The video has {} by {} pixels of shape {}:{}, and MP4 takes 1 to 65535 each way.",
                                  picture.width, picture.height, wide, high));
  }
  constexpr uint32_t dots_per_inch = 72U << 16U;
  constexpr size_t compressor_name_bytes = 32;
  constexpr int colour_bits = 24;
  BoxWriter box;
  box.open(type).zeros(6).u16(1).zeros(16).u16(picture.width).u16(picture.height);
  box.u32(dots_per_inch).u32(dots_per_inch).zeros(4).u16(1).zeros(compressor_name_bytes).u16(colour_bits).u16(-1);
  box.bytes(configuration_box).open("pasp").u32(wide).u32(high).close();
  return {.sample_entry = box.close().release(),
          .codecs = fmt::format("{}.{}", type, parameters),
          .timescale = timescale_for(picture.frame_rate),
          .width = static_cast<int>(shown_width),
          .height = picture.height};
}

struct H264Record {
  size_t length_bytes = 0;            ///< The size of the length that precedes each NAL unit in a sample.
  std::vector<Bytes> parameter_sets;  ///< Those of the sequence come first.
  Bytes rest;
};

H264Record read_h264_record(Bytes configuration) {
  iamf::FieldReader fields(configuration, "The H.264 set-up");
  fields.bytes(4);
  H264Record record{.length_bytes = (fields.u8() & 3U) + 1};
  // The sequence parameter sets have a count of five bits, and the picture parameter sets one of eight.
  for (const unsigned count_mask : {0x1FU, 0xFFU}) {
    for (unsigned count = fields.u8() & count_mask; count > 0; --count) {
      record.parameter_sets.push_back(fields.bytes(fields.big_endian(2)));
    }
  }
  record.rest = fields.rest();
  return record;
}

/// Appends the chroma format and the bit depths, which end the record of a High profile, and which h264parse omits.
void complete_h264_record(const H264Record& record, BoxWriter& box) {
  constexpr unsigned first_high_profile = 100;
  constexpr unsigned full_chroma = 3;
  if (!record.rest.empty() || record.parameter_sets.empty()) {
    return;
  }
  BitReader set(record.parameter_sets.front(), "H.264 sequence parameter set");
  // The profile is between the NAL unit's header and the constraints and level.
  if ((set.bits(32) >> 16U & 0xFFU) < first_high_profile) {
    return;
  }
  set.exp_golomb();  // seq_parameter_set_id
  const unsigned chroma = set.exp_golomb();
  set.bits(chroma == full_chroma ? 1 : 0);
  // Each field's unused bits are set, and the last byte counts the extensions.
  box.u8(0xFCU | chroma);
  box.u8(0xF8U | set.exp_golomb());
  box.u8(0xF8U | set.exp_golomb()).u8(0);
}

/// The lowest of VP9's levels that allows the picture's size and rate, times ten.
int vp9_level(const Picture& picture) {
  struct Level {
    int name;
    double pixels;
    double pixels_per_s;
  };
  constexpr std::array<Level, 13> levels = {{{10, 36864, 829440},
                                             {11, 73728, 2764800},
                                             {20, 122880, 4608000},
                                             {21, 245760, 9216000},
                                             {30, 552960, 20736000},
                                             {31, 983040, 36864000},
                                             {40, 2228224, 83558400},
                                             {41, 2228224, 160432128},
                                             {50, 8912896, 311951360},
                                             {51, 8912896, 588251136},
                                             {52, 8912896, 1176502272},
                                             {60, 35651584, 1176502272},
                                             {61, 35651584, 2353004544}}};
  constexpr int highest_level = 62;
  const double pixels = 1.0 * picture.width * picture.height;
  const double pixels_per_s = pixels * picture.frame_rate.numerator / std::max(picture.frame_rate.denominator, 1);
  const auto* level = std::ranges::find_if(
      levels, [&](const Level& each) { return pixels <= each.pixels && pixels_per_s <= each.pixels_per_s; });
  return level != levels.end() ? level->name : highest_level;
}

}  // namespace

TrackFormat h264_format(const Picture& picture, Bytes configuration, bool in_band) {
  // The profile, its constraints and the level follow the record's version.
  const unsigned profile_and_level = BitReader(configuration, "H.264 set-up").bits(32) & 0xFFFFFFU;
  BoxWriter box;
  complete_h264_record(read_h264_record(configuration), box.open("avcC").bytes(configuration));
  return video_format(in_band ? "avc3" : "avc1", picture, box.close().release(),
                      fmt::format("{:06x}", profile_and_level));
}

TrackFormat vp9_format(const Picture& picture, Bytes key_frame) {
  // The uncompressed header is in section 6.2 of VP9's specification.
  constexpr unsigned frame_marker = 2;
  constexpr unsigned sync_code = 0x498342;
  constexpr unsigned rgb_colour_space = 7;
  enum Chroma : uint8_t { colocated_420 = 1, full_height_422, full_444 };
  BitReader header(key_frame, "VP9 key frame");
  const unsigned marker = header.bits(2);
  const unsigned low_profile_bit = header.bits(1);
  const unsigned profile = header.bits(1) << 1U | low_profile_bit;
  header.bits(profile == 3 ? 1 : 0);
  const bool is_key = header.bits(4) >> 2U == 0;
  if (marker != frame_marker || !is_key || header.bits(24) != sync_code) {
    throw FormatError("The first VP9 frame is marked as a key frame, but is none. Put vp9parse before this element.");
  }
  const unsigned bit_depth = profile >= 2 ? 10 + 2 * header.bits(1) : 8;
  const bool is_rgb = header.bits(3) == rgb_colour_space;
  const unsigned full_range = is_rgb ? 1 : header.bits(1);
  unsigned chroma = colocated_420;
  if (low_profile_bit != 0) {
    chroma = !is_rgb && header.flag() ? full_height_422 : full_444;
  }
  const int level = vp9_level(picture);
  BoxWriter box;
  box.open("vpcC", 1).u8(profile).u8(level).u8(bit_depth << 4U | chroma << 1U | full_range);
  box.u8(picture.colour.primaries).u8(picture.colour.transfer).u8(is_rgb ? 0 : picture.colour.matrix).u16(0);
  return video_format("vp09", picture, box.close().release(), fmt::format("{:02}.{}.{:02}", profile, level, bit_depth));
}

TrackFormat av1_format(const Picture& picture, Bytes key_frame) {
  for (Bytes rest = key_frame; !rest.empty();) {
    const Av1Obu obu = first_av1_obu(rest);
    rest = rest.subspan(obu.whole.size());
    if (obu.type != Av1Obu::sequence_header) {
      continue;
    }
    const Av1Sequence is = read_av1_sequence(obu.payload);
    constexpr unsigned marker_and_version = 0x81;
    BoxWriter box;
    box.open("av1C").u8(marker_and_version).u8(is.profile << 5U | is.level);
    box.u8(is.tier << 7U | is.high_bit_depth << 6U | is.twelve_bit << 5U | is.monochrome << 4U |
           is.subsampling_x << 3U | is.subsampling_y << 2U | is.chroma_position);
    TrackFormat format = video_format("av01", picture, box.u8(0).bytes(obu.whole).close().release(),
                                      fmt::format("{}.{:02}{}.{:02}", is.profile, is.level, is.tier != 0 ? 'H' : 'M',
                                                  8 + 2 * (is.high_bit_depth + is.twelve_bit)));
    format.brand = "av01";
    return format;
  }
  throw FormatError("The first AV1 key frame has no sequence header. Put av1parse before this element.");
}

std::vector<std::byte> with_parameter_sets(Bytes access_unit, Bytes configuration) {
  constexpr unsigned nal_type_mask = 0x1F;
  constexpr unsigned access_unit_delimiter = 9;
  const H264Record record = read_h264_record(configuration);
  const size_t length_bytes = record.length_bytes;

  // An access unit delimiter must stay first.
  iamf::FieldReader units(access_unit, "An H.264 frame");
  const Bytes first = units.bytes(units.big_endian(length_bytes));
  const bool delimited =
      !first.empty() && (std::to_integer<unsigned>(first[0]) & nal_type_mask) == access_unit_delimiter;
  const size_t kept_first = delimited ? length_bytes + first.size() : 0;

  BoxWriter sample;
  sample.bytes(access_unit.first(kept_first));
  for (const Bytes set : record.parameter_sets) {
    sample.number(set.size(), length_bytes).bytes(set);
  }
  return sample.bytes(access_unit.subspan(kept_first)).release();
}

Bytes without_av1_delimiter(Bytes unit) {
  const Av1Obu first = first_av1_obu(unit);
  return unit.subspan(first.type == Av1Obu::temporal_delimiter ? first.whole.size() : 0);
}

}  // namespace oa::mp4
