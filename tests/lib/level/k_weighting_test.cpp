// Tests the K-weighting filter against the response of the coefficients that ITU-R BS.1770 tabulates for 48 kHz.

#include <complex>

#include <gtest/gtest.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/level/k_weighting.hpp>

namespace oa::test {
namespace {

double tabulated_weighting_db(double frequency_hz) {
  const std::complex<double> z = std::polar(1.0, -2 * pi * frequency_hz / 48000);
  const auto shelf = (1.53512485958697 - 2.69169618940638 * z + 1.19839281085285 * z * z) /
                     (1.0 - 1.69065929318241 * z + 0.73248077421585 * z * z);
  const auto high_pass = (1.0 - z) * (1.0 - z) / (1.0 - 1.99004745483398 * z + 0.99007225036621 * z * z);
  return db_from_gain(std::abs(shelf * high_pass));
}

std::vector<float> second_of_tone(double frequency_hz, int rate_hz) {
  std::vector<float> samples(rate_hz);
  for (int index = 0; index < rate_hz; ++index) {
    samples[index] = static_cast<float>(std::sin(2 * pi * frequency_hz * index / rate_hz));
  }
  return samples;
}

TEST(KWeighting, HasTheTabulatedResponseAtEveryRateAndInBothChannels) {
  for (const int rate_hz : {32000, 44100, 48000, 96000, 192000}) {
    for (const KWeighting::Pair tones_hz : {KWeighting::Pair{20, 1000}, {2000, 60}, {12000, 4000}}) {
      const std::array tones = {second_of_tone(tones_hz[0], rate_hz), second_of_tone(tones_hz[1], rate_hz)};
      KWeighting filter(rate_hz);
      filter.process(tones[0], tones[1]);
      filter.pop_energies();
      filter.process(tones[0], tones[1]);
      const KWeighting::Pair energies = filter.pop_energies();
      for (const int side : {0, 1}) {
        EXPECT_NEAR(db_from_power(2 * energies[side] / rate_hz), tabulated_weighting_db(tones_hz[side]),
                    rate_hz == 48000 ? 1e-5 : 0.05)
            << tones_hz[side] << " Hz at " << rate_hz;
      }
    }
  }
}

TEST(KWeighting, GivesTheSameEnergyHoweverTheInputIsCut) {
  std::vector<float> burst = second_of_tone(50, 48000);
  std::ranges::fill(std::span(burst).first(1000), 0.0F);
  std::ranges::fill(std::span(burst).subspan(5100), 0.0F);
  KWeighting whole(48000);
  KWeighting cut(48000);
  whole.process(burst, burst);
  for (std::span<const float> rest = burst; !rest.empty(); rest = rest.subspan(75)) {
    cut.process(rest.first(75), rest.first(75));
  }
  EXPECT_EQ(cut.pop_energies(), whole.pop_energies());
}

}  // namespace
}  // namespace oa::test
