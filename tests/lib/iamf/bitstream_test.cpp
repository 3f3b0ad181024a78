// Checks IAMF's OBUs against bytes that are worked out by hand from the specification's syntax.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <objectaudio/error.hpp>
#include <objectaudio/iamf/channel_layouts.hpp>
#include <objectaudio/iamf/profiles.hpp>
#include <objectaudio/iamf/stream/splitter.hpp>
#include <objectaudio/iamf/temporal_unit.hpp>

namespace oa::iamf {
namespace {

template <class... Texts>
std::vector<std::byte> from_hex(const Texts&... texts) {
  const std::string text = (std::string(texts) + ...);
  std::vector<std::byte> bytes;
  std::string digits;
  std::ranges::copy_if(text, std::back_inserter(digits), [](char letter) { return letter != ' '; });
  for (size_t index = 0; index < digits.size(); index += 2) {
    bytes.push_back(static_cast<std::byte>(std::stoi(digits.substr(index, 2), nullptr, 16)));
  }
  return bytes;
}

constexpr std::string_view sequence_header_hex = "f8 06 69616d66 00 00";
constexpr std::string_view opus_config_hex = "00 14 07 4f707573 c007 fffc 01 02 0138 0000bb80 0000 00";
constexpr std::string_view stereo_element_hex = "08 0b ac02 00 07 01 00 00 20 10 01 01";
constexpr std::string_view presentation_hex =
    "10 27 2a 01 656e00 6d61696e00 01 01 ac02 7800 40 00 64 80f702 80 fd00 65 80f702 80 0000 01 80 00 e900 ff00";

Descriptors stereo_descriptors() {
  const SubMix mix{.elements = {{300, {"x"}, HeadphonesMode::binaural, {{100, 48000}, Level::from_db(-3)}}},
                   .output_gain = {{101, 48000}},
                   .loudness = {{.integrated = Level::from_db(-23), .sample_peak = Level::from_db(-1)}}};
  return {.codec_configs = {{.id = 7, .codec = Codec::opus, .samples_per_frame = 960, .pre_skip = 312}},
          .elements = {{300, 7, {0}, ChannelConfig{{single_layer(ChannelLayout::stereo)}}}},
          .presentations = {{42, {{"en", "main"}}, {mix}}}};
}

TEST(IamfBitstream, DescriptorsAreTheSpecifiedBytes) {
  const auto bytes = from_hex(sequence_header_hex, opus_config_hex, stereo_element_hex, presentation_hex);
  EXPECT_EQ(write_descriptors(stereo_descriptors()), bytes);
  EXPECT_EQ(read_descriptors(bytes), stereo_descriptors());
  EXPECT_EQ(codecs_parameter(stereo_descriptors()), "iamf.000.000.Opus");
}

TEST(IamfBitstream, ReservedObusAndHeaderExtensionsAreSkipped) {
  const std::string extended_element = "09 8f00 02aabb ac02 00 07 01 00 00 20 10 01 01 ff";
  EXPECT_EQ(read_descriptors(
                from_hex(sequence_header_hex, "c0 02 1234", opus_config_hex, extended_element, presentation_hex)),
            stereo_descriptors());
}

TEST(IamfBitstream, ATemporalUnitIsTheSpecifiedBytes) {
  const auto coded = from_hex("aabb");
  TemporalUnit unit{.delimited = true, .trim = {.start = 312, .end = 1}, .frames = {{0, coded}, {18, coded}}};
  unit.mix_gains.push_back(
      {100, {{900, Animation::linear, {0}, {-256}}, {60, Animation::bezier, {-256}, {0}, {512}, 128}}});
  const auto bytes = from_hex(
      "20 00  18 15 64 c007 00 02 8407 01 0000 ff00 3c 02 ff00 0000 0200 80  32 05 01 b802 aabb  2a 06 01 b802 12 "
      "aabb");
  UnitCodec codec(stereo_descriptors());
  std::vector<std::byte> written;
  codec.write(unit, written);
  EXPECT_EQ(written, bytes);

  TemporalUnit read;
  codec.read(bytes, read);
  EXPECT_EQ(read.trim, unit.trim);
  ASSERT_EQ(read.mix_gains.size(), 1U);
  EXPECT_EQ(read.mix_gains[0].subblocks, unit.mix_gains[0].subblocks);
  ASSERT_EQ(read.frames.size(), 2U);
  EXPECT_EQ(read.frames[1].substream_id, 18U);
  EXPECT_TRUE(std::ranges::equal(read.frames[1].coded, coded));
}

TEST(IamfBitstream, EveryCodecConfigComesBack) {
  for (const CodecConfig& config :
       {CodecConfig{1, Codec::aac_lc, 1024, 44100}, CodecConfig{1, Codec::aac_lc, 1024, 50000},
        CodecConfig{2, Codec::flac, 4096, 96000, 24}, CodecConfig{3, Codec::pcm, 64, 16000, 32, false}}) {
    std::vector<std::byte> payload;
    write_codec_config(config, FieldWriter(payload));
    EXPECT_EQ(read_codec_config(payload), config);
  }
}

TEST(IamfBitstream, EveryCutOfTheDescriptorsIsRefused) {
  const auto bytes = write_descriptors(stereo_descriptors());
  for (size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THROW(read_descriptors(Bytes(bytes).first(size)), FormatError) << size;
  }
}

TEST(IamfBitstream, CountsBeyondTheLimitsAreNamed) {
  const auto bytes = from_hex(sequence_header_hex, opus_config_hex, "08 08 01 00 07 ffffffff0f");
  EXPECT_THAT([&] { read_descriptors(bytes); }, testing::ThrowsMessage<UnsupportedError>(
                                                    testing::HasSubstr("4294967295 substreams, and the most is 256")));
}

TEST(IamfSplitter, AUnitThatHasLostAllButItsDelimiterIsDamage) {
  const auto head = write_descriptors(stereo_descriptors());
  const auto units = from_hex("20 00  20 00 30 02 aabb");
  Splitter splitter;
  ASSERT_EQ(splitter.next(head, true).kind, Splitter::Step::Kind::descriptors);
  Bytes rest = units;
  Splitter::Step step;
  while (step.kind == Splitter::Step::Kind::nothing) {
    step = splitter.next(rest, true);
    rest = rest.subspan(step.size);
  }
  EXPECT_EQ(step.kind, Splitter::Step::Kind::damage);
  EXPECT_EQ(step.damaged_bytes, 2U);
  EXPECT_EQ(splitter.next(rest, true).kind, Splitter::Step::Kind::unit);
}

TEST(IamfSplitter, ARunOfHeadersIsFollowedOnlyUpToTheLimit) {
  const auto consumed_of = [](size_t headers) {
    std::string run;
    for (size_t index = 0; index < headers; ++index) {
      run += sequence_header_hex;
    }
    return Splitter().next(from_hex(run), false).size;
  };
  EXPECT_EQ(consumed_of(2047), 0U);
  EXPECT_GT(consumed_of(2048), 0U);
}

TEST(IamfProfiles, TheLowestThatFitsIsChosen) {
  const auto profile_of = [](int field_channels, const std::vector<ChannelLayout>& layouts) {
    Descriptors descriptors{.elements = {{.config = AmbisonicsConfig{field_channels}}}};
    for (const ChannelLayout layout : layouts) {
      descriptors.elements.push_back({.config = ChannelConfig{{single_layer(layout)}}});
    }
    return lowest_profile(descriptors);
  };
  using enum ChannelLayout;
  EXPECT_EQ(profile_of(16, {}), Profile::simple);
  EXPECT_EQ(profile_of(16, {stereo}), Profile::base);
  EXPECT_EQ(profile_of(25, {}), Profile::base_enhanced);
  EXPECT_EQ(profile_of(4, {lfe}), Profile::base_enhanced);
  EXPECT_EQ(profile_of(16, {mono, mono}), Profile::base_enhanced);
  EXPECT_EQ(profile_of(16, {surround_7_1_4}), Profile::base_enhanced);
  EXPECT_EQ(profile_of(16, {surround_7_1_4, mono}), std::nullopt);
}

}  // namespace
}  // namespace oa::iamf
