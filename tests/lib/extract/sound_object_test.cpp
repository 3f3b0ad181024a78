// Tests the audio of extracted sound objects: timing, level, fades, the gain in SNR from combining microphones, and the
// enhancement of attacks.

#include <gtest/gtest.h>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>

#include "support/extraction.hpp"

namespace oa::test {
namespace {

/// Returns the SNR of `sound` within `audio`, from their highest correlation within 400 samples of `time_s`.
double best_lag_snr_db(std::span<const float> audio, double time_s, std::span<const float> sound) {
  double best = 0;
  for (int lag = -400; lag <= 400; ++lag) {
    best = std::max(best, correlation(audio.subspan(to_samples(time_s, 48000) + lag, sound.size()), sound));
  }
  return db_from_power(square(best) / (1 - square(best)));
}

TEST(Objects, AKickPlaysWhenItWasMadeAtTheViewpointsLevel) {
  const SimulatedSound kick = kick_at(1, -20, 15);
  const Extraction found(record(open_field(), {kick}, 2));
  const std::vector<float> source = synthesise(kick, 48000, 12000);
  EXPECT_GT(best_lag_snr_db(found.mix, 1, source), 15);
  const double expected = rms_of(source) / distance(kick.place_m, {0, -48, 10});
  EXPECT_NEAR(db_from_gain(rms_of(std::span(found.mix).subspan(47800, source.size())) / expected), 0, 1.5);
}

TEST(Objects, FadeInAndOutWithoutAClick) {
  for (const SimulatedSound& sound : {kick_at(1, 0, 0, 102), whistle_at(1, 0, 0)}) {
    const std::vector<float> mix = Extraction(record(stadium(), {sound}, 2.5)).mix;
    const auto sounding = [](float sample) { return sample != 0; };
    const auto first = std::ranges::find_if(mix, sounding);
    const auto last = std::find_if(mix.rbegin(), mix.rend(), sounding).base();
    ASSERT_LT(first, last);
    EXPECT_LT(peak({first, first + 24}), 0.005 * peak(mix));
    EXPECT_LT(peak({last - 24, last}), 0.005 * peak(mix));
  }
}

TEST(Objects, AWhistleLastsAsLongAsItWasBlown) {
  const Extraction found(record(stadium(), {whistle_at(1, -30, 20, 2.5)}, 5));
  ASSERT_EQ(found.events.size(), 1);
  EXPECT_NEAR(to_seconds(found.events[0].duration_samples.value_or(0), 48000), 2.5, 0.06);
  const auto level = [&](size_t first) { return rms_of(std::span(found.mix).subspan(first, 9600)); };
  EXPECT_NEAR(db_from_gain(level(150000) / level(55000)), 0, 3);
}

TEST(Objects, AWhistleThatSwellsIsStillOneAndTwoBlastsAreTwo) {
  SimulatedSound soft = whistle_at(1, -30, 20, 1.2);
  SimulatedSound loud = soft;
  soft.level_db = 100;
  loud.time_s = 1.5;
  loud.duration_s = 0.7;
  EXPECT_EQ(Extraction(record(open_field(), {soft, loud}, 3.5)).events.size(), 1);
  soft = loud;
  soft.time_s = 1;
  soft.duration_s = 0.25;
  EXPECT_EQ(Extraction(record(open_field(), {soft, loud}, 3.5)).events.size(), 2);
}

TEST(Objects, AWhistleKeepsItsTonesAndLeavesTheCrowdBehind) {
  SimulatedSound first = whistle_at(1, -20, 20, 0.3);
  first.whistle.lowest_hz = 3000;
  SimulatedSound second = first;
  second.time_s = 1.5;
  const AudioBuffer clean = record(open_field(), {first, second}, 2.5);
  AudioBuffer noisy = clean;
  constexpr double hiss_rms = 0.003;
  add_scaled(noise(noisy.channels(), noisy.samples(), hiss_rms).all(), 1, noisy.all());
  const Extraction quiet(clean);
  const Extraction found(noisy);
  ASSERT_EQ(found.events.size(), 2);
  // The second blast must not lose its tones for having the first just before it.
  for (const double from_s : {1.05, 1.55}) {
    EXPECT_NEAR(band_db(found.mix, from_s, 0.2, 2700, 3300), band_db(quiet.mix, from_s, 0.2, 2700, 3300), 1);
    // The microphone is about a quarter as far from the whistle as the viewpoint, so its hiss would be 12 dB down.
    EXPECT_LT(band_db(found.mix, from_s, 0.2, 13000, 20000), band_db(noisy[0], from_s, 0.2, 13000, 20000) - 12 - 20);
  }
}

TEST(Objects, AKickIsCleanerThanAtTheBestMicrophone) {
  const SimulatedSound kick = kick_at(1, 5, 2, 102);
  const AudioBuffer audio = record(open_field(68), {kick}, 2);
  const std::vector<float> source = synthesise(kick, 48000, 12000);
  const std::span<const float> attack = std::span(source).first(2000);
  double best_db = -100;
  for (int channel = 0; channel < 12; ++channel) {
    const double arrival_s =
        1 + distance(kick.place_m, football_rig().microphones[channel].place_m) / speed_of_sound_m_s(18);
    best_db = std::max(best_db, best_lag_snr_db(audio[channel], arrival_s, attack));
  }
  EXPECT_GT(best_lag_snr_db(Extraction(audio).mix, 1, attack), best_db + 6);
}

TEST(Objects, FourEqualMicrophonesCombineToSixDecibelsLessNoise) {
  AudioBuffer sound = noise(1, 1800, 0.1, 50);
  AudioBuffer audio = noise(4, 30000, 0.01);
  AudioRing ring(4, 0, audio.samples(), 0);
  std::vector<Combiner::Source> sources;
  for (int channel = 0; channel < 4; ++channel) {
    sources.push_back({channel, 12000 + 1000 * channel});
    add_scaled(sound[0], channel == 2 ? -1 : 1, audio[channel].subspan(sources.back().onset));
  }
  ring.append(audio.view());
  std::vector<float> result(1800);
  Combiner(48000, 0, 1800).combine(ring, sources, result);
  add_scaled(sound[0], -1, result);
  EXPECT_NEAR(db_from_gain(rms_of(result) / 0.01), -6, 1.2);
}

TEST(Objects, EnhanceRaisesTheAttackAndNotTheDecay) {
  const AudioBuffer audio = record(open_field(), {kick_at(1, -20, 15)}, 2);
  const std::vector<float> plain = Extraction(audio).mix;
  const std::vector<float> enhanced = Extraction(audio, {.controls = {.enhance = true}}).mix;
  const auto gain_db = [&](size_t first, size_t size) {
    return db_from_gain(rms_of(std::span(enhanced).subspan(first, size)) /
                        rms_of(std::span(plain).subspan(first, size)));
  };
  EXPECT_GT(gain_db(47800, 500), 3);
  EXPECT_NEAR(gain_db(49400, 1000), 0, 0.3);
}

}  // namespace
}  // namespace oa::test
