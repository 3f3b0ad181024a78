#include <array>

#include <objectaudio/dsp/biquad.hpp>
#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/mixing.hpp>
#include <objectaudio/dsp/random.hpp>
#include <objectaudio/simulate/sounds.hpp>

namespace oa {
namespace {

using Kind = SimulatedSound::Kind;

struct Resonance {
  double frequency_hz = 0;
  double decay_s = 0;
  double gain = 0;
};

void add_resonance(const Resonance& mode, int rate_hz, std::span<float> sound) {
  for (size_t index = 0; index < sound.size(); ++index) {
    const double time_s = static_cast<double>(index) / rate_hz;
    sound[index] += static_cast<float>(mode.gain * std::exp(-time_s / mode.decay_s) *
                                       std::sin(2 * pi * mode.frequency_hz * time_s));
  }
}

void add_burst(double decay_s, double gain, int rate_hz, Random& random, std::span<float> sound) {
  Biquad colour = Biquad::low_pass(4000, rate_hz);
  for (size_t index = 0; index < sound.size(); ++index) {
    sound[index] += static_cast<float>(
        colour.process(gain * std::exp(-static_cast<double>(index) / (decay_s * rate_hz)) * random.normal()));
  }
}

/// The thump of the skin, the ring of the air inside, and the slap of the boot.
void make_kick(int rate_hz, Random& random, std::span<float> sound) {
  const double thump_hz = random.between(95, 170);
  for (const Resonance& mode :
       {Resonance{thump_hz, 0.012, 1}, {2.2 * thump_hz, 0.008, 0.6}, {random.between(1000, 1100), 0.015, 0.04}}) {
    add_resonance(mode, rate_hz, sound);
  }
  add_burst(0.002, 1, rate_hz, random, sound);
}

void make_drum(int rate_hz, Random& random, std::span<float> sound) {
  const double lowest_hz = random.between(65, 90);
  // The first modes of a round membrane.
  for (const double ratio : {1.0, 1.59, 2.14, 2.3}) {
    add_resonance({ratio * lowest_hz, 0.025 / ratio, 1 / ratio}, rate_hz, sound);
  }
  add_burst(0.003, 0.4, rate_hz, random, sound);
}

void make_impact(int rate_hz, Random& random, std::span<float> sound) {
  add_resonance({random.between(900, 1500), 0.004, 0.6}, rate_hz, sound);
  add_burst(0.003, 3, rate_hz, random, sound);
}

/// The pea goes round, not quite evenly, and each time bends and chokes the tone.
void make_whistle(int rate_hz, Random& random, std::span<float> sound) {
  const double tone_hz = random.between(2600, 3500);
  const double trill_hz = random.between(28, 45);
  const double wander_hz = random.between(4, 9);
  double phase = 0;
  for (size_t index = 0; index < sound.size(); ++index) {
    const double time_s = static_cast<double>(index) / rate_hz;
    const double pea = std::sin(2 * pi * trill_hz * time_s + std::sin(2 * pi * wander_hz * time_s));
    phase += 2 * pi * (tone_hz * (1 - 0.04 * std::exp(-time_s / 0.02)) + 70 * pea) / rate_hz;
    sound[index] = static_cast<float>(raised_cosine(time_s / 0.012) * (1 + 0.35 * pea) *
                                      (std::sin(phase) + 0.05 * std::sin(2 * phase)));
  }
}

/// An open vowel, on a pitch that rises and falls.
void make_voice(int rate_hz, Random& random, std::span<float> sound) {
  const double pitch_hz = random.between(230, 340);
  const std::array formants_hz = {random.between(650, 850), random.between(1150, 1500), 2600.0};
  for (int harmonic = 1; harmonic * pitch_hz < 3200; ++harmonic) {
    double gain = 0;
    for (const double formant_hz : formants_hz) {
      gain += 700 / formant_hz / std::hypot(1.0, (harmonic * pitch_hz - formant_hz) / 110);
    }
    double phase = random.between(0, 2 * pi);
    for (size_t index = 0; index < sound.size(); ++index) {
      const double progress = static_cast<double>(index) / static_cast<double>(sound.size());
      phase += 2 * pi * harmonic * pitch_hz * (0.85 + 0.8 * progress * (1 - progress)) / rate_hz;
      sound[index] +=
          static_cast<float>(gain * raised_cosine(static_cast<double>(index) / (0.02 * rate_hz)) * std::sin(phase));
    }
  }
}

}  // namespace

std::string_view name_of(Kind kind) {
  return std::array{"kick", "whistle", "voice", "impact", "drum", "fan whistle"}[static_cast<size_t>(kind)];
}

std::vector<float> synthesise(const SimulatedSound& sound, int rate_hz, double highest_hz) {
  Random random(sound.seed);
  std::vector<float> samples(std::max<int64_t>(to_samples(sound.duration_s, rate_hz), 1));
  std::array{
      make_kick, make_whistle, make_voice, make_impact, make_drum, make_whistle}[static_cast<size_t>(sound.kind)](
      rate_hz, random, samples);
  // A Butterworth filter of order 8.
  for (const double q : {0.5098, 0.6013, 0.9, 2.5629}) {
    Biquad::low_pass(highest_hz, rate_hz, q).process(samples);
  }
  const bool held = sound.kind == Kind::whistle || sound.kind == Kind::voice || sound.kind == Kind::fan_whistle;
  const auto measured =
      std::span(samples).first(held ? samples.size() : std::min<size_t>(samples.size(), rate_hz / 50));
  const double rms = std::sqrt(energy(measured) / static_cast<double>(measured.size()));
  const auto gain = static_cast<float>(rms > 0 ? gain_from_db(sound.level_db - full_scale_spl_db) / rms : 0);
  apply_ramp(samples, gain, gain);
  apply_ramp(std::span(samples).last(std::min<size_t>(samples.size(), rate_hz / 50)), 1, 0);
  return samples;
}

}  // namespace oa
