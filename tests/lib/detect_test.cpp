#include <gtest/gtest.h>

#include <objectaudio/dsp/mixing.hpp>

#include "lib/extraction.hpp"

namespace oa::test {
namespace {

constexpr double ten_metres_s = 10 / 343.2;

Venue one_microphone(std::optional<double> crowd_db = 68) {
  return {.rig = {.microphones = {{.place_m = {0, 0, 0.2}}}, .pitch = Area::centred(60, 60)},
          .crowd_db = crowd_db,
          .reflections = false};
}

class DetectAtRate : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Rates, DetectAtRate, testing::Values(8000, 11025, 16000, 22050, 44100, 48000, 96000, 192000));

TEST_P(DetectAtRate, FindsAKickAndAWhistleWhenTheyArrive) {
  const int rate_hz = GetParam();
  const Detection found(record(one_microphone(), {kick_at(1, 10, 0), whistle_at(2, 10, 0, 0.5)}, 3, rate_hz).view(), {},
                        {}, rate_hz);
  ASSERT_EQ(found.events.size(), 2);
  EXPECT_EQ(found.events[0].type, "kick");
  EXPECT_NEAR(to_seconds(found.events[0].start, rate_hz), 1 + ten_metres_s, 0.008);
  EXPECT_EQ(found.events[1].type, "whistle");
  EXPECT_NEAR(to_seconds(found.events[1].start, rate_hz), 2 + ten_metres_s, 0.02);
  EXPECT_NEAR(to_seconds(found.events[1].duration_samples.value_or(0), rate_hz), 0.5, 0.04);
}

TEST(Detect, BelievesNothingInACrowdAlone) {
  EXPECT_TRUE(Detection(record(one_microphone(), {}, 60).view()).events.empty());
}

TEST(Detect, FindsAKickAfterDigitalSilence) {
  EXPECT_EQ(Detection(record(one_microphone(std::nullopt), {kick_at(1, 10, 0)}, 2).view()).events.size(), 1);
}

TEST(Detect, NoiseThatIsSwitchedOnIsNoEvent) {
  AudioBuffer audio = record(one_microphone(), {}, 60);
  for (int at = 0; at < audio.samples(); at += 144000) {
    silence(audio.view().slice(at, 72000));
  }
  EXPECT_TRUE(Detection(audio.view()).events.empty());
}

TEST(Detect, InvalidSamplesDoNotPoisonLaterAudio) {
  AudioBuffer audio = record(one_microphone(), {kick_at(1.2, 10, 0)}, 2);
  audio[0][40000] = std::nanf("");
  audio[0][41000] = INFINITY;
  audio[0][42000] = -3e38F;
  const Detection found(audio.view());
  ASSERT_EQ(found.events.size(), 1);
  EXPECT_NEAR(to_seconds(found.events[0].start, 48000), 1.2 + ten_metres_s, 0.008);
}

std::vector<SimulatedSound> fading_kicks() {
  std::vector<SimulatedSound> kicks;
  kicks.reserve(24);
  for (int index = 0; index < 24; ++index) {
    kicks.push_back(kick_at(1 + index * 0.7, 10, 0, 102 - index));
  }
  return kicks;
}

TEST(Detect, SensitivityTradesOff) {
  const AudioBuffer audio = record(one_microphone(), fading_kicks(), 18);
  const auto count = [&](double sensitivity) {
    return Detection(audio.view(), {}, {.sensitivity = sensitivity}).events.size();
  };
  EXPECT_LT(count(0), count(0.5));
  EXPECT_LT(count(0.5), count(1));
}

TEST(Detect, WeakCandidatesAreNotEvents) {
  const Detection found(record(one_microphone(), fading_kicks(), 18).view());
  EXPECT_GT(found.candidates.size(), found.events.size());
  EXPECT_EQ(std::ranges::count_if(found.candidates, &Candidate::believed), found.events.size());
}

TEST(Detect, AMicrophoneHasItsOwnSensitivityOrIsOff) {
  Venue venue = one_microphone();
  venue.rig.microphones.resize(3, venue.rig.microphones[0]);
  venue.rig.microphones[0].sensitivity = 0;
  venue.rig.microphones[2].off = true;
  const Detection found(record(venue, fading_kicks(), 18).view(), {.rig = venue.rig});
  const auto count = [&](int channel) { return std::ranges::count(found.events, channel, &Event::channel); };
  EXPECT_LT(count(1), count(2));
  EXPECT_EQ(count(3), 0);
}

TEST(Detect, InhibitStopsEverything) {
  EXPECT_TRUE(
      Detection(record(one_microphone(), {kick_at(1, 10, 0)}, 2).view(), {}, {.inhibit = true}).candidates.empty());
}

TEST(Detect, ALoudCheerLeavesAKickToTheOtherMicrophones) {
  AudioBuffer audio = record(one_microphone(55), {kick_at(6, 10, 0, 98)}, 7);
  apply_ramp(audio[0].subspan(144000, 48000), 1, 8);
  apply_ramp(audio[0].subspan(192000), 8, 8);
  const Detection gated(audio.view());
  EXPECT_TRUE(gated.events.empty());
  EXPECT_TRUE(std::ranges::any_of(gated.candidates,
                                  [](const Candidate& candidate) { return std::abs(candidate.time_s - 6.03) < 0.01; }));
  EXPECT_EQ(Detection(audio.view(), {}, {.cheer_gate_db = 0}).events.size(), 1);
}

TEST(Detect, EachTypeIsFoundOnlyWhenAskedFor) {
  const std::vector<SimulatedSound> sounds = {
      kick_at(1, 10, 0),
      whistle_at(2, 10, 0),
      {.kind = Kind::voice, .time_s = 3.5, .place_m = {10, 0, 1.6}, .level_db = 100, .duration_s = 0.5},
      {.kind = Kind::impact, .time_s = 5, .place_m = {10, 0, 1}}};
  const AudioBuffer audio = record(one_microphone(55), sounds, 6);
  const auto types_found = [&](const DetectorSettings& settings) {
    std::string names;
    for (const Event& event : Detection(audio.view(), settings).events) {
      names += event.type + " ";
    }
    return names;
  };
  EXPECT_EQ(types_found({.types = bit_of(SoundType::whistle)}), "whistle ");
  EXPECT_EQ(types_found({.types = bit_of(SoundType::voice)}), "voice ");
  EXPECT_EQ(types_found({.sport = Sport::tennis}), "impact impact ");
  EXPECT_EQ(types_found({.types = 15}), "kick whistle voice impact ");
}

}  // namespace
}  // namespace oa::test
