// Tests the SIMD kernels against plain loops on every instruction set that the processor supports. It also tests PCM
// conversion and the flushing of denormals.

#include <bit>
#include <cstring>
#include <numeric>

#include <gtest/gtest.h>

#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/fft_kernels.hpp>
#include <objectaudio/dsp/filters/convolver.hpp>
#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/simd/nonzero.hpp>
#include <objectaudio/dsp/simd/resonator_bank.hpp>
#include <objectaudio/dsp/simd/spectra.hpp>
#include <objectaudio/dsp/units.hpp>

#include "support/signals.hpp"
#include "support/simd_targets.hpp"

namespace oa::test {
namespace {

float plain_dot(std::span<const float> left, std::span<const float> right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0F);
}

void check_kernels() {
  const AudioBuffer audio = noise(2, 1000, 1);
  for (const size_t size : {0, 1, 31, 32, 77}) {
    const std::span<const float> part = audio[0].subspan(3, size);
    EXPECT_NEAR(dot(part, audio[1].first(size)), plain_dot(part, audio[1]), 1e-4);
    EXPECT_EQ(peak(part), std::accumulate(part.begin(), part.end(), 0.0F, [](float largest, float sample) {
                return std::max(largest, std::abs(sample));
              }));
    EXPECT_EQ(index_of_peak(part), std::ranges::max_element(part, {}, square<float>) - part.begin());
  }
  for (const size_t index : {0, 40, 76, 77}) {
    EXPECT_EQ(contains_any(audio[0].first(77), {9, audio[0][index], -9}), index < 77);
    EXPECT_EQ(contains_any(audio[0].first(77), {audio[0][index], 9, 9}), index < 77);
    EXPECT_EQ(contains_any(audio[0].first(77), {9, 9, audio[0][index]}), index < 77);
  }
  for (const auto& [length, step] : {std::pair{16, 1}, {64, 4}, {64, 8}, {48, 3}, {256, 17}}) {
    std::vector<float> output(32);
    filter_and_decimate(&audio[0][1], audio[1].first(length), step, output);
    for (size_t index = 0; index < output.size(); ++index) {
      EXPECT_NEAR(output[index], plain_dot(audio[1].first(length), audio[0].subspan(1 + index * step)), 1e-4);
    }
  }
}

/// Checks the three mixing kernels against a plain loop. The output with index 2, if there is one, has only zero gains.
void check_mixing(int outputs, bool ramped, Write write) {
  constexpr int samples = 311;
  const AudioBuffer audio = noise(2, samples, 1);
  AudioBuffer gains = noise(2, 2 * outputs, 0.1, 2);
  for (int cell = 0; cell < 2 * outputs; ++cell) {
    gains[0][cell] *= cell % outputs == 2 ? 0 : 1;
    gains[1][cell] *= cell % outputs == 2 || !ramped ? 0 : 0.01F;
  }
  const AudioBuffer before = noise(outputs, samples, 1, 3);
  AudioBuffer together = before;
  AudioBuffer gathered = before;
  AudioBuffer singly = write == Write::add ? before : AudioBuffer(outputs, samples);
  AudioBuffer expected = singly;
  mix_matrix(std::array{audio[0].data(), audio[1].data()}, gains[0], gains[1].first(ramped ? 2 * outputs : 0), write,
             together.view());
  for (int output = 0; output < outputs; ++output) {
    std::vector<RampedInput> ramps;
    for (int input = 0; input < 2; ++input) {
      const float gain = gains[0][input * outputs + output];
      const float slope = gains[1][input * outputs + output];
      ramps.push_back({audio[input].data(), gain, slope});
      add_ramped(audio[input], gain, gain + slope * samples, singly[output]);
      for (int index = 0; index < samples; ++index) {
        expected[output][index] += (gain + slope * static_cast<float>(index)) * audio[input][index];
      }
    }
    mix_ramps(ramps, write, gathered[output]);
  }
  for (const AudioBuffer* result : {&together, &gathered, &singly}) {
    EXPECT_LT(largest_difference(result->all(), expected.all()), 1e-5) << outputs;
  }
}

void check_interleaving(int channels, SampleFormat format) {
  constexpr int samples = 135;
  const AudioBuffer audio = noise(channels, samples, 0.3);
  const int size = bytes_per_sample(format);
  std::vector<std::byte> stored(audio.all().size() * size);
  interleave(audio.view(), format, stored.data());
  AudioBuffer read(channels, samples);
  deinterleave(stored.data(), format, read.view());
  for (int index = 0; index < channels * samples; ++index) {
    const std::byte* at = &stored[static_cast<size_t>(index) * size];
    int32_t bits = 0;
    std::memcpy(std::as_writable_bytes(std::span(&bits, 1)).last(size).data(), at, size);
    const float plain = format == SampleFormat::f32 ? std::bit_cast<float>(bits) : static_cast<float>(bits) * 0x1p-31F;
    ASSERT_EQ(read[index % channels][index / channels], plain);
    ASSERT_NEAR(std::clamp(plain, -1.0F, 1.0F), std::clamp(audio[index % channels][index / channels], -1.0F, 1.0F),
                0x1p-15);
  }
}

/// Checks a real FFT against the definition of the transform, and its inverse against the signal.
void check_real_fft(int size) {
  const AudioBuffer audio = noise(1, size, 1);
  RealFft fft(size);
  std::ranges::copy(audio[0], fft.signal().begin());
  fft.forward();
  std::vector<Complex> squares(fft.spectrum().size());
  multiply_spectra(fft.spectrum(), fft.spectrum(), squares);
  for (int bin = 0; bin <= size / 2; ++bin) {
    std::complex<double> sum;
    for (int index = 0; index < size; ++index) {
      sum += std::polar(1.0, -2 * pi * bin * index / size) * double{audio[0][index]};
    }
    ASSERT_LT(std::abs(fft.spectrum()[bin] - Complex(sum)), 2e-5) << size << " " << bin;
    ASSERT_LT(std::abs(squares[bin] - Complex(sum * sum)), 1e-3) << size << " " << bin;
  }
  fft.inverse();
  apply_ramp(fft.signal(), 1.0F / static_cast<float>(size), 1.0F / static_cast<float>(size));
  EXPECT_LT(largest_difference(fft.signal(), audio[0]), 2e-6) << size;
}

/// Checks the resonators against their difference equation, for an odd number of channels and blocks of two lengths.
void check_resonators() {
  constexpr int powers_each = 90;
  const AudioBuffer audio = noise(3, powers_each * ResonatorBank::hop, 1);
  ResonatorBank bank;
  bank.gain.fill(0.1F);
  bank.damping.fill(0.8F);
  bank.energy_scale.fill(2);
  for (size_t band = 0; band < bank.gain.size(); ++band) {
    bank.twice_cosine[band] = 1.9F - 0.4F * static_cast<float>(band);
    bank.feedback[band] = 0.9F * bank.twice_cosine[band];
  }
  std::vector<ResonatorBank::State> states(3);
  std::vector<ResonatorBank::Bands> powers(size_t{3} * powers_each);
  for (const auto& [first, count] : {std::pair{0, 1}, {1, powers_each - 1}}) {
    bank.filter(audio.view().slice(first * ResonatorBank::hop, count * ResonatorBank::hop), states,
                {&powers[first], 3, count, powers_each});
  }
  for (int channel = 0; channel < 3; ++channel) {
    for (size_t band = 0; band < bank.gain.size(); ++band) {
      std::vector<double> y(2);
      y.insert(y.end(), audio[channel].begin(), audio[channel].end());
      for (int resonator = 0; resonator < 2; ++resonator) {
        const std::vector<double> x = y;
        for (size_t n = 2; n < x.size(); ++n) {
          y[n] = bank.gain[band] * (x[n] - x[n - 2]) + bank.feedback[band] * y[n - 1] - bank.damping[band] * y[n - 2];
        }
      }
      for (int index = 0; index < powers_each; ++index) {
        const int n = (index + 1) * ResonatorBank::hop + 1;
        ASSERT_NEAR(powers[channel * powers_each + index][band],
                    2 * (square(y[n]) + square(y[n - 1]) - bank.twice_cosine[band] * y[n] * y[n - 1]), 1e-5);
      }
    }
  }
}

void check_convolver() {
  constexpr int block = 32;
  AudioBuffer audio = noise(2, 703, 1);
  silence(audio.view().slice(200, 300));
  const AudioBuffer taps = noise(2, 100, 0.1, 2);
  Convolver convolver(2, 1, std::array<Convolver::Path, 2>{{{0, 0, taps[0]}, {1, 0, taps[1]}}}, block);
  AudioBuffer output(1, audio.samples());
  for (int at = 0; at < audio.samples(); at += 19) {
    convolver.process(audio.view().slice(at, 19), output.view().slice(at, 19));
  }
  std::vector<float> expected(audio.samples());
  for (int index = block; index < audio.samples(); ++index) {
    for (int tap = 0; tap < taps.samples() && tap <= index - block; ++tap) {
      expected[index] += taps[0][tap] * audio[0][index - block - tap] + taps[1][tap] * audio[1][index - block - tap];
    }
  }
  EXPECT_LT(largest_difference(output[0], expected), 1e-4);
}

void check_nonzero() {
  std::vector<float> values(149);
  std::vector<float> others(values.size());
  values[0] = values[63] = values[148] = -1e-30F;
  values[17] = std::nanf("");
  values[18] = -0.0F;
  others[63] = others[64] = others[145] = 2;
  std::vector<int> visited;
  for_each_nonzero(values, others, [&](int index) { visited.push_back(index); });
  EXPECT_EQ(visited, (std::vector{0, 17, 63, 64, 145, 148}));
}

void check_spectrum_product() {
  const AudioBuffer parts = noise(4, 21, 1);
  std::vector<Complex> spectrum;
  std::vector<Complex> response;
  for (int bin = 0; bin < parts.samples(); ++bin) {
    spectrum.emplace_back(parts[0][bin], parts[1][bin]);
    response.emplace_back(parts[2][bin], parts[3][bin]);
  }
  std::vector<Complex> product = spectrum;
  multiply_spectrum(product, response);
  for (size_t bin = 0; bin < product.size(); ++bin) {
    EXPECT_LT(std::abs(product[bin] - spectrum[bin] * response[bin]), 1e-5) << bin;
  }
}

TEST(Kernels, AgreeWithPlainCodeOnEveryTarget) {
  on_every_target([] {
    check_kernels();
    for (const int channels : {1, 2, 4, 7, 8, 9, 15, 70}) {
      for (const bool ramped : {false, true}) {
        check_mixing(channels, ramped, Write::add);
        check_mixing(channels, ramped, Write::replace);
      }
      for (const auto format : {SampleFormat::s16, SampleFormat::s24, SampleFormat::s32, SampleFormat::f32}) {
        check_interleaving(channels, format);
      }
    }
    for (const int size : {1, 2, 6, 20, 45, 96, 256, 330}) {
      check_real_fft(size);
    }
    check_resonators();
    check_convolver();
    check_nonzero();
    check_spectrum_product();
  });
}

#ifdef __SSE__
TEST(Denormals, AreZeroOnlyWhileFlushed) {
  const std::vector<float> tiny(1, 1e-20F);
  {
    const FlushedDenormals flushed;
    EXPECT_EQ(std::bit_cast<int32_t>(energy(tiny)), 0);
  }
  EXPECT_GT(energy(tiny), 0);
}
#endif

TEST(Pcm, TwentyFourBitsAreLittleEndianAndSigned) {
  constexpr std::array<uint8_t, 12> stored = {0x00, 0x00, 0x80, 0xFF, 0xFF, 0x7F, 0xFF, 0xFF, 0xFF, 0x00, 0x00, 0x40};
  AudioBuffer audio(2, 2);
  deinterleave(std::as_bytes(std::span(stored)).data(), SampleFormat::s24, audio.view());
  EXPECT_EQ(audio[0][0], -1);
  EXPECT_EQ(audio[1][0], 1 - 0x1p-23F);
  EXPECT_EQ(audio[0][1], -0x1p-23F);
  EXPECT_EQ(audio[1][1], 0.5);
}

TEST(Pcm, IntegersClipAndLoseNaN) {
  const std::vector<float> samples = {2, -2, std::nanf(""), 0.25};
  std::array<int16_t, 4> stored{};
  interleave(mono_view(samples), SampleFormat::s16, std::as_writable_bytes(std::span(stored)).data());
  EXPECT_EQ(stored, (std::array<int16_t, 4>{32767, -32768, 0, 8192}));
}

TEST(Pcm, IntegersRoundHalvesAwayFromZeroInEveryChannelAndPosition) {
  for (const SampleFormat format : {SampleFormat::s16, SampleFormat::s24}) {
    const int size = bytes_per_sample(format);
    const auto top = static_cast<float>(1 << (8 * size - 1));
    // Each is a sample and the integer that it must become.
    const std::vector<std::array<float, 2>> cases = {{0.5, 1},
                                                     {-0.5, -1},
                                                     {std::nextafter(0.5F, 0.0F), 0},
                                                     {2.5, 3},
                                                     {top - 2.5F, top - 2},
                                                     {top, top - 1},
                                                     {-2 * top, -top},
                                                     {INFINITY, top - 1},
                                                     {std::nanf(""), 0},
                                                     {-258.25, -258},
                                                     {top - 3, top - 3}};
    for (const int channels : {1, 2, 4, 7}) {
      AudioBuffer audio(channels, 70);
      const auto case_at = [&](int index) { return cases[index % cases.size()]; };
      for (int index = 0; index < channels * audio.samples(); ++index) {
        audio[index % channels][index / channels] = case_at(index)[0] / top;
      }
      std::vector<std::byte> stored(static_cast<size_t>(channels) * audio.samples() * size);
      interleave(audio.view(), format, stored.data());
      deinterleave(stored.data(), format, audio.view());
      for (int index = 0; index < channels * audio.samples(); ++index) {
        ASSERT_EQ(audio[index % channels][index / channels] * top, case_at(index)[1]) << channels << " at " << index;
      }
    }
  }
}

}  // namespace
}  // namespace oa::test
