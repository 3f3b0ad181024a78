// Tests what tdoalocate and poimix say of their microphones, and what they keep over a break in a live stream. A
// GstHarness is a live source whose clock stands still, so nothing here depends on the machine's speed.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/rig_file.hpp>

#include "base/gobject/fields.hpp"
#include "elements/harness.hpp"

namespace oa::test {
namespace {

using testing::ElementsAre;

class Microphones : public ElementTest, public testing::WithParamInterface<const char*> {
 protected:
  static constexpr int rate_hz = 16000;

  void SetUp() override {
    ElementTest::SetUp();
    harness.emplace(fmt::format("opaedetect ! {} name=locator rig={} {}", GetParam(),
                                scratch.write("rig.json", rig_to_json(football_rig())), more_properties()),
                    raw_caps_text(12, rate_hz));
    gst_harness_set_live(harness->get(), TRUE);
    bus_.reset(gst_bus_new());
    gst_element_set_bus(harness->get()->element, bus_.get());
  }

  virtual std::string more_properties() const { return ""; }

  void TearDown() override {
    harness.reset();
    gst_bus_set_flushing(bus_.get(), TRUE);
    bus_.reset();
    ElementTest::TearDown();
  }

  void play(AudioView audio) {
    constexpr int block = rate_hz / 10;
    for (int done = 0; done < audio.samples; done += block, position += block) {
      harness->push(raw_buffer(audio.slice(done, block), position, rate_hz));
    }
  }

  /// Plays white noise at `level_db`, and digital silence in the channel `dead` if that is given.
  void play_noise(double duration_s, double level_db, std::optional<int> dead = {}) {
    AudioBuffer audio = noise(12, static_cast<int>(to_samples(duration_s, rate_hz)), gain_from_db(level_db), position);
    if (dead) {
      std::ranges::fill(audio[*dead - 1], 0.0F);
    }
    play(audio.view());
  }

  /// Returns the faults that have begun or ended since the last call, as in "begin dead 4".
  std::vector<std::string> faults() {
    std::vector<std::string> found;
    const auto types = static_cast<GstMessageType>(GST_MESSAGE_WARNING | GST_MESSAGE_INFO);
    while (const Owned<GstMessage> message{gst_bus_pop_filtered(bus_.get(), types)}) {
      const GstStructure* details = nullptr;
      (GST_MESSAGE_TYPE(message.get()) == GST_MESSAGE_INFO
           ? gst_message_parse_info_details
           : gst_message_parse_warning_details)(message.get(), &details);
      if (details != nullptr && gst_structure_has_field(details, "microphone") != FALSE) {
        found.push_back(fmt::format("{} {} {}", gst::text_in(details, "phase"), gst::text_in(details, "fault"),
                                    gst::number_in(details, "channel")));
      }
    }
    return found;
  }

  Owned<GstStructure> stats() {
    GstStructure* fields = nullptr;
    gst_child_proxy_get(GST_CHILD_PROXY(harness->get()->element), "locator::stats", &fields, nullptr);
    return Owned<GstStructure>(fields);
  }

  double number_of(int channel, const char* field) {
    return gst::number_in(gst::items_in(stats().get(), "microphones").at(channel - 1), field);
  }
  std::string state_of(int channel) {
    return gst::text_in(gst::items_in(stats().get(), "microphones").at(channel - 1), "state");
  }

  std::optional<Harness> harness;
  int64_t position = 0;

 private:
  Owned<GstBus> bus_;
};

TEST_P(Microphones, AnOutageOfAllIsOnePairOfMessagesEachWithinASecond) {
  for (const double dead_db : {-400, -85}) {
    play_noise(4, -50);
    play_noise(1, dead_db);
    EXPECT_THAT(faults(), ElementsAre("begin all-dead 0"));
    play_noise(8, dead_db);
    EXPECT_EQ(state_of(7), "dead");
    play_noise(1, -50);
    EXPECT_THAT(faults(), ElementsAre("end all-dead 0"));
  }
  play_noise(8, -50);
  EXPECT_THAT(faults(), testing::IsEmpty());
  EXPECT_EQ(state_of(7), "ok");
}

TEST_P(Microphones, NeitherTheEndOfACheerNorAGapIsAnOutage) {
  play_noise(6, -20);
  play_noise(3, -50);
  position += int64_t{3} * rate_hz;
  play_noise(3, -50);
  EXPECT_THAT(faults(), ElementsAre("begin input-gap 0", "end input-gap 0"));
}

TEST_P(Microphones, PlayThatDiesAwayInAnEmptyGroundIsNoOutage) {
  play_noise(5, -45);
  // This is reverberation of 1.5 s, which ends in the ground's own noise.
  for (int level_db = -48; level_db > -76; level_db -= 4) {
    play_noise(0.1, level_db);
  }
  play_noise(2, -76);
  EXPECT_THAT(faults(), testing::IsEmpty());
}

TEST_P(Microphones, EachFailureAndRecoveryOfOneIsAnnounced) {
  for (int failure = 0; failure < 2; ++failure) {
    play_noise(10, -50, 4);
    EXPECT_THAT(faults(), ElementsAre("begin dead 4"));
    EXPECT_EQ(state_of(4), "dead");
    play_noise(10, -50);
    EXPECT_THAT(faults(), ElementsAre("end dead 4"));
    EXPECT_EQ(state_of(4), "ok");
  }
}

TEST_P(Microphones, TheLevelIsTheRmsOverTheInterval) {
  gst_child_proxy_set(GST_CHILD_PROXY(harness->get()->element), "locator::status-interval", 4.0, nullptr);
  play_noise(4, -20);
  play_noise(1, -30);
  play_noise(3, -40);
  EXPECT_NEAR(number_of(1, "level"), db_from_power((1e-3 + 3e-4) / 4), 0.2);
}

INSTANTIATE_TEST_SUITE_P(Locators, Microphones, testing::Values("tdoalocate", "poimix"),
                         [](const auto& each) { return std::string(each.param); });

using Learning = Microphones;

TEST_P(Learning, ALateChannelIsRememberedOverAnOutageAStallAndANewRate) {
  constexpr double late_s = 0.005;
  Rig truth = football_rig();
  truth.microphones[2].delay_s = late_s;
  std::vector<SimulatedSound> kicks;
  kicks.reserve(30);
  for (int index = 0; index < 30; ++index) {
    kicks.push_back(kick_at(1 + 0.8 * index, -45 + (index * 37) % 90, -30 + (index * 23) % 60, 112));
  }
  play(record({.rig = truth, .crowd_db = 45, .reflections = false}, kicks, 26, rate_hz).view());
  const double learnt_s = number_of(3, "delay");
  EXPECT_NEAR(learnt_s, late_s, 0.002);
  EXPECT_EQ(gst::number_in(stats().get(), "events"), 30);
  const AudioBuffer crowd = record({.rig = truth, .crowd_db = 45}, {}, 5, rate_hz);
  play_noise(5, -400);
  play(crowd.view());
  EXPECT_EQ(number_of(3, "delay"), learnt_s);
  position += int64_t{20} * rate_hz;
  play(crowd.view());
  EXPECT_NEAR(number_of(3, "delay"), learnt_s, 0.0005);
  EXPECT_EQ(gst::number_in(stats().get(), "events"), 30);
  harness->push(gst_event_new_caps(gst::parse_caps(raw_caps_text(12, 2 * rate_hz)).get()));
  harness->push(
      raw_buffer(record({.rig = truth, .crowd_db = 45}, {}, 2, 2 * rate_hz).view(), 2 * position, 2 * rate_hz));
  EXPECT_NEAR(number_of(3, "delay"), learnt_s, 0.0005);
}

INSTANTIATE_TEST_SUITE_P(Locator, Learning, testing::Values("tdoalocate"));

class FullLog : public Microphones {
  std::string more_properties() const override { return "events-location=/dev/full"; }
};

TEST_P(FullLog, HasCountedEveryLostLineAtTheEnd) {
  play(record({.rig = football_rig(), .crowd_db = 45}, {kick_at(1, 10, 5), kick_at(2, -20, 0)}, 3, rate_hz).view());
  EXPECT_EQ(harness->finish().end(), 3 * rate_hz);
  EXPECT_EQ(gst::number_in(stats().get(), "events-location-lost"), 2);
  EXPECT_EQ(gst::text_in(stats().get(), "state"), "fault");
}

INSTANTIATE_TEST_SUITE_P(Locator, FullLog, testing::Values("tdoalocate"));

using DriftingMix = Microphones;

TEST_P(DriftingMix, HasAsManySamplesAsItsTimestampsSay) {
  constexpr double drift = 100e-6;
  constexpr int duration_s = 400;
  constexpr int block = rate_hz / 10;
  const AudioBuffer audio = noise(12, block, 0.01);
  const auto time_of = [](int64_t sample) { return gst::seconds_to_time(to_seconds(sample, rate_hz) * (1 + drift)); };
  for (; position < int64_t{duration_s} * rate_hz; position += block) {
    Owned<GstBuffer> buffer = raw_buffer(audio.view(), position, rate_hz);
    GST_BUFFER_PTS(buffer.get()) = time_of(position);
    harness->push(std::move(buffer));
  }
  const Output output = harness->finish();
  EXPECT_TRUE(output.contiguous);
  // The drift adds up to 40 ms, and the delay must stay within 20 ms.
  EXPECT_NEAR(to_seconds(output.end(), rate_hz), duration_s * (1 + drift), 0.02);
}

INSTANTIATE_TEST_SUITE_P(Mixer, DriftingMix, testing::Values("poimix"));

}  // namespace
}  // namespace oa::test
