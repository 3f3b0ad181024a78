// Tests what every element must do: cope with any buffer size, flushes, gaps, seeks and replays, report its duration
// and latency, and log its set-up. To test a new element, add a line to `subjects`.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/formats/wav/wav_writer.hpp>
#include <objectaudio/scene/codec/packet_writer.hpp>
#include <objectaudio/simulate/room.hpp>

#include "base/audio/scene_buffers.hpp"
#include "elements/bus_watch.hpp"
#include "elements/harness.hpp"
#include "elements/log_capture.hpp"
#include "elements/refused_seeks.hpp"
#include "support/iamf_stream.hpp"
#include "support/serial_stream.hpp"

namespace oa::test {
namespace {

enum class Input : uint8_t { wav_bytes, scene_bytes, iamf_bytes, microphones, candidates, mono, field, scene, serial };

struct Subject {
  const char* name;
  const char* launch;  ///< RIG is replaced by the path of a football rig, and ROOM by that of a room rig.
  Input input;
  bool keeps_packets = false;  ///< True if one packet comes out for each packet that goes in.
  /// How like the same part of a whole run the output after a seek is. The noise that fills a crowd's holes differs.
  double min_seek_correlation = 0.99;
  /// True if the element sets a gain for each frame, so that frames of another length get other gains.
  bool rides_gains = false;
};

constexpr std::array subjects = {
    Subject{"bw64parse", "bw64parse", Input::wav_bytes},
    Subject{"opaedetect", "opaedetect", Input::microphones},
    Subject{"tdoalocate", "tdoalocate rig=RIG", Input::candidates},
    Subject{"tdoalocate_crowd", "tdoalocate rig=RIG ambience=crowd", Input::candidates, false, 0.95},
    Subject{"poimix", "poimix rig=RIG x=-30 y=10", Input::microphones},
    Subject{"poimix_events", "poimix rig=RIG follow=events x=-40", Input::candidates},
    Subject{"ambiconvert", "ambiconvert radius=0.02", Input::field},
    Subject{"ambimeter", "ambimeter interval=0.33", Input::field},
    Subject{"ambitrack", "ambitrack rig=ROOM", Input::microphones},
    Subject{"venueid", "venueid interval=1", Input::mono},
    Subject{"objectmux_raw", "objectmux", Input::mono},
    Subject{"objectmux_scene", "objectmux encoding=s24", Input::scene},
    Subject{"objectdemux", "objectdemux", Input::scene_bytes, true},
    Subject{"iamfdec", "iamfdec", Input::iamf_bytes, true},
    Subject{"iamfparse", "iamfparse ! iamfdec", Input::iamf_bytes, true},
    Subject{"vbapdecode", "vbapdecode layout=5.1", Input::scene},
    Subject{"vbapdecode_raw", "vbapdecode layout=7.1.4", Input::field},
    Subject{"ambiencode", "ambiencode order=2", Input::scene},
    Subject{"ambiencode_raw", "ambiencode azimuth=30", Input::mono},
#ifdef OBJECTAUDIO_HAVE_NETCDF
    Subject{"binauraldecode", "binauraldecode order=1", Input::scene},
    Subject{"transaural", "binauraldecode mode=transaural order=1", Input::scene},
    Subject{"binauraldecode_raw", "binauraldecode", Input::field},
#endif
    Subject{"sceneview", "sceneview yaw=30 zoom=2", Input::scene, true},
    Subject{"following", "sceneview follow=events look-ahead=0.5", Input::scene, true},
    Subject{"doppler", "sceneview doppler=true x=3 ! vbapdecode", Input::scene},
    Subject{"oarsdecode", "oarsdecode", Input::scene},
    Subject{"wfsdecode", "wfsdecode layout=22.2", Input::scene},
    Subject{"clipguard", "clipguard worst-case=none layouts=5.1 interval=0.33", Input::scene, true},
    Subject{"clipguard_limit", "clipguard worst-case=none layouts=5.1 mode=limit true-peak=true", Input::scene, true},
    Subject{"scenelevel", "scenelevel interval=0.33", Input::scene, true, 0.9, true},
    Subject{"scenelevel_measure", "scenelevel mode=measure", Input::scene, true},
    Subject{"channelpick", "channelpick channels=2-4,1", Input::microphones},
    Subject{"iamfenc", "iamfenc codec=pcm order=1 ! iamfdec ! ambiencode order=1", Input::scene},
    Subject{"sadmdec", "sadmdec ! ambiencode order=1", Input::serial, false, 0.98},
    Subject{"sadmenc", "sadmenc frame-duration=0.1 ! sadmdec ! ambiencode order=1", Input::scene},
    Subject{"rtp", "rtpobjectpay ! rtpobjectdepay", Input::scene, true},
    Subject{"klv", "klvobjectpay ! klvobjectdepay", Input::scene, true},
    Subject{"klvobjectparse", "klvobjectpay ! klvobjectparse", Input::scene, true},
#ifdef OBJECTAUDIO_HAVE_OPUS
    Subject{"objectmux_opus", "objectmux encoding=opus bitrate=128000", Input::mono},
#endif
};

constexpr int rate_hz = 16000;
/// The input's length in samples. The extra 37 keep it from being a multiple of any usual frame or buffer size.
constexpr int length = 3 * rate_hz + 37;
constexpr int usual_size = 320;

const AudioBuffer& match() {
  static const AudioBuffer audio = record({.rig = football_rig(), .crowd_db = 55},
                                          {kick_at(0.3, -40, 5), whistle_at(1.5, -35, 10), kick_at(2.5, -45, -20)},
                                          to_seconds(length, rate_hz), rate_hz);
  return audio;
}

Frame scene_frame(int position, int size) {
  return object_frame(match()[0].subspan(position, size), position, {.position = Direction{20}}, rate_hz);
}

std::vector<std::byte> scene_file() {
  std::vector<std::byte> bytes;
  for (int at = 0; at < length; at += usual_size) {
    std::ranges::copy(PacketWriter().encode(scene_frame(at, std::min(usual_size, length - at))),
                      std::back_inserter(bytes));
  }
  return bytes;
}

std::vector<std::byte> wav_file(AudioView audio) {
  const WavFormat format{SampleFormat::f32, rate_hz, audio.channels};
  std::vector<std::byte> bytes = make_wav_header(format, length * format.frame_bytes());
  const size_t header_bytes = bytes.size();
  bytes.resize(header_bytes + length * format.frame_bytes());
  interleave(audio, format.sample_format, &bytes[header_bytes]);
  return bytes;
}

class LifeCycle : public ElementTest, public testing::WithParamInterface<Subject> {
 protected:
  static Input input() { return GetParam().input; }
  static bool reads_bytes() { return input() == Input::wav_bytes || input() == Input::scene_bytes || is_iamf(); }
  static bool is_iamf() { return input() == Input::iamf_bytes; }
  static bool is_scene() { return input() == Input::scene || input() == Input::scene_bytes; }
  static AudioView audio() {
    static const AudioBuffer serial = serial_stream_of(match()[0], rate_hz, usual_size);
    const int several = input() == Input::field ? 4 : 12;
    return input() == Input::serial ? serial.view() : match().view().select(0, input() == Input::mono ? 1 : several);
  }
  static int channels() { return audio().channels; }

  static std::vector<std::byte> input_file() {
    if (is_iamf()) {
      return iamf_stream_of(match().view().select(0, 4), rate_hz, usual_size);
    }
    return is_scene() ? scene_file() : wav_file(audio());
  }

  std::string launch() const {
    std::string text = GetParam().launch;
    if (const size_t at = text.find("ROOM"); at != std::string::npos) {
      Rig room = room_rig();
      room.microphones.resize(3);
      return text.replace(at, 4, scratch.write("rig.json", rig_to_json(room)));
    }
    const size_t at = text.find("RIG");
    return at == std::string::npos ? text : text.replace(at, 3, scratch.write("rig.json", rig_to_json(football_rig())));
  }

  std::unique_ptr<Harness> harness() const {
    if (reads_bytes()) {
      const char* unless_scene = is_iamf() ? "audio/x-iamf" : "audio/x-wav";
      return std::make_unique<Harness>(launch(), is_scene() ? gst::scene_media_type : unless_scene, true);
    }
    return std::make_unique<Harness>(
        launch(), is_scene() ? gst::to_text(gst::scene_caps_for(rate_hz).get()) : raw_caps_text(channels(), rate_hz));
  }

  /// Cuts the input into buffers of `size` samples. A file is cut into pieces with as many bytes as `size` samples take
  /// on average, or 7 bytes if `size` is 1.
  /// `error_of` gives the error in the timestamp of the buffer at each index.
  static std::vector<Owned<GstBuffer>> buffers(int size, GstClockTimeDiff (*error_of)(size_t) = nullptr) {
    std::vector<Owned<GstBuffer>> all;
    if (reads_bytes()) {
      const std::vector<std::byte> file = input_file();
      const size_t step = size == 1 ? 7 : size * file.size() / length;
      for (size_t at = 0; at < file.size(); at += step) {
        all.push_back(buffer_of(Bytes(file).subspan(at, std::min(step, file.size() - at))));
      }
      return all;
    }
    for (int at = 0; at < length; at += size) {
      const int samples = std::min(size, length - at);
      all.push_back(is_scene() ? scene_buffer(scene_frame(at, samples))
                               : raw_buffer(audio().slice(at, samples), at, rate_hz));
      GST_BUFFER_PTS(all.back().get()) += error_of != nullptr ? error_of(all.size() - 1) : 0;
    }
    return input() == Input::candidates ? with_candidates(std::move(all)) : std::move(all);
  }

  static std::vector<Owned<GstBuffer>> with_candidates(std::vector<Owned<GstBuffer>> all) {
    Harness detector("opaedetect", raw_caps_text(channels(), rate_hz));
    for (Owned<GstBuffer>& buffer : all) {
      detector.push(std::move(buffer));
    }
    for (Owned<GstBuffer>& buffer : all) {
      buffer.reset(gst_harness_pull(detector.get()));
    }
    return all;
  }

  static void push_all(Harness& harness, std::span<Owned<GstBuffer>> all) {
    for (Owned<GstBuffer>& buffer : all) {
      ASSERT_EQ(harness.push(std::move(buffer)), GST_FLOW_OK);
    }
  }

  Output run(int size = usual_size) const {
    const auto subject = harness();
    auto all = buffers(size);
    push_all(*subject, all);
    return subject->finish();
  }

  /// Returns a launch line that feeds the element from a file. With `pushed`, a queue forces the parser into push mode.
  std::string pipeline(bool pushed = false) const {
    const std::string path = scratch.write("input", input_file());
    const std::string parser = is_scene() ? "objectdemux ! " : "bw64parse ! ";
    return fmt::format("filesrc name=file location={} ! {}{}{}{}", path, pushed ? "queue ! " : "",
                       reads_bytes() ? "" : parser, input() == Input::candidates ? "opaedetect ! " : "", launch());
  }

  /// Expects `part` to cover the samples from `begin` to `end`, and to match the same samples of a complete run. An
  /// element that keeps packets whole may overshoot by less than one packet at either end.
  void expect_range(const Output& part, int begin, int end) const {
    const int slack = GetParam().keeps_packets ? usual_size - 1 : 0;
    EXPECT_TRUE(part.begin <= begin && part.begin >= begin - slack) << part.begin;
    ASSERT_TRUE(part.end() >= end && part.end() <= std::min(end + slack, length)) << part.end();
    EXPECT_TRUE(part.contiguous);
    EXPECT_GT(correlation(part.mix, std::span<const float>(run().mix).subspan(part.begin, part.mix.size())),
              GetParam().min_seek_correlation);
  }
};

INSTANTIATE_TEST_SUITE_P(Every, LifeCycle, testing::ValuesIn(subjects),
                         [](const auto& subject) { return subject.param.name; });

TEST_P(LifeCycle, TheOutputHasExactlyTheInputsLength) {
  const Output output = run();
  EXPECT_EQ(output.begin, 0);
  EXPECT_EQ(output.end(), length);
  EXPECT_TRUE(output.contiguous);
  EXPECT_GT(rms_of(output.mix), 1e-4);
}

TEST_P(LifeCycle, BufferSizesFromOneFrameToOneSecondGiveTheSame) {
  const Output usual = run();
  for (const int size : {1, 441, rate_hz}) {
    const Output other = run(size);
    if (GetParam().rides_gains) {
      // leveller_test.cpp checks that the loudness is the same.
      EXPECT_EQ(other.mix.size(), usual.mix.size()) << size;
    } else {
      EXPECT_TRUE(GetParam().keeps_packets && !reads_bytes() ? other.mix == usual.mix : other.bytes == usual.bytes)
          << size;
    }
    EXPECT_EQ(other.metas, usual.metas) << size;
    EXPECT_TRUE(other.contiguous) << size;
  }
}

TEST_P(LifeCycle, EosWithoutAnyDataIsForwarded) {
  const auto subject = harness();
  if (input() == Input::wav_bytes) {
    subject->push(buffer_of(make_wav_header({SampleFormat::f32, rate_hz, 2}, 0)));
  }
  EXPECT_TRUE(subject->finish().mix.empty());
}

TEST_P(LifeCycle, AFlushLeavesNoTrace) {
  const auto subject = harness();
  auto before = buffers(usual_size);
  push_all(*subject, std::span(before).first(before.size() * 2 / 3));
  subject->flush();
  auto after = buffers(usual_size);
  push_all(*subject, after);
  const Output output = subject->finish();
  EXPECT_EQ(output.begin, 0);
  EXPECT_EQ(largest_difference(output.mix, run().mix), 0);
}

TEST_P(LifeCycle, WhatFollowsAGapIsOnTime) {
  constexpr int first_missing = 45;
  constexpr int missing = 5;
  const auto subject = harness();
  auto all = buffers(usual_size);
  push_all(*subject, std::span(all).first(first_missing));
  subject->push(gst_event_new_gap(gst::samples_to_time(int64_t{first_missing} * usual_size, rate_hz),
                                  gst::samples_to_time(int64_t{missing} * usual_size, rate_hz)));
  // A byte stream has no timestamps, so a gap event only means that data is late, and no buffers are skipped.
  push_all(*subject, std::span(all).subspan(first_missing + (reads_bytes() ? 0 : missing)));
  const Output output = subject->finish();
  EXPECT_EQ(output.last_end, length);
  const size_t tail = length - rate_hz - rate_hz / 4;
  ASSERT_GE(output.mix.size(), tail);
  EXPECT_GT(correlation(std::span(output.mix).last(tail), std::span<const float>(run().mix).last(tail)), 0.99);
}

TEST_P(LifeCycle, TimestampsThatJitterMoveNoSample) {
  const auto subject = harness();
  auto all = buffers(usual_size, [](size_t index) { return -20 * GST_MSECOND * static_cast<int>(index % 5); });
  push_all(*subject, all);
  const Output output = subject->finish();
  EXPECT_EQ(largest_difference(output.mix, run().mix), 0);
}

TEST_P(LifeCycle, OneBufferThatIsStampedAnHourAheadChangesNothing) {
  const auto subject = harness();
  auto all = buffers(usual_size, [](size_t index) { return index == 70 ? 3600 * GST_SECOND : 0; });
  push_all(*subject, all);
  const Output output = subject->finish();
  EXPECT_TRUE(output.contiguous);
  EXPECT_EQ(largest_difference(output.mix, run().mix), 0);
}

TEST_P(LifeCycle, ItPostsItsStatusEverySecondOfTheStream) {
  const auto subject = harness();
  BusWatch bus(subject->get()->element);
  auto all = buffers(usual_size);
  push_all(*subject, all);
  subject->finish();
  // Parsers post no status, and iamfdec is one.
  const size_t parsers = launch().find("iamfdec") != std::string::npos ? 1 : 0;
  const size_t elements = reads_bytes() ? 0 : std::ranges::count(launch(), '!') + 1 - parsers;
  EXPECT_EQ(bus.statuses().size(), elements * (length / rate_hz));
  for (const auto& status : bus.statuses()) {
    EXPECT_EQ(gst::text_in(status.get(), "state"), "ok");
  }
  EXPECT_THAT(bus.faults(), testing::Each(testing::Not(testing::HasSubstr(" begin"))));
}

TEST_P(LifeCycle, ASeekGivesExactlyItsRange) {
  for (const bool pushed : {false, true}) {
    SCOPED_TRACE(pushed ? "pushed" : "pulled");
    Player player(pipeline(pushed));
    player.set_state(GST_STATE_PAUSED);
    ASSERT_TRUE(player.seek(0.905, 2.405));
    expect_range(player.play(), 14480, 38480);
    ASSERT_TRUE(player.seek(0, -1));
    expect_range(player.play(), 0, length);
  }
}

TEST_P(LifeCycle, ARefusedSeekChangesNothing) {
  const Output expected = Player(pipeline()).play();
  for (const bool pushed : {false, true}) {
    SCOPED_TRACE(pushed ? "pushed" : "pulled");
    Player player(pipeline(pushed));
    const Output output = play_with_refused_seeks(player, pushed);
    EXPECT_EQ(output.mix.size(), length);
    EXPECT_TRUE(output.contiguous);
    EXPECT_TRUE(output.bytes == expected.bytes);
  }
}

TEST_P(LifeCycle, ASeekPastTheEndEnds) {
  Player player(pipeline());
  player.set_state(GST_STATE_PAUSED);
  ASSERT_TRUE(player.seek(10, -1));
  EXPECT_TRUE(player.play().mix.empty());
}

TEST_P(LifeCycle, ItKnowsItsDuration) {
  Player player(pipeline());
  player.set_state(GST_STATE_PAUSED);
  gint64 duration = 0;
  ASSERT_TRUE(gst_element_query_duration(player.pipeline(), GST_FORMAT_TIME, &duration));
  EXPECT_EQ(duration, gst::samples_to_time(length, rate_hz));
}

TEST_P(LifeCycle, AReplayIsTheSame) {
  Player player(pipeline());
  const Output first = player.play();
  EXPECT_EQ(first.end(), length);
  for (const GstState rest : {GST_STATE_READY, GST_STATE_NULL}) {
    player.set_state(rest);
    EXPECT_TRUE(player.play().bytes == first.bytes);
  }
}

TEST_P(LifeCycle, ItLogsItsSetUpInItsOwnCategoryAndLoggingChangesNothing) {
  using testing::Contains;
  using testing::StartsWith;
  const Output quiet = run();
  const LogCapture log(launch().substr(0, launch().find(' ')), GST_LEVEL_LOG);
  EXPECT_TRUE(run().bytes == quiet.bytes);
  const std::vector<std::string> set_up = log.texts_at(GST_LEVEL_INFO);
  EXPECT_THAT(set_up, Contains(StartsWith("state READY->PAUSED")));
  EXPECT_THAT(set_up, Contains(StartsWith("caps ")));
  EXPECT_THAT(set_up, Contains(StartsWith("eos ")));
  // Level 4 must not grow with the stream, which here has 151 buffers.
  EXPECT_LT(set_up.size(), 30);
}

TEST_P(LifeCycle, ItHoldsBackNoMoreThanTheLatencyThatItReports) {
  const auto subject = harness();
  gst_harness_set_live(subject->get(), TRUE);
  auto all = buffers(usual_size);
  push_all(*subject, std::span(all).first(100));
  // The last buffer's own duration is not counted against the element: a live source would report it as its latency.
  const int64_t due = int64_t{99} * usual_size -
                      gst::time_to_samples(gst::signed_time(gst_harness_query_latency(subject->get())), rate_hz);
  for (int64_t reached = 0; reached < due;) {
    const Owned<GstBuffer> buffer(gst_harness_pull(subject->get()));
    ASSERT_TRUE(buffer);
    reached = gst::time_to_samples(gst::signed_time(GST_BUFFER_PTS(buffer.get()) + GST_BUFFER_DURATION(buffer.get())),
                                   rate_hz);
  }
}

}  // namespace
}  // namespace oa::test
