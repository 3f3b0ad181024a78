#include <bitset>
#include <utility>

#include <objectaudio/iamf/channel_layouts.hpp>
#include <objectaudio/iamf/stream/sequence.hpp>

namespace oa::iamf {
namespace {

/// Room for a frame's OBU header, for its codec's own header, and for padding.
constexpr size_t frame_overhead_bytes = 1024;

/// The most bytes that a codec needs for one channel of a frame.
size_t most_channel_bytes(const CodecConfig& config) {
  constexpr size_t longest_opus_packet_bytes = size_t{6} * 1275;  // RFC 6716, section 3.2.
  constexpr size_t aac_channel_bytes = 6144 / 8;                  // ISO/IEC 14496-3, section 4.5.3.
  if (config.codec == Codec::opus) {
    return longest_opus_packet_bytes;
  }
  // FLAC's difference of two channels takes one more bit.
  return config.codec == Codec::aac_lc ? aac_channel_bytes
                                       : static_cast<size_t>(config.samples_per_frame) * (config.sample_bits / 8 + 1);
}

}  // namespace

/// Goes through a unit's OBUs one at a time.
class Sequence::Walk {
 public:
  Walk(const Sequence& sequence, const UnitExtent& last) : sequence_(sequence), last_(last) {}

  bool is_complete() const { return seen_.count() == sequence_.substreams_.size(); }
  UnitExtent& extent() { return extent_; }

  /// Returns false if the OBU cannot belong to the unit.
  bool add(const PeekedObu& next) {
    extent_.size += next.size;
    extent_.last_obu_bytes = next.size;
    ++extent_.obus;
    const std::optional<AudioFrame> frame = is_audio_frame(next.obu.type) ? audio_frame_of(next.obu) : std::nullopt;
    if (const Substream* substream = frame ? sequence_.find_substream(frame->substream_id) : nullptr) {
      return add_frame(*substream, frame->coded.size(), next.obu.trim);
    }
    extent_.largest_other_obu = std::max(extent_.largest_other_obu, next.size);
    if (next.obu.type != ObuType::temporal_delimiter) {
      return true;
    }
    // A second delimiter starts another unit, so this one has lost its frames.
    return !std::exchange(is_delimited_, true) && seen_.none() && next.obu.payload.size() < max_string_bytes;
  }

 private:
  bool add_frame(const Substream& substream, size_t size, Trim trim) {
    const auto index = static_cast<size_t>(&substream - sequence_.substreams_.data());
    if (seen_.none()) {
      extent_.first_substream = substream.id;
      extent_.trim = trim;
    } else if (last_.obus > 0 && substream.id == last_.first_substream &&
               extent_.last_substream == last_.last_substream) {
      return false;
    }
    const bool is_new = !seen_.test(index);
    seen_.set(index);
    extent_.last_substream = substream.id;
    return is_new && size >= substream.least_bytes && size <= substream.most_bytes && trim == extent_.trim &&
           uint64_t{trim.start} + trim.end <= static_cast<uint64_t>(sequence_.codec().samples_per_frame);
  }

  const Sequence& sequence_;
  const UnitExtent& last_;
  std::bitset<max_substreams> seen_;
  bool is_delimited_ = false;
  UnitExtent extent_;
};

Sequence::Sequence(Bytes descriptor_obus)
    : obus_(descriptor_obus.begin(), descriptor_obus.end()),
      descriptors_(read_descriptors(descriptor_obus)),
      units_(descriptors_) {
  for (const AudioElement& element : descriptors_.elements) {
    const CodecConfig* config = descriptors_.find_codec_config(element.codec_config_id);
    const std::vector<int> channels = substream_channels_of(element);
    for (size_t index = 0; index < element.substream_ids.size(); ++index) {
      Substream& substream = substreams_.emplace_back(Substream{element.substream_ids[index]});
      if (config != nullptr && config->codec != Codec::unknown && index < channels.size()) {
        const auto pcm_bytes =
            static_cast<size_t>(channels[index] * config->samples_per_frame * config->sample_bits / 8);
        substream.least_bytes = config->codec == Codec::pcm ? pcm_bytes : 0;
        substream.most_bytes = channels[index] * most_channel_bytes(*config) + frame_overhead_bytes;
        substream.most_bytes = config->codec == Codec::pcm ? pcm_bytes : substream.most_bytes;
      }
      largest_frame_obu_ = std::max(largest_frame_obu_, substream.most_bytes + frame_overhead_bytes);
    }
  }
  std::ranges::sort(substreams_, {}, &Substream::id);
}

const Sequence::Substream* Sequence::find_substream(uint32_t id) const {
  const auto found = std::ranges::lower_bound(substreams_, id, {}, &Substream::id);
  return found != substreams_.end() && found->id == id ? &*found : nullptr;
}

bool Sequence::is_usual_start(const Obu& obu) const {
  if (obu.type == ObuType::parameter_block) {
    Bytes payload = obu.payload;
    const std::optional<uint32_t> id = pop_leb128(payload);
    return id && units_.defines_parameter(*id);
  }
  if (obu.type == ObuType::temporal_delimiter) {
    return obu.payload.empty();
  }
  const std::optional<AudioFrame> frame = is_audio_frame(obu.type) ? audio_frame_of(obu) : std::nullopt;
  return frame && find_substream(frame->substream_id) != nullptr;
}

UnitExtent Sequence::measure_unit(Bytes bytes, const UnitExtent& last, size_t max_other_obu) const {
  using enum PeekedObu::State;
  Walk walk(*this, last);
  UnitExtent& extent = walk.extent();
  bool only_reserved = true;
  while (!walk.is_complete()) {
    const PeekedObu next = peek_obu(bytes.subspan(extent.size));
    const size_t limit =
        is_audio_frame(next.obu.type) ? std::max(largest_frame_obu_, last.largest_other_obu) : max_other_obu;
    if (next.state == invalid || is_descriptor(next.obu.type) || extent.obus == max_unit_obus ||
        (last.obus > 0 && next.size > limit) || extent.size + next.size > max_unit_bytes) {
      return {.only_reserved = only_reserved && next.obu.type == ObuType::sequence_header};
    }
    if (next.state == incomplete) {
      return {.state = incomplete,
              .size = extent.size + next.size,
              .only_reserved = only_reserved && extent.size == bytes.size()};
    }
    only_reserved = only_reserved && is_reserved(next.obu.type);
    if (!walk.add(next)) {
      return {};
    }
  }
  extent.state = whole;
  return extent;
}

}  // namespace oa::iamf
