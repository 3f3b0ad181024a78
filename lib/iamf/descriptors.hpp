// The descriptors that open an IAMF stream (an IA sequence): its profile, its codec, the audio elements that its coded
// substreams make up, and the mix presentations that combine those elements (IAMF 1.1, sections 3.4 to 3.7).
#pragma once

#include <algorithm>
#include <cmath>
#include <variant>

#include <objectaudio/iamf/codec_config.hpp>

namespace oa::iamf {

// The reader's limits. Each is well above what the profiles of IAMF 1.1 need.
inline constexpr size_t max_descriptor_bytes = size_t{4} << 20;
inline constexpr uint32_t max_codec_configs = 16;
inline constexpr uint32_t max_audio_elements = 256;
inline constexpr uint32_t max_substreams = 256;
inline constexpr uint32_t max_mix_presentations = 256;
inline constexpr uint32_t max_sub_mixes = 16;
inline constexpr uint32_t max_annotations = 256;
inline constexpr uint32_t max_subblocks = 8192;

/// The format's limit on the layers of a channel-based element.
inline constexpr unsigned max_layers = 6;

/// A level in steps of 1/256 dB, from -128 dB to just under 128 dB. The specification calls this format Q7.8.
struct Level {
  int16_t steps = 0;

  /// The nearest level. Minus infinity and NaN become the lowest.
  static Level from_db(double db) {
    return {static_cast<int16_t>(db > -128 ? std::lround(std::min(db * 256, double{INT16_MAX})) : INT16_MIN)};
  }
  double db() const { return steps / 256.0; }
  bool operator==(const Level&) const = default;
};

enum class Profile : uint8_t { simple, base, base_enhanced };

/// How a parameter block is divided in time. Durations are in ticks of the parameter's rate.
struct BlockTiming {
  uint32_t duration = 0;
  uint32_t constant_subblock_duration = 0;  ///< The last subblock may be shorter. If this is 0, each is listed.
  std::vector<uint32_t> subblock_durations;

  bool operator==(const BlockTiming&) const = default;
};

/// Declares a value that parameter blocks may change as the stream goes on.
struct ParameterDefinition {
  uint32_t id = 0;
  uint32_t rate_hz = 0;               ///< Ticks in a second.
  std::optional<BlockTiming> timing;  ///< If unset, each block states its own.

  bool operator==(const ParameterDefinition&) const = default;
};

struct MixGainDefinition {
  ParameterDefinition parameter;
  Level default_gain;  ///< Applies where there is no parameter block.

  bool operator==(const MixGainDefinition&) const = default;
};

struct DemixingDefinition {
  ParameterDefinition parameter;
  uint8_t default_mode = 0;
  uint8_t default_weight_index = 0;

  bool operator==(const DemixingDefinition&) const = default;
};

/// The values of `loudspeaker_layout`, and then those of `expanded_loudspeaker_layout` from 16 on.
enum class ChannelLayout : uint8_t {
  mono,
  stereo,
  surround_5_1,
  surround_5_1_2,
  surround_5_1_4,
  surround_7_1,
  surround_7_1_2,
  surround_7_1_4,
  surround_3_1_2,
  binaural,
  lfe = 16,
  surround_pair,
  side_surround_pair,
  rear_surround_pair,
  top_front_pair,
  top_back_pair,
  top_four,
  front_three,
  surround_9_1_6,
  front_pair,
  side_pair,
  top_side_pair,
  top_six,
};

/// One layer of a channel-based element. Its substreams extend the layer before it to `layout`.
struct ChannelLayer {
  ChannelLayout layout = ChannelLayout::mono;
  int substreams = 1;
  int coupled_substreams = 0;  ///< The first substreams have two channels, and the others one.
  bool has_recon_gain = false;
  /// The channels that `output_gain` applies to. From bit 5 down: left, right, left and right surround, and left and
  /// right top front.
  uint8_t output_gain_flags = 0;
  Level output_gain;

  bool operator==(const ChannelLayer&) const = default;
};

struct ChannelConfig {
  std::vector<ChannelLayer> layers;  ///< The reader stops before the first layer whose layout it does not know.

  bool operator==(const ChannelConfig&) const = default;
};

/// An AmbiX field. It has either a `mapping` (mono mode) or a `demixing_matrix` (projection mode).
struct AmbisonicsConfig {
  static constexpr uint8_t silent_channel = 255;

  int channels = 0;
  std::vector<uint8_t> mapping;  ///< The substream of each channel, or `silent_channel`.
  int coupled_substreams = 0;
  std::vector<int16_t> demixing_matrix;  ///< For each decoded channel, its gain in each output channel, times 32768.

  bool operator==(const AmbisonicsConfig&) const = default;
};

struct AudioElement {
  uint32_t id = 0;
  uint32_t codec_config_id = 0;
  std::vector<uint32_t> substream_ids;
  /// It is `monostate` for a kind of element that IAMF 1.1 does not define. Such an element cannot be written.
  std::variant<std::monostate, ChannelConfig, AmbisonicsConfig> config;
  std::optional<DemixingDefinition> demixing;
  std::optional<ParameterDefinition> recon_gain;

  bool operator==(const AudioElement&) const = default;
};

/// How a channel-based element is played on headphones. Higher values are reserved.
enum class HeadphonesMode : uint8_t { stereo, binaural };

/// An audio element's part in a mix.
struct MixedElement {
  uint32_t element_id = 0;
  std::vector<std::string> labels;  ///< One for each of the presentation's annotations.
  HeadphonesMode headphones_mode = HeadphonesMode::stereo;
  MixGainDefinition gain;

  bool operator==(const MixedElement&) const = default;
};

/// The loudness of a mix when it is rendered to one layout.
struct Loudness {
  /// A value of `layout`, which is the specification's byte: two bits of type, and four of sound system.
  static constexpr uint8_t stereo_layout = 0x80;

  struct Anchored {
    uint8_t anchor = 0;  ///< 1 is dialogue, and 2 an album.
    Level loudness;

    bool operator==(const Anchored&) const = default;
  };

  uint8_t layout = stereo_layout;
  Level integrated;
  Level sample_peak;
  std::optional<Level> true_peak;
  std::vector<Anchored> anchored;

  bool operator==(const Loudness&) const = default;
};

struct SubMix {
  std::vector<MixedElement> elements;
  MixGainDefinition output_gain;
  std::vector<Loudness> loudness;  ///< One of them must be for stereo.

  bool operator==(const SubMix&) const = default;
};

struct MixPresentation {
  struct Annotation {
    std::string language;  ///< A BCP 47 tag.
    std::string label;

    bool operator==(const Annotation&) const = default;
  };

  struct Tag {
    std::string name;  ///< The only one defined is `content_language`, whose value is an ISO 639-2 code.
    std::string value;

    bool operator==(const Tag&) const = default;
  };

  uint32_t id = 0;
  std::vector<Annotation> annotations;
  std::vector<SubMix> sub_mixes;
  std::vector<Tag> tags;

  bool operator==(const MixPresentation&) const = default;
};

struct Descriptors {
  Profile primary_profile = Profile::simple;
  Profile additional_profile = Profile::simple;
  std::vector<CodecConfig> codec_configs;
  std::vector<AudioElement> elements;
  std::vector<MixPresentation> presentations;

  /// These return null if nothing has the id.
  const CodecConfig* find_codec_config(uint32_t id) const { return find(codec_configs, id); }
  const AudioElement* find_element(uint32_t id) const { return find(elements, id); }
  /// The first config of a known codec, which sets the stream's rate and the length of its temporal units. The profiles
  /// allow only one config. Throws UnsupportedError if there is none.
  const CodecConfig& codec() const;

  bool operator==(const Descriptors&) const = default;

 private:
  template <class Item>
  static const Item* find(const std::vector<Item>& items, uint32_t id) {
    const auto found = std::ranges::find(items, id, &Item::id);
    return found == items.end() ? nullptr : &*found;
  }
};

/// Reads descriptor OBUs, from the sequence header on, and skips reserved ones. Throws FormatError if they are damaged
/// or contradict each other, and UnsupportedError if they are beyond the limits above or of a later profile.
Descriptors read_descriptors(Bytes obus);

/// Returns the descriptor OBUs. Their size does not depend on any Level, so a file's loudness can be rewritten in
/// place. `redundant` marks them as a repeat, for receivers that join in mid-stream.
std::vector<std::byte> write_descriptors(const Descriptors& descriptors, bool redundant = false);

/// True if the bytes start with a whole sequence header OBU, as every IAMF stream does.
bool starts_with_sequence_header(Bytes bytes);

}  // namespace oa::iamf
