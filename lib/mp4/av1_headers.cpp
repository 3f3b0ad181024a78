#include <objectaudio/iamf/obu.hpp>
#include <objectaudio/mp4/av1_headers.hpp>
#include <objectaudio/mp4/bit_reader.hpp>

namespace oa::mp4 {
namespace {

/// Skips the timing information. Returns the length of a buffer delay in bits, or 0 if there is no decoder model.
unsigned skip_av1_timing(BitReader& header) {
  if (!header.flag()) {
    return 0;
  }
  header.bits(32);
  header.bits(32);
  if (header.flag()) {  // equal_picture_interval
    header.exp_golomb();
  }
  if (!header.flag()) {
    return 0;
  }
  const unsigned delay_bits = header.bits(5) + 1;
  header.bits(32);
  header.bits(10);
  return delay_bits;
}

void read_av1_operating_points(BitReader& header, Av1Sequence& sequence) {
  constexpr unsigned first_level_with_tiers = 8;
  const unsigned delay_bits = skip_av1_timing(header);
  const bool has_display_delays = header.flag();
  for (unsigned point = 0, count = header.bits(5) + 1; point < count; ++point) {
    header.bits(12);
    const unsigned level = header.bits(5);
    const unsigned tier = header.bits(level >= first_level_with_tiers ? 1 : 0);
    if (point == 0) {
      sequence.level = level;
      sequence.tier = tier;
    }
    if (delay_bits > 0 && header.flag()) {
      header.bits(delay_bits);
      header.bits(delay_bits);
      header.bits(1);
    }
    header.bits(has_display_delays && header.flag() ? 4 : 0);
  }
}

/// Skips the largest frame size and the switches of the coding tools.
void skip_av1_tools(BitReader& header, bool reduced) {
  const unsigned width_bits = header.bits(4) + 1;
  header.bits(width_bits + header.bits(4) + 1);
  header.bits(!reduced && header.flag() ? 7 : 0);  // the lengths of frame ids
  header.bits(3);
  if (!reduced) {
    header.bits(4);
    const bool has_order_hints = header.flag();
    header.bits(has_order_hints ? 2 : 0);
    // Screen content tools, and then integer motion vectors, are either chosen for each frame or forced on or off.
    const bool chosen = header.flag();
    if ((chosen || header.flag()) && !header.flag()) {
      header.bits(1);
    }
    header.bits(has_order_hints ? 3 : 0);
  }
  header.bits(3);
}

void read_av1_colour(BitReader& header, Av1Sequence& sequence) {
  constexpr unsigned srgb_code_points = 0x010D00;
  sequence.high_bit_depth = header.bits(1);
  sequence.twelve_bit = sequence.profile == 2 ? header.bits(sequence.high_bit_depth) : 0;
  sequence.monochrome = header.bits(sequence.profile == 1 ? 0 : 1);
  const bool is_srgb = header.flag() && header.bits(24) == srgb_code_points;
  if (sequence.monochrome != 0) {
    return;
  }
  if (is_srgb || sequence.profile == 1) {
    sequence.subsampling_x = sequence.subsampling_y = 0;
    return;
  }
  header.bits(1);  // color_range
  if (sequence.profile == 2) {
    sequence.subsampling_x = sequence.twelve_bit != 0 ? header.bits(1) : 1;
    sequence.subsampling_y = sequence.twelve_bit != 0 ? header.bits(sequence.subsampling_x) : 0;
  }
  sequence.chroma_position = header.bits(2 * sequence.subsampling_y);
}

}  // namespace

Av1Sequence read_av1_sequence(Bytes payload) {
  BitReader header(payload, "AV1 sequence header");
  Av1Sequence sequence{.profile = header.bits(3)};
  const bool reduced = (header.bits(2) & 1U) != 0;  // reduced_still_picture_header
  if (reduced) {
    sequence.level = header.bits(5);
  } else {
    read_av1_operating_points(header, sequence);
  }
  skip_av1_tools(header, reduced);
  read_av1_colour(header, sequence);
  return sequence;
}

Av1Obu first_av1_obu(Bytes unit) {
  constexpr unsigned has_extension = 4;
  constexpr unsigned has_size = 2;
  iamf::FieldReader fields(unit, "An AV1 OBU");
  const unsigned header = fields.u8();
  fields.bytes((header & has_extension) != 0 ? 1 : 0);
  const Bytes payload = fields.bytes((header & has_size) != 0 ? fields.leb128() : fields.rest().size());
  return {header >> 3U & 0xFU, unit.first(unit.size() - fields.rest().size()), payload};
}

}  // namespace oa::mp4
