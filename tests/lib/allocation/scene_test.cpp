// Tests that the work on scenes allocates nothing: muxing, viewing, levelling, guarding and rendering.

#include <gtest/gtest.h>

#include <objectaudio/browser/viewer_renderer.hpp>
#include <objectaudio/guard/clip_guard.hpp>
#include <objectaudio/guard/delivery/peak_limiter.hpp>
#include <objectaudio/level/ride/scene_leveller.hpp>
#include <objectaudio/picture/reprojector.hpp>
#include <objectaudio/picture/view_bounds.hpp>
#include <objectaudio/picture/view_history.hpp>
#include <objectaudio/render/binaural/binaural_renderer.hpp>
#include <objectaudio/render/binaural/transaural_renderer.hpp>
#include <objectaudio/render/oars/oars_renderer.hpp>
#include <objectaudio/render/vbap/loudspeaker_gains.hpp>
#include <objectaudio/render/vbap/loudspeaker_renderer.hpp>
#include <objectaudio/render/wfs/wfs_renderer.hpp>
#include <objectaudio/scene/codec/opus_scene_encoder.hpp>
#include <objectaudio/scene/codec/packet_reader.hpp>
#include <objectaudio/scene/codec/packet_writer.hpp>
#include <objectaudio/scene/mux/mux_input.hpp>
#include <objectaudio/view/scene_view.hpp>
#include <objectaudio/view/view_steering.hpp>

#include "lib/allocation/busy_frame.hpp"
#include "lib/allocation/counter.hpp"
#include "support/signals.hpp"

namespace oa::test {
namespace {

TEST(Allocation, NoneInCuttingAViewThatMovesAndWidens) {
  const std::vector<uint8_t> panorama(size_t{512} * 256);
  std::vector<uint8_t> picture(size_t{64} * 36);
  ViewHistory history;
  Reprojector reprojector;
  expect_no_allocation({.steps = 50, .warm_up = 1}, [&](int index) {
    const auto step = static_cast<double>(index);
    history.add({index, index + 1, {.orientation = {9 * step, 2 * step}, .fov_deg = 10 + 3 * step}});
    const ViewBounds bounds{{512, 256, 360}};
    reprojector.cut({bounds.panorama, bounds.hold(history.at(index)), 64, 36},
                    {{panorama.data(), 512, 256, 512}, {picture.data(), 64, 36, 64}});
  });
}

TEST(Allocation, NoneInMappingChannels) {
  const AudioBuffer audio = noise(6, 960, 0.1);
  ChannelMap map(parse_roles("head:R head:L fuma:0 fuma:1 fuma:2 fuma:3"));
  const auto map_all = [&] { return map.audio_of(0, audio.view()).channels + map.audio_of(1, audio.view()).channels; };
  map_all();
  const size_t before = allocations();
  EXPECT_EQ(map_all(), 6);
  EXPECT_EQ(allocations() - before, 0);
}

TEST(Allocation, NoneInMuxingCodingAndRendering) {
  const AudioBuffer audio = noise(2, 960, 0.1);
  MuxInput input(48000);
  input.set_raw_source({.rate_hz = 48000, .channels = 2});
  input.fader().set_length(9600);
  input.fader().set_end(104000);
  InputControls from{.label = "a label that is too long for a short string"};
  InputControls to = from;
  IdSource ids;
  MixMerger merger;
  Frame frame;
  PacketWriter writer(Encoding::s24);
  PacketReader reader;
  SceneMixer mixer(std::make_unique<LoudspeakerGains>(named_layout("7.1")));
  std::vector<std::byte> packet(65536);
  AudioBuffer output(8, 960);
  expect_no_allocation({.steps = 100, .warm_up = 5}, [&](int index) {
    from.placement = to.placement;
    to.placement.position = Direction{index + 1.0};
    input.push_raw(audio.view(), int64_t{960} * index);
    frame.reset(48000, int64_t{960} * index, 960);
    input.pull(from, to, frame, ids, merger);
    const std::span<std::byte> used = std::span(packet).first(writer.prepare(frame));
    writer.write(frame, used);
    mixer.render(reader.read(used), output.view());
  });
  EXPECT_GT(rms_of(output[4]), 0.05);
}

TEST(Allocation, NoneInViewingAndRendering) {
  const AudioBuffer audio = noise(9, 960, 0.1);
  const Frame original = busy_frame(audio.view());
  const HrirSet head{48000, {{1, 0, 0}, {-1, 0, 0}}, noise(4, 64, 0.1), std::vector<double>(4)};
  LoudspeakerRenderer loudspeakers(named_layout("5.1.4"), 48000);
  AmbisonicRenderer ambisonics({.convention = AmbisonicConvention::fuma});
  BinauralRenderer headphones(head, 48000);
  SceneView view;
  ViewControls controls{.gains = {{{"crowd", 0.5}}}};
  Frame frame;
  expect_no_allocation({.steps = 30, .warm_up = 5}, [&](int index) {
    frame = original;
    frame.position = int64_t{960} * index;
    controls.view = {.x_m = 0.1 * index, .yaw_deg = index};
    view.process(frame, controls);
    for (SceneRenderer* renderer : std::array<SceneRenderer*, 3>{&loudspeakers, &ambisonics, &headphones}) {
      ASSERT_GT(rms_of(renderer->render(frame)[0]), 0.01);
    }
  });
}

TEST(Allocation, NoneForModifiersThatChangeInEveryFrame) {
  const AudioBuffer audio = noise(9, 960, 0.1);
  Frame frame = busy_frame(audio.view());
  DirectSpeaker top{.downmix_rules = false, .cube = Vec3{-1, 0, 1}};
  top.labels.push_back("urn:itu:bs:2051:0:speaker:U+090");
  frame.tracks[3].info.bed[0] = {.name = "U+090", .adm = Shared(top)};
  frame.tracks[1].info.details = Shared(FormatDetails{.reference_screen = Screen{.width = 40}});
  std::vector<std::vector<std::byte>> packets;
  for (int index = 0; index < 80; ++index) {
    Modifiers modifiers{
        .screen_related = true, .channel_lock = ChannelLock{0.1}, .divergence = Divergence{0.01 * index, 0.5}};
    modifiers.excluded_zones.push_back({DirectionRange{-180, 45.0 * (index % 4), -90, 90}, "a zone with a long name"});
    frame.position = int64_t{960} * index;
    frame.tracks[0].changes[0].to.modifiers = Shared(modifiers);
    modifiers.excluded_zones.clear();
    frame.tracks[1].changes[0].to.modifiers =
        index % 2 == 0 ? Shared(modifiers) : frame.tracks[0].changes[0].to.modifiers;
    packets.push_back(PacketWriter().encode(frame));
  }
  PacketReader reader;
  LoudspeakerRenderer loudspeakers(named_layout("7.1.4"), 48000);
  AmbisonicRenderer ambisonics({});
  expect_no_allocation({.steps = 80, .warm_up = 40}, [&](int index) {
    const Frame& read = reader.read(packets[index]);
    ASSERT_GT(rms_of(loudspeakers.render(read)[0]), 0.001);
    ASSERT_GT(rms_of(ambisonics.render(read)[0]), 0.001);
  });
}

TEST(Allocation, NoneInThePagesRenderer) {
  const AudioBuffer audio = noise(9, 960, 0.1);
  const Frame original = busy_frame(audio.view());
  const HrirSet head{48000, {{1, 0, 0}, {-1, 0, 0}}, noise(4, 64, 0.1), std::vector<double>(4)};
  ViewerRenderer renderer(48000, design_binaural_filters(head, 48000));
  Frame frame;
  expect_no_allocation({.steps = 40, .warm_up = 20}, [&](int index) {
    frame = original;
    frame.position = int64_t{960} * index;
    ASSERT_GT(rms_of(renderer.render(frame, {.view = {.yaw_deg = index}}, index % 10 < 5)[0]), 0.01);
  });
}

TEST(Allocation, NoneInTheFurtherRenderers) {
  const AudioBuffer audio = noise(9, 960, 0.1);
  const Frame original = busy_frame(audio.view());
  const HrirSet head{48000, {{1, 0, 0}, {-1, 0, 0}}, noise(4, 64, 0.1), std::vector<double>(4)};
  OarsRenderer parametric(named_layout("quad"), 48000);
  WfsRenderer array(named_layout("22.2"), 48000);
  TransauralRenderer pair(head, 48000, {}, 90);
  SceneView view;
  Frame frame;
  // The Doppler delay lines take some seconds to grow to their full size, so counting starts after 7 s.
  expect_no_allocation({.steps = 700, .warm_up = 350}, [&](int index) {
    frame = original;
    frame.position = int64_t{960} * index;
    view.process(frame, {.view = {.x_m = std::sin(0.1 * index), .yaw_deg = index}, .doppler = true});
    for (SceneRenderer* renderer : std::array<SceneRenderer*, 3>{&parametric, &array, &pair}) {
      ASSERT_TRUE(rms_of(renderer->render(frame)[0]) > 1e-4 || index < 2);
    }
  });
}

TEST(Allocation, NoneInFollowingThePlay) {
  ViewSteering steering;
  Frame frame{.rate_hz = 48000, .samples = 960};
  Event& kick = frame.events.push_back({.type = "kick", .confidence = 1});
  Viewpoint view;
  const size_t before = allocations();
  for (int index = 0; index < 1000; ++index) {
    kick.start = frame.position = int64_t{960} * index;
    kick.location = Location{{-0.02 * index, 20, 0}};
    view = steering.steer(frame, {.follow = true});
  }
  EXPECT_EQ(allocations() - before, 0);
  EXPECT_NEAR(view.orientation.yaw_deg, 45, 10);
}

TEST(Allocation, NoneInGuarding) {
  struct Counter : GuardObserver {
    int changed_frames = 0;
    void interval_ended(const LoadReport& /*report*/) override {}
    void overload_ended(const LoadReport& /*report*/) override {}
    void frame_limited(const Frame& /*frame*/, bool changed) override { changed_frames += changed ? 1 : 0; }
  } counter;
  const AudioBuffer audio = noise(9, 960, 0.5);
  Frame frame = busy_frame(audio.view());
  ClipGuard guard({.layouts = {named_layout("5.1")}, .true_peak = true, .limit = true}, 48000);
  expect_no_allocation({.steps = 60, .warm_up = 30}, [&](int index) {
    frame.position = int64_t{960} * index;
    guard.push(frame, {}, counter);
  });
  EXPECT_EQ(counter.changed_frames, 59);
}

TEST(Allocation, NoneInMergingChoosingAndLimitingMixes) {
  struct Deaf : GuardObserver {
    void interval_ended(const LoadReport& /*report*/) override {}
    void overload_ended(const LoadReport& /*report*/) override {}
    void frame_limited(const Frame& /*frame*/, bool /*changed*/) override {}
  } observer;
  const AudioBuffer audio = noise(2, 960, 0.5);
  MuxInput input(48000);
  input.set_raw_source({.rate_hz = 48000, .channels = 2});
  const InputControls controls{.group = "commentary", .language = "de-CH"};
  const std::vector<Preset> presets{{"a preset with a long name", {{{"commentary", 2}}}}};
  const std::array<MixChoice, 2> choices{{{presets[0].name, "de"}, {}}};
  IdSource ids;
  MixMerger merger;
  MixChooser chooser;
  ClipGuard guard({.layouts = {named_layout("5.1")}, .limit = true}, 48000);
  PeakLimiter limiter(2, 48000, 0.5F);
  Frame frame;
  expect_no_allocation({.steps = 60, .warm_up = 30}, [&](int index) {
    input.push_raw(audio.view(), int64_t{960} * index);
    frame.reset(48000, int64_t{960} * index, 960);
    merger.offer(0, input.offered_mixes(frame, controls.language));
    merger.list_mixes(presets, frame);
    input.pull(controls, controls, frame, ids, merger);
    merger.finish(presets, frame);
    guard.push(frame, {}, observer);
    chooser.process(frame, choices[index / 4 % 2]);
    limiter.process(audio.view());
  });
  EXPECT_EQ(frame.tracks[0].changes[0].to.gain, 2);
}

TEST(Allocation, NoneInLevelling) {
  struct : FrameSink {
    int frames = 0;
    void take(const Frame& /*frame*/) override { ++frames; }
  } counter;
  const AudioBuffer audio = noise(9, 960, 0.1);
  Frame frame = busy_frame(audio.view());
  frame.mixes.further_presets.push_back("a preset with a name that is long");
  frame.mixes.languages.push_back("en");
  frame.tracks[0].info.group = pitch_group;
  frame.tracks[1].info.language = "en";
  const LevelSettings settings{.balance = {{{"commentary", 1}, {"pitch", 1}}}};
  SceneLeveller leveller(48000);
  expect_no_allocation({.steps = 400, .warm_up = 200}, [&](int index) {
    frame.position = int64_t{960} * index;
    frame.tracks[0].info.id = 1000 + index / 10;
    frame.tracks[0].born = index % 10 == 0;
    leveller.push(frame, settings, counter);
  });
  EXPECT_EQ(counter.frames, 392);
}

}  // namespace
}  // namespace oa::test
