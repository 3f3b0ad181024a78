// Tests the detector's front end: the decimated audio that it analyses, and its estimate of the noise floor.

#include <gtest/gtest.h>

#include <objectaudio/detect/analysis_audio.hpp>
#include <objectaudio/detect/spectrum/noise_floor.hpp>
#include <objectaudio/detect/spectrum/power_spectrum.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/dsp/units.hpp>

#include "support/signals.hpp"

namespace oa::test {
namespace {

TEST(AnalysisAudio, PassesAWhistleUndelayedAndStopsItsAlias) {
  const auto reduce = [](double frequency_hz) {
    AnalysisAudio audio(1, 48000, 0, 1, 48000);
    audio.append(mono_view(sine(frequency_hz, 48000, 24000)));
    const std::span<const float> middle = audio.decimated().view(1200, 1200)[0];
    return std::vector(middle.begin(), middle.end());
  };
  EXPECT_LT(largest_difference(reduce(4000), sine(4000, 12000, 1200)), 0.005);
  EXPECT_LT(db_from_gain(rms_of(reduce(8000)) / rms_of(reduce(4000))), -40);
}

TEST(AudioRings, GiveTheLatestAudioWhereverTheyWrapRound) {
  const AudioBuffer audio = noise(2, 999, 1);
  AudioRing ring(2, -50, 96, 30);
  for (int end = 37; end <= audio.samples(); end += 37) {
    ring.append(audio.view().slice(end - 37, 37));
    const int first = std::max(end - 96, 0);
    ASSERT_EQ(ring.begin(), first - 50);
    std::vector<float> expected(end - first + 20);
    std::ranges::copy(audio[1].subspan(first, end - first), expected.begin() + 10);
    std::vector<float> read(expected.size(), 1);
    ring.read(1, ring.begin() - 10, read);
    ASSERT_EQ(read, expected);
    for (int at = first; at + 30 <= end; ++at) {
      ASSERT_TRUE(std::ranges::equal(ring.view(at - 50, 30)[1], audio[1].subspan(at, 30)));
    }
  }
}

TEST(NoiseFloor, IsTheVarianceOfWhiteNoiseWhateverTheBursts) {
  AudioBuffer audio = noise(1, 24000, 0.01);
  std::ranges::transform(audio[0].subspan(20000, 2000), audio[0].begin() + 20000,
                         [](float sample) { return 100 * sample; });
  PowerSpectrum spectrum(12000);
  NoiseFloor floor(spectrum.bins(), 8);
  std::vector<float> power(spectrum.bins());
  for (int at = 0; at + spectrum.size() <= audio.samples(); at += spectrum.size() / 2) {
    spectrum.measure(audio[0].subspan(at, spectrum.size()), power);
    floor.add(power);
  }
  EXPECT_NEAR(db_from_power(mean_of(floor.power())), -40, 1);
}

}  // namespace
}  // namespace oa::test
