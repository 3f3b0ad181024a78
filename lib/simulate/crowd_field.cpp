#include <objectaudio/simulate/crowd_field.hpp>
#include <objectaudio/simulate/sounds.hpp>
#include <objectaudio/space/harmonics.hpp>

namespace oa {

CrowdField::CrowdField(double level_db, int rate_hz, uint64_t seed, std::vector<Roar> roars)
    : random_(seed), rate_hz_(rate_hz), roars_(std::move(roars)) {
  constexpr int count = 16;
  constexpr double elevation_deg = 15;
  constexpr double lowest_hz = 250;
  for (int index = 0; index < count; ++index) {
    const double azimuth_deg = 360.0 * index / count;
    const double highest_hz = random_.between(900, 1800);
    const bool chanting = azimuth_deg == 90;
    Block& block = blocks_.emplace_back(Block{.low = Biquad::low_pass(highest_hz, rate_hz),
                                              .high = Biquad::high_pass(lowest_hz, rate_hz),
                                              .swell_hz = chanting ? 1.8 : random_.between(0.05, 0.25),
                                              .swell_phase = random_.between(0, 2 * pi)});
    harmonics(unit_vector({azimuth_deg, elevation_deg}), block.gains);
    const double gain = gain_from_db(level_db - full_scale_spl_db + (chanting ? 6 : 0)) *
                        std::sqrt(rate_hz / (2 * (highest_hz - lowest_hz) * count));
    for (float& channel_gain : block.gains) {
      channel_gain *= static_cast<float>(gain);
    }
  }
}

void CrowdField::render(MutableAudioView audio) {
  silence(audio);
  for (int sample = 0; sample < audio.samples; ++sample, ++position_) {
    const double time_s = to_seconds(position_, rate_hz_);
    const double roar = roar_gain(roars_, time_s);
    for (Block& block : blocks_) {
      const double swell = roar * (0.9 + 0.6 * std::sin(2 * pi * block.swell_hz * time_s + block.swell_phase));
      const auto value = static_cast<float>(swell * block.high.process(block.low.process(random_.normal())));
      for (int channel = 0; channel < channels; ++channel) {
        audio[channel][sample] += value * block.gains[channel];
      }
    }
  }
}

}  // namespace oa
