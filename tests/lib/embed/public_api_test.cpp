// Tests the library's public API as an embedding program uses it: extracting, coding, viewing and rendering scenes.

#include <filesystem>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <objectaudio/formats/wav/wav_writer.hpp>
#include <objectaudio/objectaudio.hpp>

#include "support/extraction.hpp"
#include "support/files.hpp"

namespace oa::test {
namespace {

struct PacketFile : FrameSink {
  void take(const Frame& frame) override { std::ranges::copy(encoder.encode(frame), std::back_inserter(bytes)); }

  PacketEncoder encoder;
  std::vector<std::byte> bytes;
};

template <class Action>
void expect_refusal(Action action, const char* words) {
  EXPECT_THAT(error_of(action), testing::HasSubstr(words));
}

TEST(Embedding, AKickIsFoundStoredAndReadBack) {
  AudioBuffer audio = record(open_field(), {kick_at(1, -20, 10)}, 2.5);
  audio[3][100] = std::numeric_limits<float>::quiet_NaN();
  SceneExtractor extractor(football_rig(), 48000);
  PacketFile file;
  extractor.process(audio.view(), file);
  extractor.finish(file);
  expect_refusal([&] { extractor.process(audio.view(), file); }, "has finished");

  const Scratch scratch;
  SceneReader reader(scratch.write("kick.oas", file.bytes));
  std::vector<Event> events;
  int64_t end = 0;
  while (const Frame* frame = reader.next()) {
    std::ranges::copy_if(frame->events, std::back_inserter(events), &Event::ended);
    end = frame->end();
  }
  EXPECT_EQ(end, audio.samples());
  ASSERT_EQ(events.size(), 1);
  EXPECT_NEAR(to_seconds(events[0].start, 48000), 1, 0.01);
  EXPECT_LT(distance(events[0].location.value_or(Location{}).place_m, {-20, 10, 0.2}), 0.7);
  EXPECT_THAT(reader.warnings(), testing::IsEmpty());
}

TEST(Embedding, APacketComesBackAndADamagedOneIsRefused) {
  const std::vector<float> tone = sine(440, 48000, 960);
  PacketEncoder encoder;
  PacketDecoder decoder;
  const Bytes packet = encoder.encode(object_frame(tone, 960));
  EXPECT_EQ(largest_difference(decoder.decode(packet).tracks[0].audio[0], tone), 0);
  EXPECT_THROW(decoder.decode(packet.first(packet.size() - 16)), FormatError);
  std::vector<std::byte> damaged(packet.begin(), packet.end());
  damaged[damaged.size() / 2] ^= std::byte{1};
  EXPECT_THROW(decoder.decode(damaged), FormatError);
}

#ifdef OBJECTAUDIO_HAVE_OPUS
TEST(Embedding, OpusIsOneFrameBehind) {
  const std::vector<float> tone = sine(440, 48000, 9600);
  PacketEncoder encoder(Encoding::opus, 96000);
  PacketDecoder decoder;
  std::vector<float> heard;
  expect_refusal([&] { encoder.encode(object_frame(std::span(tone).first(882), 0, {}, 44100)); }, "44100 Hz");
  EXPECT_TRUE(encoder.encode(object_frame(std::span(tone).first(960), 0)).empty());
  for (int at = 960; at < 9600; at += 960) {
    append_mix(decoder.decode(encoder.encode(object_frame(std::span(tone).subspan(at, 960), at))), heard);
  }
  expect_refusal([&] { encoder.encode(object_frame(std::span(tone).first(960), 0)); }, "Call finish first");
  append_mix(decoder.decode(encoder.finish()), heard);
  ASSERT_EQ(heard.size(), tone.size());
  EXPECT_GT(correlation(heard, tone), 0.99);
}
#endif

TEST(Embedding, TurningLeftPutsWhatIsOnTheLeftInFront) {
  const std::vector<float> ones(960, 1);
  Frame frame = object_frame(ones, 0, {.position = Direction{90}});
  frame.tracks[0].info.group = "talk";
  SceneViewer viewer;
  viewer.set_viewpoint(Viewpoint{.orientation = {.yaw_deg = 90}});
  viewer.set_gain("talk", -20);
  const Layout& layout = named_layout("5.1");
  const auto speakers = make_loudspeaker_renderer(layout, 48000);
  const auto field = make_ambisonic_renderer(1, 48000);
  const Frame& viewed = viewer.process(frame);
  const AudioView feeds = speakers->render(viewed);
  for (int channel = 0; channel < layout.size(); ++channel) {
    EXPECT_NEAR(feeds[channel].back(), channel == layout.find("M+000") ? 0.1 : 0, 1e-5) << channel;
  }
  EXPECT_NEAR(field->render(viewed)[3].back(), 0.1, 1e-5);
}

#ifdef OBJECTAUDIO_HAVE_NETCDF
TEST(Embedding, TheNearEarIsLouder) {
  const AudioBuffer sound = noise(1, 9600, 0.1);
  const auto headphones = make_binaural_renderer(48000, "", 1);
  const AudioView ears = headphones->render(object_frame(sound[0], 0, {.position = Direction{90}}));
  EXPECT_GT(rms_of(ears[0]), 1.5 * rms_of(ears[1]));
}
#endif

TEST(Embedding, AFrameThatNoPacketCouldHoldIsRefused) {
  const std::vector<float> ones(960, 1);
  const auto renderer = make_loudspeaker_renderer(named_layout("stereo"), 48000);
  const std::vector<std::pair<const char*, void (*)(Frame&)>> faults = {
      {"offset 0", [](Frame& frame) { frame.tracks[0].changes.clear(); }},
      {"offset 0", [](Frame& frame) { frame.tracks[0].changes.push_back({.offset = 960}); }},
      {"finite", [](Frame& frame) { frame.tracks[0].changes[0].to.position = Direction{NAN}; }},
      {"a fade", [](Frame& frame) { frame.tracks[0].changes[0].elapsed_samples = 5; }},
      {"order", [](Frame& frame) { frame.tracks[0].info.field.order = 8; }},
      {"a bed", [](Frame& frame) { frame.tracks[0].info.kind = TrackKind::bed; }},
      {"needs 4 of 960", [](Frame& frame) { frame.tracks[0].info.kind = TrackKind::field; }},
      {"Event 7", [](Frame& frame) { frame.events.push_back({.id = 7, .duration_samples = -1}); }},
      {"zoom", [](Frame& frame) { frame.viewpoint = Viewpoint{.zoom = 0}; }},
      {"44100 Hz", [](Frame& frame) { frame.rate_hz = 44100; }},
  };
  for (const auto& [words, spoil] : faults) {
    Frame frame = object_frame(ones, 0);
    spoil(frame);
    expect_refusal([&] { renderer->render(frame); }, words);
  }
}

TEST(Embedding, TheStagesRefuseWhatIsNotValid) {
  const std::vector<float> tone = sine(440, 48000, 960);
  const Frame frame = object_frame(tone, 0, {});
  PacketFile file;
  expect_refusal([] { PresetMaker("main:crowd=-6"); }, "main");
  expect_refusal([] { SceneLimiter(48000, {.worst_case = false}); }, "layout");
  expect_refusal([] { SceneLimiter(48000).set_ceiling(std::nan("")); }, "ceiling of nan dBFS");
  expect_refusal([&] { SceneLimiter(44100).process(frame, file); }, "48000 Hz");
  expect_refusal([] { ProgrammeLeveller(48000).set_loudness(0); }, "from -50 to -5");
}

TEST(Embedding, ALimiterPassesEveryFrameAcrossAJump) {
  const std::vector<float> tone = sine(440, 48000, 960);
  struct : FrameSink {
    void take(const Frame& frame) override { positions.push_back(frame.position); }
    std::vector<int64_t> positions;
  } sink;
  SceneLimiter limiter(48000);
  const std::vector<int64_t> positions = {0, 960, 96000, 96960, 0};
  for (const int64_t position : positions) {
    limiter.process(object_frame(tone, position, {}), sink);
  }
  limiter.finish(sink);
  EXPECT_EQ(sink.positions, positions);
}

TEST(Embedding, AWriterReplacesAFileOnlyWhenItFinishes) {
  const std::vector<float> tone = sine(440, 48000, 960);
  const Scratch scratch;
  const std::string path = scratch.write("show.oas", "old");
  SceneWriter(path).take(object_frame(tone, 0, {}));
  EXPECT_EQ(std::filesystem::file_size(path), 3);
  expect_refusal([&] { SceneWriter(path, IamfFormat{.order = 5}); }, "order of 5");

  SceneWriter writer(path);
  expect_refusal([&] { writer.finish(); }, "would be empty");
  writer.take(object_frame(tone, 0, {}));
  expect_refusal([&] { writer.take(object_frame(tone, 0, {})); }, "must start at 960");
  writer.finish();
  expect_refusal([&] { writer.take(object_frame(tone, 960, {})); }, "has been finished");
  EXPECT_EQ(SceneReader(path).next()->samples, 960);
}

TEST(Embedding, SettingsOutOfRangeAreRefused) {
  expect_refusal([] { return make_loudspeaker_renderer({.name = "none"}, 48000); }, "\"none\"");
  expect_refusal([] { return make_ambisonic_renderer(8, 48000); }, "order is 8");
  expect_refusal([] { return SceneExtractor(football_rig(), 1000); }, "1000 Hz");
  expect_refusal([] { SceneViewer().set_gain("talk", 61); }, "61 dB");
  const Scratch scratch;
  expect_refusal(
      [&] {
        return SceneReader(scratch.write("plain.wav", make_wav_header({SampleFormat::s16, 48000, 2}, 0)));
      },
      "no ADM");
  EXPECT_THROW(SceneExtractor(Rig{}, 48000), Error);
}

}  // namespace
}  // namespace oa::test
