#include <algorithm>
#include <cmath>

#include <objectaudio/adm/compression.hpp>
#include <objectaudio/sadm/burst.hpp>
#include <objectaudio/sadm/write/burst_writer.hpp>

namespace oa::sadm {
namespace {

constexpr size_t written_word_bytes = words_24.bits / 8;
/// Pe, Pf and `format_info`.
constexpr size_t counted_header_words = extension_words + 1;
constexpr float full_scale_24 = 1 << (words_24.bits - 1);

/// A word is the sample's two's complement.
float sample_with_word(uint32_t word) {
  const float sample = static_cast<float>(word) / full_scale_24;
  return sample < 1 ? sample : sample - 2;
}

}  // namespace

std::vector<std::byte> make_payload(std::string_view xml) {
  // The padding is a comment in the gzip header (RFC 1952), which is text with a zero at its end.
  constexpr size_t unit_bytes = 4 * written_word_bytes;
  constexpr size_t flags_offset = 3;
  constexpr ptrdiff_t comment_offset = 10;
  constexpr std::byte has_comment{0x10};
  std::vector<std::byte> gzip = gzipped(std::as_bytes(std::span(xml)));
  if (const size_t over = gzip.size() % unit_bytes; over > 0) {
    gzip.at(flags_offset) |= has_comment;
    gzip.insert(gzip.insert(gzip.begin() + comment_offset, std::byte{0}), unit_bytes - over - 1, std::byte{' '});
  }
  return gzip;
}

size_t burst_capacity_bytes(int frame_samples) {
  // As in pmd_tool, there is a guard band at each end, so that a switch between two sources at a frame's boundary
  // cuts no burst.
  constexpr auto overhead = static_cast<int>(2 * guard_band_samples + preamble_words + counted_header_words);
  return written_word_bytes * std::max(frame_samples - overhead, 0);
}

void write_burst(Bytes gzip, bool changed_metadata, std::span<float> channel) {
  const BurstInfo info{.changed_metadata = changed_metadata, .has_format_info = true};
  const std::array<uint32_t, preamble_words + counted_header_words> header = {
      words_24.pa,
      words_24.pb,
      uint32_t{info.packed()} << words_24.field_shift(),
      static_cast<uint32_t>(counted_header_words * words_24.bits + 8 * gzip.size()),
      serial_adm_data_type,
      0,
      static_cast<uint32_t>(PayloadFormat::gzip) << words_24.field_shift()};
  auto sample = std::ranges::transform(header, channel.subspan(guard_band_samples).begin(), sample_with_word).out;
  for (size_t first = 0; first < gzip.size(); first += written_word_bytes) {
    uint32_t word = 0;
    for (size_t index = first; index < first + written_word_bytes; ++index) {
      word = word << 8U | (index < gzip.size() ? static_cast<uint32_t>(gzip[index]) : 0);
    }
    *sample++ = sample_with_word(word);
  }
}

void round_to_24_bits(std::span<float> samples) {
  for (float& sample : samples) {
    // A float from 2^23 up has no fraction, so the sum rounds. Unlike std::rint, this vectorises.
    const float offset = std::copysign(full_scale_24, sample);
    const float word = sample * full_scale_24 + offset - offset;
    sample = std::min(std::max(word / full_scale_24, -1.0F), 1 - 1 / full_scale_24);
  }
}

}  // namespace oa::sadm
