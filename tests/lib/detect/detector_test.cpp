// Tests the detector on simulated single microphones: kicks, whistles, voices and impacts, its sensitivity and cheer
// gate, and the sounds that it must ignore.

#include <gtest/gtest.h>

#include <objectaudio/dsp/simd/mixing.hpp>

#include "support/extraction.hpp"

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

TEST(Detect, ACandidatesUsualConfidenceIsTheSameAtAnySensitivity) {
  const AudioBuffer audio = record(one_microphone(), fading_kicks(), 18);
  const std::vector<Candidate> usual = Detection(audio.view()).candidates;
  const std::vector<Candidate> cautious = Detection(audio.view(), {}, {.sensitivity = 0}).candidates;
  ASSERT_FALSE(cautious.empty());
  for (const Candidate& candidate : cautious) {
    const auto same = std::ranges::find(usual, candidate.time_s, &Candidate::time_s);
    ASSERT_NE(same, usual.end());
    EXPECT_LT(candidate.confidence, same->confidence);
    EXPECT_NEAR(candidate.usual_confidence(), same->confidence, 1e-9);
  }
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

TEST(Detect, AskingForOneMoreTypeChangesNothingOfTheOthers) {
  const std::vector<SimulatedSound> sounds = {
      whistle_at(1, 10, 0),
      kick_at(1.2, 10, 0),
      {.kind = Kind::voice, .time_s = 2.5, .place_m = {10, 0, 1.6}, .level_db = 100, .duration_s = 0.5},
      {.kind = Kind::impact, .time_s = 2.7, .place_m = {10, 0, 1}}};
  const AudioBuffer audio = record(one_microphone(55), sounds, 4);
  const auto found_of = [&](SoundType type, SoundTypes others) {
    const Detection found(audio.view(), {.types = bit_of(type) | others});
    std::vector<std::pair<double, double>> found_at;
    for (const Candidate& candidate : found.candidates) {
      if (candidate.type == type) {
        found_at.emplace_back(candidate.time_s, candidate.confidence);
      }
    }
    return std::pair(found_at, std::ranges::count(found.events, name_of(type), &Event::type));
  };
  for (const SoundType type : all_sound_types) {
    const auto alone = found_of(type, 0);
    EXPECT_GT(alone.second, 0) << name_of(type);
    for (const SoundType other : all_sound_types) {
      // One finder reports both kicks and impacts, so asking for either changes what the other gets. That pair is not
      // compared.
      if (is_sustained(type) || is_sustained(other)) {
        EXPECT_EQ(found_of(type, bit_of(other)), alone) << name_of(type) << " with " << name_of(other);
      }
    }
  }
}

constexpr double noise_rms = 0.001;

struct Chamber {
  double frequency_hz = 0;
  /// The tone's power over the noise power in 70 Hz, which is the noise bandwidth of a 21 ms Hann window.
  double snr_db = 0;
};

/// Returns 3 s of white noise, with steady tones from 1.5 to 2.1 s.
AudioBuffer tones_in_noise(const std::vector<Chamber>& chambers, int rate_hz = 48000) {
  AudioBuffer audio = noise(1, 3 * rate_hz, noise_rms);
  for (const Chamber& chamber : chambers) {
    const double amplitude = noise_rms * std::sqrt(2 * 70 / (rate_hz / 2.0)) * gain_from_db(chamber.snr_db);
    const std::vector<float> tone = sine(chamber.frequency_hz, rate_hz, 6 * rate_hz / 10, amplitude);
    add_scaled(tone, 1, audio[0].subspan(3 * rate_hz / 2, tone.size()));
  }
  return audio;
}

AudioBuffer faint_chord(int rate_hz = 48000) { return tones_in_noise({{3720, 8}, {3950, 7}, {4300, 7}}, rate_hz); }

TEST(DetectWhistle, FindsAFaintChordWithItsStartAndItsLengthAtAnyRate) {
  for (const int rate_hz : {11025, 16000, 32000, 44100, 48000, 96000}) {
    const Detection found(faint_chord(rate_hz).view(), {}, {}, rate_hz);
    ASSERT_EQ(found.events.size(), 1) << rate_hz;
    EXPECT_EQ(found.events[0].type, "whistle");
    EXPECT_NEAR(to_seconds(found.events[0].start, rate_hz), 1.5, 0.1) << rate_hz;
    EXPECT_NEAR(to_seconds(found.events[0].duration_samples.value_or(0), rate_hz), 0.6, 0.15) << rate_hz;
  }
}

TEST(DetectWhistle, AFaintChordIsAnEventButNotABelievedCandidate) {
  const Detection found(faint_chord().view());
  EXPECT_EQ(found.events.size(), 1);
  EXPECT_TRUE(std::ranges::none_of(found.candidates, &Candidate::believed));
}

TEST(DetectWhistle, InhibitStopsAFaintChordToo) {
  EXPECT_TRUE(Detection(faint_chord().view(), {}, {.inhibit = true}).events.empty());
}

TEST(DetectWhistle, AFaintChordThatTheStreamCutsShortEndsWithIt) {
  const AudioBuffer audio = faint_chord();
  const Detection found(audio.view().slice(0, 96000));
  ASSERT_EQ(found.events.size(), 1);
  const int64_t end = found.events[0].start + found.events[0].duration_samples.value_or(0);
  EXPECT_LE(end, 96000);
  EXPECT_GE(end, 96000 - 4800);
}

TEST(DetectWhistle, ALoudChordIsOneEventWithTheFrequencyOfItsStrongestTone) {
  for (size_t strongest = 0; strongest < 3; ++strongest) {
    std::vector<Chamber> chambers = {{3720, 30}, {3950, 30}, {4300, 30}};
    chambers[strongest].snr_db += 4;
    const Detection found(tones_in_noise(chambers).view(), {.types = bit_of(SoundType::whistle)});
    EXPECT_EQ(found.events.size(), 1);
    ASSERT_EQ(found.candidates.size(), 1);
    EXPECT_TRUE(found.candidates[0].believed());
    EXPECT_NEAR(found.candidates[0].frequency_hz, chambers[strongest].frequency_hz, 47.0 / 2);
    EXPECT_LT(found.candidates[0].known_at_s, 1.5 + 0.15);
  }
}

TEST(DetectWhistle, OneFaintToneIsNoWhistle) {
  EXPECT_TRUE(Detection(tones_in_noise({{4200, 14}}).view()).events.empty());
}

TEST(DetectWhistle, TheUpperHarmonicsOfAHornAreNoChord) {
  std::vector<Chamber> harmonics;
  for (int number = 1; number <= 10; ++number) {
    harmonics.push_back({466.0 * number, 12});
  }
  EXPECT_TRUE(Detection(tones_in_noise(harmonics).view()).events.empty());
}

TEST(DetectWhistle, TheEndOfAStreamIsNoOnset) {
  AudioBuffer audio = noise(1, 108000, noise_rms);
  add_scaled(sine(3000, 48000, 72000), 1, audio[0].subspan(24000, 72000));
  const Detection found(audio.view(), {.types = bit_of(SoundType::whistle)});
  ASSERT_EQ(found.candidates.size(), 1);
  EXPECT_NEAR(found.candidates[0].time_s, 0.5, 0.02);
}

}  // namespace
}  // namespace oa::test
