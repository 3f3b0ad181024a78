// Tests the crowd that `Ambience::crowd` makes. The simulator's crowd does not depend on the sounds, so a recording
// without the play shows what the crowd should be.

#include <gtest/gtest.h>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/embed/extraction.hpp>

#include "support/extraction.hpp"

namespace oa::test {
namespace {

using CrowdSignals = std::array<std::vector<float>, 3>;
constexpr int crowd_left = 12;
constexpr int crowd_right = 13;

Rig crowd_pair_rig() { return with_crowd_pair(football_rig()); }

CrowdSignals crowd_of(const AudioBuffer& audio, const Rig& rig = crowd_pair_rig(), int rate_hz = 48000) {
  return Extraction(audio, {.rig = rig, .rate_hz = rate_hz, .ambience = Ambience::crowd}).crowd;
}

/// The most that `signal` is above `reference` and the most that it is below, in any window of `window_s` from 1 s on.
std::pair<double, double> excess_and_hole_db(std::span<const float> signal, std::span<const float> reference,
                                             double window_s, double low_hz, double high_hz) {
  std::pair<double, double> most;
  const int64_t window = to_samples(window_s, 48000);
  for (int64_t at = 48000; at + window < std::ssize(signal); at += window / 2) {
    const double at_s = to_seconds(at, 48000);
    const double change_db =
        band_db(signal, at_s, window_s, low_hz, high_hz) - band_db(reference, at_s, window_s, low_hz, high_hz);
    most = {std::max(most.first, change_db), std::max(most.second, -change_db)};
  }
  return most;
}

TEST(ShortTimeFfts, GiveBackTheSignalInBlocksOfAnyLength) {
  const AudioBuffer audio = noise(1, 9000, 0.1);
  AudioRing ring(1, 500, audio.samples(), 0);
  ring.append(audio.view());
  ShortTimeFft stft(44100);
  OverlapAdder adder(1, stft, 100);
  adder.reset(500);
  int done = 0;
  for (const int samples : {1, 100, 4899, 4000}) {
    const AudioView block = adder.read(500 + done, samples, [&](int64_t first, MutableAudioView sums) {
      stft.synthesise(stft.analyse(ring, 0, first), sums[0]);
    });
    EXPECT_LT(largest_difference(block[0], audio[0].subspan(done, samples)), 1e-6);
    done += samples;
  }
}

TEST(CrowdAmbiences, LoseKicksAndWhistlesWithTheirEchoesAndHaveNoHole) {
  SimulatedSound whistle = whistle_at(2.2, 10, -20, 0.6);
  whistle.whistle.lowest_hz = 3000;
  for (const Rig& rig : {crowd_pair_rig(), football_rig()}) {
    const AudioBuffer audio = record({.rig = rig}, {kick_at(1.2, -8, -22, 114), whistle}, 4);
    const AudioBuffer without = record({.rig = rig}, {}, 4);
    const int near = rig.size() > crowd_left ? crowd_left : 9;
    const std::vector<float> crowd = crowd_of(audio, rig)[0];
    const std::vector<float> wanted = crowd_of(without, rig)[0];
    // Where noise stands in for the crowd, the two differ by chance: up to 4 dB in windows as short and narrow as
    // these.
    for (const auto& [low_hz, high_hz] : {std::pair(50, 500), std::pair(2500, 3500)}) {
      EXPECT_GT(excess_and_hole_db(audio[near], without[near], 0.1, low_hz, high_hz).first, 15);
      const auto [excess_db, hole_db] = excess_and_hole_db(crowd, wanted, 0.1, low_hz, high_hz);
      EXPECT_LT(excess_db, 4) << rig.size() << " microphones, " << low_hz << " Hz";
      EXPECT_LT(hole_db, 4) << rig.size() << " microphones, " << low_hz << " Hz";
    }
  }
}

TEST(CrowdAmbiences, LoseAWhistleThatIsShadowedFromItsNearestMicrophone) {
  SimulatedSound whistle = whistle_at(1.5, 27, -35.8, 0.6);
  whistle.whistle.lowest_hz = 3000;
  const Venue venue{.rig = crowd_pair_rig()};
  AudioBuffer audio = record(venue, {whistle}, 3);
  const AudioBuffer without = record(venue, {}, 3);
  // The whistle loses 20 dB in the nearest microphone, which still hears it best.
  constexpr int nearest = 8;
  apply_ramp(audio[nearest], 0.1F, 0.1F);
  add_scaled(without[nearest], 0.9F, audio[nearest]);
  EXPECT_GT(excess_and_hole_db(audio[crowd_right], without[crowd_right], 0.1, 2500, 3500).first, 25);
  EXPECT_LT(excess_and_hole_db(crowd_of(audio)[0], crowd_of(without)[0], 0.1, 2500, 3500).first, 2);
}

TEST(CrowdAmbiences, DoNotPumpWithSoundsBesideTheirMicrophones) {
  // The crowd is made from every third microphone of the pitch, so it has one of these three.
  for (const double x_m : {-27, 0, 27}) {
    const AudioBuffer audio = record(stadium(), {kick_at(1.2, x_m, -33, 114), whistle_at(2, x_m, -33, 0.6)}, 3.5);
    static const std::vector<float> wanted = crowd_of(record(stadium(), {}, 3.5), football_rig())[0];
    const auto [excess_db, hole_db] = excess_and_hole_db(crowd_of(audio, football_rig())[0], wanted, 0.2, 100, 8000);
    EXPECT_LT(excess_db, 1.5) << x_m;
    EXPECT_LT(hole_db, 1.5) << x_m;
  }
}

TEST(CrowdAmbiences, KeepARoarAndADrumThatFollowAKick) {
  SimulatedSound drum = kick_at(1.65, 20, -52, 108);
  drum.kind = Kind::drum;
  drum.place_m.z = 5;
  const Venue venue{.rig = crowd_pair_rig(), .roars = {{.time_s = 1.9, .duration_s = 6, .rise_db = 14}}};
  const std::vector<float> crowd = crowd_of(record(venue, {kick_at(1.2, 15, -15, 110), drum}, 4))[0];
  const std::vector<float> wanted = crowd_of(record(venue, {drum}, 4))[0];
  EXPECT_GT(band_db(wanted, 1.68, 0.1, 50, 300), band_db(wanted, 0.5, 0.5, 50, 300) + 10);
  EXPECT_NEAR(band_db(crowd, 1.68, 0.1, 50, 300), band_db(wanted, 1.68, 0.1, 50, 300), 1);
  EXPECT_GT(band_db(wanted, 3.5, 0.5, 400, 2000), band_db(wanted, 0.5, 0.5, 400, 2000) + 8);
  EXPECT_LT(excess_and_hole_db(crowd, wanted, 0.3, 400, 2000).second, 1.5);
}

TEST(CrowdAmbiences, KeepTheTimeTheLevelAndTheSideAtAnyRate) {
  for (const int rate_hz : {8000, 44100, 96000}) {
    Rig rig = crowd_pair_rig();
    rig.microphones[crowd_left].gain_db = rig.microphones[crowd_right].gain_db = 6;
    AudioBuffer audio = noise(rig.size(), rate_hz + 7, 0.01);
    apply_ramp(audio[crowd_left], 4, 4);
    const CrowdSignals crowd = crowd_of(audio, rig, rate_hz);
    ASSERT_EQ(crowd[0].size(), audio.samples());
    EXPECT_GT(correlation(crowd[0], audio[crowd_left]), 0.9);
    EXPECT_GT(correlation(crowd[1], audio[crowd_left]), 0.9) << "Y is positive to the left";
    EXPECT_NEAR(db_from_gain(rms_of(crowd[0])), db_from_power((square(0.04) + square(0.01)) / 2) - 6, 0.5);
  }
}

TEST(CrowdAmbiences, AreDiffuseAndFoldDownWithoutACombFromAnyMicrophones) {
  // A channel's signal is the first microphone's if its delay is given, and is independent otherwise.
  using Delays = std::vector<std::optional<int>>;
  for (const Delays& delays : {Delays{0}, Delays{0, 0}, Delays{0, 48}, Delays(2), Delays(3), Delays(7)}) {
    Rig rig = football_rig();
    AudioBuffer audio = noise(rig.size() + static_cast<int>(delays.size()), 3 * 48000, 0.01);
    const AudioBuffer common = noise(1, audio.samples() + 48, 0.01, 9);
    for (const std::optional<int> delay : delays) {
      if (delay) {
        // A tenth of the power stays independent, as with a pair whose capsules point apart.
        apply_ramp(audio[rig.size()], 0.33F, 0.33F);
        add_scaled(common[0].subspan(48 - *delay, audio.samples()), 1, audio[rig.size()]);
      }
      rig.microphones.push_back(
          {.place_m = {0, -40, 8}, .aim_deg = 600 - 50 * rig.size(), .role = MicrophoneRole::crowd});
    }
    const CrowdSignals crowd = crowd_of(audio, rig);
    SCOPED_TRACE(testing::PrintToString(delays));
    EXPECT_NEAR(db_from_gain(rms_of(crowd[1]) / rms_of(crowd[2])), 0, 2);
    EXPECT_LT(std::abs(correlation(crowd[0], crowd[2])), 0.15);
    // Mono, and a cardioid to the left. A plain sum of the pair that is 1 ms apart has notches 13 dB deep.
    for (const float side : {0.0F, 0.5F}) {
      std::vector<float> fold = crowd[0];
      add_scaled(crowd[1], side, fold);
      std::vector<double> levels_db;
      for (int low_hz = 450; low_hz < 3000; low_hz += 100) {
        levels_db.push_back(band_db(fold, 0, 3, low_hz, low_hz + 100));
      }
      EXPECT_LT(std::ranges::max(levels_db) - std::ranges::min(levels_db), 3.5) << side;
    }
  }
}

TEST(CrowdAmbiences, LeanToARoarButNotToTheMicrophoneNearestTheSeats) {
  Rig rig = football_rig();
  for (const Vec3 place_m : {Vec3{-62, 0, 6}, Vec3{0, 44, 6}, Vec3{62, 0, 6}, Vec3{0, -44, 6}}) {
    rig.microphones.push_back({.place_m = place_m, .role = MicrophoneRole::crowd});
  }
  constexpr int left_end = 12;
  constexpr int right_end = 14;
  constexpr size_t second = 48000;
  AudioBuffer audio = noise(rig.size(), 5 * second, 0.01);
  apply_ramp(audio[left_end], 4, 4);
  apply_ramp(audio[right_end].subspan(4 * second), 1, 4);
  const CrowdSignals crowd = crowd_of(audio, rig);
  const auto part = [&](size_t channel, size_t at_s) {
    return std::span(crowd[channel]).subspan(at_s * second, second);
  };
  // With the microphones' own levels, W and Y would have a correlation of 15 / √(19 × 17), which is 0.83.
  EXPECT_NEAR(correlation(part(0, 3), part(1, 3)), 0, 0.1);
  EXPECT_NEAR(db_from_gain(rms_of(part(0, 3))), db_from_power((square(0.04) + 3 * square(0.01)) / 4), 0.5);
  EXPECT_LT(correlation(part(0, 4), part(1, 4)), -0.4);
}

TEST(CrowdAmbiences, GoOnWhenCrowdMicrophonesDie) {
  AudioBuffer audio = record({.rig = crowd_pair_rig()}, {}, 4);
  const std::vector<float> healthy = crowd_of(audio)[0];
  std::ranges::fill(audio[crowd_left].subspan(72000), 0.0F);
  std::ranges::fill(audio[crowd_right].subspan(132000), 0.0F);
  const CrowdSignals crowd = crowd_of(audio);
  const auto [excess_db, hole_db] = excess_and_hole_db(crowd[0], healthy, 0.2, 100, 4000);
  EXPECT_LT(excess_db, 2);
  EXPECT_LT(hole_db, 3);
  const auto between = [&](size_t channel) { return std::span(crowd[channel]).subspan(90000, 40000); };
  EXPECT_LT(std::abs(correlation(between(0), between(1))), 0.15) << "One microphone must not stay on its own side";
}

TEST(CrowdAmbiences, LoseTheHumOrTheWindOfOneMicrophone) {
  const AudioBuffer clean = record({.rig = crowd_pair_rig()}, {}, 4);
  AudioBuffer wind = noise(1, clean.samples(), 0.5);
  Biquad::low_pass(100, 48000).process(wind[0]);
  const std::vector<float> hum = sine(150, 48000, clean.samples(), 0.05);
  for (const std::span<const float> fault : {std::span<const float>(wind[0]), std::span(hum)}) {
    AudioBuffer audio = clean;
    add_scaled(fault, 1, audio[crowd_right]);
    const double usual_db = band_db(clean[crowd_left], 1, 3, 20, 4000);
    EXPECT_GT(band_db(audio[crowd_right], 1, 3, 20, 4000), usual_db + 18);
    EXPECT_NEAR(band_db(crowd_of(audio)[0], 1, 3, 20, 4000), usual_db, 1.5);
  }
}

TEST(CrowdAmbiences, KeepEachOctavesLevelInAGust) {
  AudioBuffer audio = record({.rig = crowd_pair_rig()}, {}, 4);
  const std::vector<float> calm = crowd_of(audio)[0];
  AudioBuffer wind = noise(1, audio.samples(), 1);
  Biquad::low_pass(100, 48000).process(wind[0]);
  add_scaled(wind[0], 1, audio[crowd_right]);
  EXPECT_GT(band_db(audio[crowd_right], 1, 3, 400, 800), band_db(audio[crowd_left], 1, 3, 400, 800) + 3);
  const std::vector<float> windy = crowd_of(audio)[0];
  for (const int low_hz : {50, 100, 200, 400}) {
    EXPECT_NEAR(band_db(windy, 1, 3, low_hz, 2 * low_hz), band_db(calm, 1, 3, low_hz, 2 * low_hz), 1.5) << low_hz;
  }
}

TEST(CrowdAmbiences, AreSilentForSilence) {
  for (const std::vector<float>& channel : crowd_of(AudioBuffer(14, 30000))) {
    EXPECT_EQ(channel, std::vector<float>(30000));
  }
}

struct CrowdTracks : FrameSink {
  void take(const Frame& frame) override {
    ASSERT_EQ(frame.tracks.size(), 1);
    tracks.push_back(*frame.tracks.begin());
    append_mix(frame, mix);
  }

  std::vector<Track> tracks;
  std::vector<float> mix;
};

TEST(CrowdAmbiences, AreOneFieldFromTheLibraryHoweverItsInputIsCut) {
  const AudioBuffer audio = record({.rig = crowd_pair_rig()}, {}, 1.5);
  std::array<CrowdTracks, 2> results;
  for (const auto& [result, block] : {std::pair(results.data(), 72000), std::pair(&results[1], 125)}) {
    SceneExtractor extractor(crowd_pair_rig(), 48000);
    const double latency_s = extractor.latency_s();
    extractor.set_ambience(Ambience::crowd);
    EXPECT_EQ(extractor.latency_s(), latency_s);
    for (int at = 0; at < audio.samples(); at += block) {
      extractor.process(audio.view().slice(at, block), *result);
    }
    EXPECT_THROW(extractor.set_ambience(Ambience::none), SettingsError);
    extractor.finish(*result);
  }
  EXPECT_EQ(results[0].mix, results[1].mix);
  const std::vector<Track>& tracks = results[0].tracks;
  ASSERT_EQ(tracks.size(), 75);
  EXPECT_EQ(tracks[0].info.kind, TrackKind::field);
  EXPECT_EQ(tracks[0].info.group, "crowd");
  EXPECT_EQ(std::ranges::find(tracks, false, &Track::born), tracks.begin() + 1);
  EXPECT_EQ(std::ranges::find(tracks, true, &Track::dies), tracks.end() - 1);
}

}  // namespace
}  // namespace oa::test
