// Tests the seeks and the life cycle of recordingsrc, and the time of day in scenes after a seek.

#include <fmt/format.h>

#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/formats/wav/wav_writer.hpp>
#include <objectaudio/simulate/room.hpp>

#include "elements/bus_watch.hpp"
#include "elements/harness.hpp"

namespace oa::test {
namespace {

class RecordingSeeks : public ElementTest {
 protected:
  static constexpr int recording_hz = 48000;
  static constexpr int recording_s = 12;
  static constexpr int64_t start_samples = int64_t{36000} * recording_hz + 1;

  /// A sawtooth that is exact in 16 bits, and whose period is no multiple of any block size.
  static float sample_at(int64_t position) { return static_cast<float>(position % 10007) / 32768; }

  /// Writes the part of the sawtooth from `from_s` to `to_s`, on the last of `channels`.
  std::string write_part(const char* name, int from_s, int to_s, int channels = 1) {
    AudioBuffer audio(channels, (to_s - from_s) * recording_hz);
    for (int index = 0; index < audio.samples(); ++index) {
      audio[channels - 1][index] = sample_at(from_s * recording_hz + index);
    }
    std::string path = scratch.write(name, "");
    WavWriter writer(path, {.sample_format = SampleFormat::s16,
                            .rate_hz = recording_hz,
                            .channels = channels,
                            .time_of_day_s = static_cast<double>(start_samples) / recording_hz + from_s});
    writer.write(audio.view());
    writer.close();
    return path;
  }

  static void expect_sawtooth(const Output& output, double from_s, double to_s) {
    EXPECT_TRUE(output.contiguous);
    EXPECT_EQ(output.begin, std::llround(from_s * recording_hz));
    EXPECT_EQ(output.end(), std::llround(to_s * recording_hz));
    for (int64_t position = output.begin; position < output.end(); ++position) {
      ASSERT_EQ(output.mix[position - output.begin], sample_at(position)) << position;
    }
  }

  static void expect_exact_seeks(const std::string& location) {
    SCOPED_TRACE(location);
    Player player("recordingsrc location=" + location);
    player.set_state(GST_STATE_PAUSED);
    gint64 duration = 0;
    EXPECT_TRUE(gst_element_query_duration(player.pipeline(), GST_FORMAT_TIME, &duration));
    EXPECT_NEAR(gst::time_to_seconds(duration), recording_s, 0.001);
    // At this rate, the time of most samples is no whole number of nanoseconds.
    constexpr double sample_s = 1.0 / recording_hz;
    for (const auto& [from_s, to_s] : {std::pair{9 + sample_s, 11.5}, {2.5 + 2 * sample_s, 7.25}, {0.0, 0.5}}) {
      ASSERT_TRUE(player.seek(from_s, to_s));
      expect_sawtooth(player.play(), from_s, to_s);
      player.set_state(GST_STATE_PAUSED);
    }
    EXPECT_FALSE(player.seek(2, 1));
    player.set_state(GST_STATE_READY);
    expect_sawtooth(player.play(), 0, recording_s);
  }
};

TEST_F(RecordingSeeks, AreExactAcrossParts) {
  expect_exact_seeks(write_part("a.wav", 0, 5) + "," + write_part("b.wav", 5, recording_s));
}

TEST_F(RecordingSeeks, AreExactInDecodedFiles) {
  const std::string wav = write_part("all.wav", 0, recording_s);
  std::vector<std::string> paths;
  // Matroska's timestamps are too coarse to seek by, and QuickTime's are exact.
  for (const std::string encoder : {"flacenc blocksize=1001", "flacenc blocksize=1001 ! matroskamux", "qtmux"}) {
    const std::string path = scratch.write("coded " + encoder, "");
    const std::string line =
        fmt::format("filesrc location={} ! bw64parse ! {} ! filesink location=\"{}\"", wav, encoder, path);
    const Owned<GstElement> writer(GST_ELEMENT_CAST(gst_object_ref_sink(gst_parse_launch(line.c_str(), nullptr))));
    gst_element_set_state(writer.get(), GST_STATE_PLAYING);
    const Owned<GstMessage> end(gst_bus_timed_pop_filtered(Owned<GstBus>(gst_element_get_bus(writer.get())).get(),
                                                           60 * GST_SECOND, GST_MESSAGE_EOS));
    gst_element_set_state(writer.get(), GST_STATE_NULL);
    ASSERT_TRUE(end);
    paths.push_back('"' + path + '"');
  }
  std::ranges::for_each(paths, expect_exact_seeks);
  // The decoders' plugins have now made their permanent objects, so only a second round can show leaks.
  gst_task_cleanup_all();
  SetUp();
  std::ranges::for_each(paths, expect_exact_seeks);
}

using RecordingErrors = ElementTest;

TEST_F(RecordingErrors, ABadFileGivesOneErrorThatNamesIt) {
  const Owned<GstElement> source(
      GST_ELEMENT_CAST(gst_object_ref_sink(gst_element_factory_make("recordingsrc", nullptr))));
  g_object_set(source.get(), "location", scratch.write("cut.wav", "RIFF1234WAVEfmt ").c_str(), nullptr);
  BusWatch bus(source.get());
  EXPECT_EQ(gst_element_set_state(source.get(), GST_STATE_PAUSED), GST_STATE_CHANGE_FAILURE);
  gst_element_set_state(source.get(), GST_STATE_NULL);
  ASSERT_EQ(bus.faults().size(), 1);
  EXPECT_NE(bus.faults().front().find("cut.wav"), std::string::npos);
}

TEST_F(RecordingSeeks, KeepTheTimeOfDayInScenes) {
  const std::string wav = write_part("match.wav", 0, 2, 12);
  Rig room = room_rig();
  room.microphones.resize(3);
  const std::string locator = "opaedetect ! tdoalocate rig=" + scratch.write("rig.json", rig_to_json(football_rig()));
  const std::string tracker = "ambitrack rig=" + scratch.write("room.json", rig_to_json(room));
  for (const std::string& source : {"recordingsrc location=" + wav, "filesrc location=" + wav + " ! bw64parse"}) {
    for (const std::string& maker :
         {locator, tracker, locator + " ! objectmux", std::string("objectmux sink_0::kind=object")}) {
      const std::string line = fmt::format("{} ! {}", source, maker);
      SCOPED_TRACE(line);
      Player player(line);
      player.set_state(GST_STATE_PAUSED);
      ASSERT_TRUE(player.seek(1 + 1.0 / recording_hz, 1.5));
      const Output output = player.play();
      ASSERT_FALSE(output.frames.empty());
      for (const Frame& frame : output.frames) {
        EXPECT_EQ(std::llround(frame.start_time_s.value_or(0) * recording_hz), start_samples);
      }
      EXPECT_EQ(output.frames.front().position, recording_hz + 1);
    }
  }
}

}  // namespace
}  // namespace oa::test
