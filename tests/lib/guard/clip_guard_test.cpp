// Tests the clip guard against the real loudspeaker renderer: its worst-case search over rotations, its overload
// reports, true peaks and its limiter. "The thesis" in test names is Cengarle's PhD thesis (2012).

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <objectaudio/dsp/filters/true_peak.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/units.hpp>

#include "support/files.hpp"
#include "support/random_scene.hpp"
#include "support/signals.hpp"

namespace oa::test {
namespace {

struct StaticObject {
  Direction direction;
  std::vector<float> samples;
};

/// Cuts the objects' samples into frames of 20 ms. The tracks are labelled "1", "2" and so on.
std::vector<Frame> frames_of(const std::vector<StaticObject>& objects) {
  std::vector<Frame> frames(objects.front().samples.size() / 960);
  for (size_t index = 0; index < frames.size(); ++index) {
    frames[index].reset(48000, static_cast<int64_t>(960 * index), 960);
    uint64_t id = 0;
    for (const auto& [direction, samples] : objects) {
      ++id;
      frames[index].tracks.push_back({.info = {.id = id, .label = std::to_string(id)},
                                      .changes = {Change::hold({direction})},
                                      .audio = mono_view(std::span(samples).subspan(960 * index, 960))});
    }
  }
  return frames;
}

std::vector<float> tone_at(double level_db, int samples = 4800) {
  return sine(1000, 48000, samples, gain_from_db(level_db));
}

GuardOptions exactly_on(std::initializer_list<const char*> names, bool limit = false) {
  GuardOptions options{.worst_case = std::nullopt, .limit = limit};
  std::ranges::transform(names, std::back_inserter(options.layouts), named_layout);
  return options;
}

ClipGuard& dodecahedron() {
  static ClipGuard guard({}, 48000);
  return guard;
}

TEST(WorstCase, TwoSourcesAtOnePlaceAdd) {
  const GuardResult result(dodecahedron(), frames_of({{{30}, tone_at(-3)}, {{30}, tone_at(-3)}}));
  EXPECT_NEAR(result.peak_db(), -3 + db_from_gain(2), 0.01);
  ASSERT_EQ(result.overloads.size(), 1);
  const Peak& peak = result.overloads[0].peak;
  EXPECT_LT(angle_between_deg(unit_vector(peak.direction), unit_vector({30})), 2);
  ASSERT_EQ(peak.tracks.size(), 2);
  EXPECT_NEAR(peak.tracks[0].share, 0.5, 1e-4);
}

TEST(WorstCase, TheThesisPairsAreBetweenItsFigureAndTheirSum) {
  for (const auto& [one, other] : {std::pair{Direction{0, 80}, Direction{180, 80}}, {{10, 45}, {-10, 45}}}) {
    const double peak_db =
        GuardResult(dodecahedron(), frames_of({{one, tone_at(-4.4)}, {other, tone_at(-4.4)}})).peak_db();
    EXPECT_GE(peak_db, 1.1);
    EXPECT_LE(peak_db, -4.4 + db_from_gain(2));
  }
}

TEST(WorstCase, OppositePolaritiesDoNotHideAThirdSource) {
  const std::vector<StaticObject> objects = {
      {{30}, tone_at(-0.5)}, {{-30}, sine(1000, 48000, 4800, -gain_from_db(-0.5))}, {{30}, tone_at(-0.5)}};
  ClipGuard mono(exactly_on({"mono"}), 48000);
  EXPECT_NEAR(GuardResult(mono, frames_of(objects)).peak_db(), -0.5, 0.01);
  EXPECT_NEAR(GuardResult(dodecahedron(), frames_of(objects)).peak_db(), -0.5 + db_from_gain(2), 0.02);
}

TEST(WorstCase, ALoudspeakerBetweenTwoSourcesGetsMoreThanInTheThesisRotation) {
  // On an octahedron, VBAP along an edge gives a loudspeaker the cosine of its angle to the source. Cengarle's thesis
  // rotates a loudspeaker onto one source, which gives 1 + cos 60°. A loudspeaker midway gets more: 2 cos 30°.
  ClipGuard guard({.worst_case = Solid::octahedron}, 48000);
  EXPECT_NEAR(GuardResult(guard, frames_of({{{30}, tone_at(0)}, {{-30}, tone_at(0)}})).peak_db(),
              db_from_gain(2 * std::cos(radians(30))), 0.04);
}

TEST(WorstCase, OneSourceAtFullScaleIsNoOverload) {
  const GuardResult result(dodecahedron(), frames_of({{{12, 34}, std::vector<float>(4800, 1)}}));
  EXPECT_NEAR(result.peak_db(), 0, 0.001);
  EXPECT_TRUE(result.overloads.empty());
}

TEST(WorstCase, NoRotationExceedsTheReportedPeak) {
  for (const Solid solid :
       {Solid::tetrahedron, Solid::octahedron, Solid::cube, Solid::icosahedron, Solid::dodecahedron}) {
    ClipGuard guard({.worst_case = solid}, 48000);
    LoudspeakerRenderer renderer = renderer_for(solid);
    for (uint64_t seed = 0; seed < (solid == Solid::dodecahedron ? 60 : 12); ++seed) {
      RandomScene scene({std::array{2, 4, 9, 30, 64}[seed % 5], seed % 3 == 0, seed % 10 == 1}, seed);
      const double reported_db = GuardResult(guard, scene.frames()).peak_db();
      const double rendered_db = worst_rendered_db(renderer, scene.frames(), 200, 2);
      EXPECT_LE(rendered_db, reported_db + 0.1) << guard.layouts()[0].name << ", seed " << seed;
      EXPECT_GE(rendered_db, reported_db - 1) << guard.layouts()[0].name << ", seed " << seed;
    }
  }
}

/// Replaces each track's crossfade by `parts` changes that carry on the same crossfade, so the sound stays the same.
void split_crossfades(std::vector<Frame>& frames, int parts) {
  for (Frame& frame : frames) {
    for (Track& track : frame.tracks) {
      Change change = track.changes[0];
      for (int part = 1; part < parts; ++part) {
        change.offset = part * frame.samples / parts;
        change.elapsed_samples = change.offset;
        track.changes.push_back(change);
      }
    }
  }
}

TEST(WorstCase, WideObjectsAreFoundAsTheyMoveJumpOrChangeOften) {
  LoudspeakerRenderer renderer = renderer_for(Solid::dodecahedron);
  for (uint64_t seed = 0; seed < 12; ++seed) {
    RandomScene scene({.objects = seed < 8 ? 6 : 40, .frames = 1}, seed);
    for (Track& track : scene.frames()[0].tracks) {
      Change& change = track.changes[0];
      change.from.extent = {30, 30, 0};
      change.to.extent = seed % 3 == 0 ? Extent{100, 100, 0} : change.from.extent;
      std::get<Direction>(change.to.position).azimuth_deg += seed % 3 == 1 ? 90 : 0;
    }
    const double rendered_db = worst_rendered_db(renderer, scene.frames(), 200, 2);
    for (const int parts : {1, 8}) {
      split_crossfades(scene.frames(), parts);
      const double reported_db = GuardResult(dodecahedron(), scene.frames()).peak_db();
      EXPECT_LE(rendered_db, reported_db + 0.1) << "seed " << seed << " in " << parts;
      EXPECT_GE(rendered_db, reported_db - 1) << "seed " << seed << " in " << parts;
    }
  }
}

TEST(WorstCase, AWideObjectWithAHugeGainIsAnOverload) {
  const std::vector<StaticObject> objects = {{{30}, tone_at(-20, 960)}};
  std::vector<Frame> frames = frames_of(objects);
  frames[0].tracks[0].changes = {
      Change::hold({.position = Direction{30}, .gain = std::numeric_limits<float>::max(), .extent = {90, 90, 0}})};
  EXPECT_EQ(GuardResult(dodecahedron(), frames).overloads.size(), 1);
}

TEST(Guard, EachIntervalHasItsOwnPeakHoweverQuiet) {
  std::vector<float> samples(9600);
  const std::array levels = {0.5F, 1e-4F, 0.0F, 2.0F, 0.01F, 0.02F};
  for (size_t index = 0; index < levels.size(); ++index) {
    samples[1680 * index + (index % 2 == 0 ? 1679 : 0)] = -levels[index];
  }
  ClipGuard guard({.layouts = {named_layout("5.1")}, .interval_s = 0.035}, 48000);
  const GuardResult result(guard, frames_of({{{0}, samples}}));
  ASSERT_EQ(result.intervals.size(), levels.size());
  for (size_t index = 0; index < levels.size(); ++index) {
    EXPECT_THAT(result.intervals[index].levels,
                testing::Each(testing::FloatNear(levels[index], levels[index] * 1e-3F)));
    EXPECT_EQ(result.intervals[index].overloaded, levels[index] > 1);
  }
  EXPECT_EQ(result.intervals.back().range.end, 9600);
}

TEST(Guard, AnOverloadIsReportedOnceFromItsFirstSample) {
  std::vector<float> samples(48000, 0.1F);
  std::fill_n(&samples[5003], 3000, 1.2F);
  samples[9000] = 1.5F;
  samples[30001] = -1.1F;
  const GuardResult result(dodecahedron(), frames_of({{{0}, samples}}));
  ASSERT_EQ(result.overloads.size(), 2);
  EXPECT_EQ(result.overloads[0].range, (SampleRange{5003, 9600}));
  EXPECT_EQ(result.overloads[0].peak.position, 9000);
  EXPECT_EQ(result.overloads[1].range.begin, 30001);
}

TEST(Guard, LayoutsAreExactWithFiltersAndTrims) {
  Layout room = named_layout("5.1.4");
  room.loudspeakers[0].gain = 2;
  room.loudspeakers[4].direction.distance = 2.5;
  for (const Layout& layout : {named_layout("stereo"), named_layout("22.2"), room}) {
    LoudspeakerRenderer renderer(layout, 48000);
    for (const bool true_peak : {false, true}) {
      ClipGuard guard({.worst_case = std::nullopt, .layouts = {layout}, .true_peak = true_peak}, 48000);
      // Seeds 6 and 7 use frames so short that the gains almost jump. They are skipped for true peaks, because the
      // guard's true peak leaves out the ringing that such a jump causes.
      for (uint64_t seed = 0; seed < (true_peak ? 6 : 8); ++seed) {
        RandomScene scene({5, seed % 3 == 0, true, seed > 1, 9, seed < 6 ? 960 : 100}, seed);
        // The scene starts and ends with a silent frame, so that no filter delays a peak past the end.
        std::vector<Frame>& frames = scene.frames();
        frames.front().tracks.clear();
        frames.emplace_back().reset(48000, frames[frames.size() - 2].end(), 960);
        EXPECT_NEAR(GuardResult(guard, frames).peak_db(), peak_db_of(render_all(renderer, frames), true_peak),
                    true_peak ? 0.03 : 1e-4)
            << layout.name << ", seed " << seed;
      }
    }
  }
}

TEST(Guard, ACleanAmbisonicBusCanClipADecoder) {
  AudioBuffer bus = noise(16, 960, 1);
  for (float& sample : bus.all()) {
    sample = std::copysign(0.99F, sample);
  }
  const std::vector<StaticObject> objects = {{{}, tone_at(0, 960)}};
  std::vector<Frame> frames = frames_of(objects);
  frames[0].tracks[0].info = {.kind = TrackKind::field, .field = {3}};
  frames[0].tracks[0].audio = bus.view();
  LoudspeakerRenderer renderer(named_layout("7.1.4"), 48000);
  ClipGuard guard(exactly_on({"7.1.4"}), 48000);
  EXPECT_GT(peak_db_of(render_all(renderer, frames)), 0);
  EXPECT_EQ(GuardResult(guard, frames).overloads.size(), 1);
}

TEST(TruePeak, TonesWhoseCrestsFallBetweenSamples) {
  // The test tones of EBU Tech 3341, each given as a period in samples and a phase.
  for (const auto& [period, phase_deg] : {std::pair{4, 0.0}, {4, 45.0}, {6, 60.0}, {8, 67.5}}) {
    std::vector<float> samples(4800);
    for (int index = 0; index < 4800; ++index) {
      samples[index] = static_cast<float>(0.5 * raised_cosine(std::min(index, 4799 - index) / 480.0) *
                                          std::sin(2 * pi * index / period + radians(phase_deg)));
    }
    TruePeakMeter meter(1);
    meter.process(mono_view(samples));
    ClipGuard guard({.true_peak = true}, 48000);
    EXPECT_NEAR(db_from_gain(meter.peak_gain()), db_from_gain(0.5), 0.05);
    EXPECT_NEAR(GuardResult(guard, frames_of({{{0}, samples}})).peak_db(), db_from_gain(0.5), 0.05);
  }
}

TEST(Limiter, NoRenderedSampleIsOverTheCeilingAndTheLoudestIsNearIt) {
  for (const auto& [rate_hz, frame_samples] : {std::pair{48000, 960}, {48000, 37}, {8000, 160}, {44100, 9000}}) {
    ClipGuard guard(exactly_on({"stereo", "5.1", "22.2"}, true), rate_hz);
    std::vector<LoudspeakerRenderer> renderers;
    for (const Layout& layout : guard.layouts()) {
      renderers.emplace_back(layout, rate_hz);
    }
    for (uint64_t seed = 0; seed < 12; ++seed) {
      RandomScene scene({2 + 3 * static_cast<int>(seed), seed % 3 == 0, seed % 5 == 0, false,
                         rate_hz / 2 / frame_samples, frame_samples, rate_hz, seed < 8},
                        seed);
      const GuardResult limited(guard, scene.frames(), -12);
      ASSERT_EQ(limited.frames.size(), scene.frames().size());
      double loudest_db = -100;
      for (LoudspeakerRenderer& renderer : renderers) {
        loudest_db = std::max(loudest_db, peak_db_of(render_all(renderer, limited.frames)));
      }
      EXPECT_LE(loudest_db, -12) << frame_samples << ", seed " << seed;
      EXPECT_GE(loudest_db, -13) << frame_samples << ", seed " << seed;
    }
  }
}

TEST(Limiter, ItHoldsForDiffuseSoundAndTruePeaks) {
  GuardOptions options = exactly_on({"5.1"}, true);
  options.true_peak = true;
  ClipGuard guard(options, 48000);
  LoudspeakerRenderer renderer(named_layout("5.1"), 48000);
  for (uint64_t seed = 0; seed < 16; ++seed) {
    RandomScene scene({.objects = 4, .diffuse = seed >= 4, .frames = 25, .bursts = true}, seed);
    const double peak_db = peak_db_of(render_all(renderer, GuardResult(guard, scene.frames(), -12).frames), true);
    EXPECT_LE(peak_db, -12) << seed;
    EXPECT_GE(peak_db, -13.5) << seed;
  }
}

TEST(Limiter, NoRotationOfTheWorstCaseExceedsTheCeiling) {
  ClipGuard guard({.limit = true}, 48000);
  LoudspeakerRenderer renderer = renderer_for(Solid::dodecahedron);
  for (uint64_t seed = 0; seed < 8; ++seed) {
    RandomScene scene({.objects = seed < 4 ? 5 : 40, .fields_and_beds = seed % 3 == 0, .frames = 6, .bursts = true},
                      seed);
    const GuardResult limited(guard, scene.frames(), -12);
    const double peak_db = worst_rendered_db(renderer, limited.frames, 200, 2);
    EXPECT_LE(peak_db, -12 + 0.1) << seed;
    EXPECT_GE(peak_db, -13.2) << seed;
  }
}

TEST(Limiter, OnlyTheTracksToBlameAreTurnedDownEachByWhatItNeeds) {
  const std::vector<StaticObject> objects = {
      {{30}, tone_at(-3)}, {{30}, tone_at(-3)}, {{30}, tone_at(-26)}, {{-110}, tone_at(12)}, {{0}, tone_at(-0.1)}};
  ClipGuard guard(exactly_on({"5.1"}, true), 48000);
  const GuardResult limited(guard, frames_of(objects));
  const double pair_gain = (1 - gain_from_db(-26)) / (2 * gain_from_db(-3));
  const std::array gains = {pair_gain, pair_gain, 1.0, gain_from_db(-12), 1.0};
  for (size_t index = 0; index < objects.size(); ++index) {
    const float gain = peak(limited.frames[2].tracks[index].audio[0]) / peak(objects[index].samples);
    EXPECT_NEAR(gain, gains[index], gains[index] == 1 ? 0 : 0.001) << index;
  }
  const auto& reported = limited.intervals[0].limited;
  ASSERT_EQ(reported.size(), 3);
  EXPECT_EQ(reported[2].label, "4");
  EXPECT_NEAR(db_from_gain(reported[2].gain), -12, 0.01);
}

TEST(Limiter, AFieldsChannelsMoveTogether) {
  RandomScene scene({.fields_and_beds = true, .frames = 10, .bursts = true}, 4);
  ClipGuard guard(exactly_on({"7.1.4"}, true), 48000);
  const GuardResult limited(guard, scene.frames(), -12);
  const AudioView before = scene.frames()[5].tracks[0].audio;
  const AudioView after = limited.frames[5].tracks[0].audio;
  EXPECT_LT(after[0][77] / before[0][77], 0.9);
  for (int channel = 1; channel < before.channels; ++channel) {
    EXPECT_NEAR(after[channel][77] / before[channel][77], after[0][77] / before[0][77], 1e-6);
  }
}

TEST(Limiter, ItComesDownSmoothlyAheadOfABurstAndThenLetsGo) {
  std::vector<float> samples(48000, 0.5F);
  samples[9700] = 2;
  ClipGuard guard(exactly_on({"mono"}, true), 48000);
  const GuardResult limited(guard, frames_of({{{0}, samples}}));
  std::vector<float> played;
  for (const Frame& frame : limited.frames) {
    append_mix(frame, played);
  }
  EXPECT_NEAR(played[9700], 1, 0.001);
  played[9700] = played[9699];
  EXPECT_LT(largest_difference(std::span(played).first(47999), std::span(played).subspan(1)), 0.25 / 900);
  EXPECT_EQ(played[8639], 0.5F);
  EXPECT_EQ(played[9700 + 24000], 0.5F);
  EXPECT_LT(limited.changed_frames, 26);
}

TEST(Limiter, NoFrameOfUpTo25msIsHeldLonger) {
  for (int samples = 1; samples <= 1200; ++samples) {
    EXPECT_LE(ClipGuard::latency_samples(samples, 48000), 1200);
  }
}

TEST(Guard, SamplesThatAreNoNumbersAreAnOverloadOfTheirTrack) {
  for (const float bad : {std::numeric_limits<float>::quiet_NaN(), -std::numeric_limits<float>::infinity()}) {
    std::vector<StaticObject> objects = {{{30}, tone_at(-20)}, {{-30}, tone_at(-20)}};
    objects[1].samples[2000] = bad;
    ClipGuard guard({.layouts = {named_layout("stereo")}, .limit = true}, 48000);
    const GuardResult result(guard, frames_of(objects));
    ASSERT_EQ(result.overloads.size(), 1);
    const Peak& peak = result.overloads[0].peak;
    EXPECT_TRUE(std::isinf(peak.level));
    EXPECT_EQ(peak.position, 2000);
    ASSERT_EQ(peak.tracks.size(), 1);
    EXPECT_EQ(peak.tracks[0].label, "2");
    EXPECT_EQ(result.changed_frames, 1);
    EXPECT_EQ(result.frames[2].tracks[1].audio[0][80], 0);
  }
}

TEST(Guard, AfterAResetTheSamePositionsMayHoldLouderSound) {
  ClipGuard guard(exactly_on({"mono"}), 48000);
  EXPECT_TRUE(GuardResult(guard, frames_of({{{0}, std::vector<float>(4800)}})).overloads.empty());
  EXPECT_NEAR(GuardResult(guard, frames_of({{{0}, tone_at(6)}})).peak_db(), 6, 0.01);
}

TEST(Guard, WithNothingToCheckItSaysSo) {
  EXPECT_THAT(error_of([] { ClipGuard({.worst_case = std::nullopt}, 48000); }), testing::HasSubstr("nothing to check"));
}

}  // namespace
}  // namespace oa::test
