// Tests how filters cope with a live input: stalls, impossible timestamps, and a clock that drifts.

#include <gmock/gmock.h>

#include <objectaudio/formats/rig_file.hpp>

#include "base/audio/scene_buffers.hpp"
#include "elements/bus_watch.hpp"
#include "elements/harness.hpp"
#include "support/tone_purity.hpp"

namespace oa::test {
namespace {

using testing::ElementsAre;
using LiveInput = ElementTest;

/// Pushes a buffer of 20 ms at 16 kHz, at the moment when a live source would. `error` is added to its timestamp.
void push_live(Harness& harness, AudioView audio, int index, GstClockTimeDiff error = 0) {
  gst_harness_set_time(harness.get(), 20 * GST_MSECOND * (index + 1));
  Owned<GstBuffer> buffer = raw_buffer(audio, int64_t{320} * index, 16000);
  GST_BUFFER_PTS(buffer.get()) += error;
  harness.push(std::move(buffer));
}

TEST_F(LiveInput, AStallIsAnnouncedOnceByTheWholeChainAndItsGapIsFilled) {
  const std::string rig = scratch.write("rig.json", rig_to_json(football_rig()));
  Harness harness("opaedetect ! tdoalocate name=locator rig=" + rig + " ! sceneview ! vbapdecode",
                  raw_caps_text(12, 16000), false, true);
  BusWatch bus(harness.get()->element);
  const AudioBuffer audio = noise(12, 320 * 400, 0.01);
  const auto play = [&](int first, int end) {
    for (int index = first; index < end; ++index) {
      push_live(harness, audio.view().slice(320 * index, 320), index);
    }
  };
  play(0, 100);
  gst_harness_set_time(harness.get(), 4 * GST_SECOND);
  EXPECT_THAT(bus.faults(1), ElementsAre("warning input-stalled begin"));
  GstStructure* stats = nullptr;
  g_object_get(Owned<GstElement>(gst_bin_get_by_name(GST_BIN(harness.get()->element), "locator")).get(), "stats",
               &stats, nullptr);
  EXPECT_EQ(gst::text_in(Owned<GstStructure>(stats).get(), "state"), "fault");
  play(200, 400);
  const Output output = harness.finish();
  EXPECT_THAT(bus.faults(), ElementsAre("warning input-stalled begin", "info input-stalled end"));
  EXPECT_EQ(output.end(), 320 * 400);
  EXPECT_TRUE(output.contiguous);
}

TEST_F(LiveInput, TimestampsThatTheClockRulesOutAreCorrectedForAsLongAsTheyLast) {
  const std::vector<float> tone = sine(440, 16000, 320 * 400);
  for (const char* launch :
       {"ambiencode order=1 ! vbapdecode layout=mono", "identity ! objectmux ! vbapdecode layout=mono"}) {
    for (const GstClockTimeDiff error : {3600 * GST_SECOND, 3 * GST_SECOND, -GST_SECOND}) {
      SCOPED_TRACE(std::string(launch) + " " + std::to_string(error));
      Harness harness(launch, raw_caps_text(1, 16000), false, true);
      BusWatch bus(harness.get()->element);
      for (int index = 0; index < 400; ++index) {
        push_live(harness, mono_view(tone).slice(320 * index, 320), index, index >= 100 && index < 200 ? error : 0);
        // The muxer reads its input on another thread, which must see the clock as it is now.
        while (index > 2 && gst_harness_buffers_received(harness.get()) < static_cast<guint>(index - 2)) {
          g_thread_yield();
        }
      }
      const Output output = harness.finish();
      EXPECT_TRUE(output.contiguous);
      ASSERT_EQ(output.mix.size(), tone.size());
      EXPECT_GT(correlation(output.mix, tone), 0.9999);
      EXPECT_THAT(bus.faults(), ElementsAre("warning bad-timestamp begin", "info bad-timestamp end"));
    }
  }
}

TEST_F(LiveInput, AFaultThatLastsUntilTheStreamEndsStaysOpen) {
  const std::vector<float> tone = sine(440, 16000, 320);
  Harness harness("objectmux", raw_caps_text(1, 16000));
  BusWatch bus(harness.get()->element);
  harness.push(raw_buffer(mono_view(tone), 0, 16000));
  harness.push(gst_event_new_caps(gst::parse_caps(raw_caps_text(1, 32000)).get()));
  harness.push(raw_buffer(mono_view(tone), 640, 32000));
  harness.finish();
  EXPECT_THAT(bus.faults(), ElementsAre("info format-change begin"));
}

struct Drifting {
  const char* name;
  const char* launch;
  bool scene;
  double drift;
};

class Drift : public ElementTest, public testing::WithParamInterface<Drifting> {};

INSTANTIATE_TEST_SUITE_P(
    Every, Drift,
    testing::Values(
        Drifting{"mux_slow", "identity ! objectmux ! vbapdecode layout=mono", false, 100e-6},
        Drifting{"mux_scene_fast", "identity ! objectmux ! vbapdecode layout=mono", true, -100e-6},
        Drifting{"renderer_slow", "vbapdecode layout=mono", true, 100e-6},
        Drifting{
            "iamf_slow",
            "iamfenc codec=pcm order=1 ! iamfdec ! objectmux ! audio/x-object-scene,rate=8000 ! vbapdecode layout=mono",
            true, 100e-6},
        Drifting{"encoder_fast", "ambiencode order=1 ! vbapdecode layout=mono", false, -100e-6}),
    [](const auto& subject) { return subject.param.name; });

/// In ten minutes, 100 ppm adds up to 60 ms. tests/bench/drift.py runs for an hour.
TEST_P(Drift, TheDelayStaysWithin20MsAndAToneStaysPure) {
  constexpr int tone_rate_hz = 8000;
  constexpr int size = 800;
  constexpr int buffers = 6000;
  const std::vector<float> tone = sine(1000, tone_rate_hz, size);
  Harness harness(GetParam().launch, GetParam().scene ? gst::to_text(gst::scene_caps_for(tone_rate_hz).get())
                                                      : raw_caps_text(1, tone_rate_hz));
  for (int64_t index = 0; index < buffers; ++index) {
    Owned<GstBuffer> buffer = GetParam().scene ? scene_buffer(object_frame(tone, index * size, {}, tone_rate_hz))
                                               : raw_buffer(mono_view(tone), index * size, tone_rate_hz);
    GST_BUFFER_PTS(buffer.get()) =
        gst::seconds_to_time(to_seconds(index * size, tone_rate_hz) * (1 + GetParam().drift));
    harness.push(std::move(buffer));
  }
  const Output output = harness.finish();
  EXPECT_TRUE(output.contiguous);
  EXPECT_NEAR(to_seconds(output.end(), tone_rate_hz),
              to_seconds(int64_t{buffers} * size, tone_rate_hz) * (1 + GetParam().drift), 0.02);
  // The windows overlap, so that no click can hide at the edge of one.
  for (size_t at = tone_rate_hz; at + size_t{2} * tone_rate_hz <= output.mix.size(); at += tone_rate_hz / 2) {
    ASSERT_LT(distortion_db(std::span(output.mix).subspan(at, tone_rate_hz), 1000, tone_rate_hz), -80) << at;
  }
}

}  // namespace
}  // namespace oa::test
