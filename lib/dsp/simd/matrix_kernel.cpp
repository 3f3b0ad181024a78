// The SIMD kernel of `mix_matrix` (see mixing.hpp): a register-blocked matrix product, with constant or ramped gains.
// The outputs are divided into strips of a few channels, and each strip into tiles that fit in the vector registers.

#include <algorithm>
#include <array>

#include <objectaudio/dsp/simd/mixing.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/dsp/simd/matrix_kernel.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/simd/lanes.hpp>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
/// The number of vector registers that tiles are sized for: 32 with AVX-512, and otherwise 16.
constexpr int registers = lanes >= 16 ? 32 : 16;
/// The length of a tile with ramped gains, in vectors.
constexpr int ramp_vectors = 5;
/// The most output channels of such a tile. Each needs registers for its sums, its gain and its step.
constexpr int max_ramp_width = (registers - 1) / (ramp_vectors + 2);
/// The most output channels that a mix with ramped gains may have: four times the channels of the largest layout.
constexpr size_t max_ramped_outputs = 2048;
/// The length of a block, in vectors. A block of every input stays in the L1 cache while all the outputs are computed.
constexpr int steady_block_vectors = 12;
constexpr int ramp_block_vectors = ramp_vectors;

struct Mix {
  std::span<const float* const> inputs;
  const float* gains;
  const float* steps;  ///< The change of each gain over one vector of samples; null if all gains are constant.
  Write write;
  MutableAudioView output;
};

template <int Outputs, int Vectors, int Lanes>
using Tile = std::array<hn::Vec<Floats<Lanes>>, size_t{Outputs} * Vectors>;

template <int Outputs, int Vectors, int Lanes>
HWY_INLINE void add_steady(const float* input, const float* gains, Tile<Outputs, Vectors, Lanes>& sums) {
  constexpr Floats<Lanes> floats;
  Tile<1, Vectors, Lanes> samples;
#pragma GCC unroll 32
  for (int vector = 0; vector < Vectors; ++vector) {
    samples[vector] = hn::LoadU(floats, input + ptrdiff_t{vector} * Lanes);
  }
#pragma GCC unroll 32
  for (int cell = 0; cell < Outputs * Vectors; ++cell) {
    sums[cell] = hn::MulAdd(hn::Set(floats, gains[cell / Vectors]), samples[cell % Vectors], sums[cell]);
  }
}

/// Accumulates one input into a tile, with ramped gains. The gains advance from vector to vector by addition, which
/// many processors run in parallel with the multiply-adds.
template <int Outputs, int Vectors, int Lanes>
HWY_INLINE void add_ramps(const float* input, const float* gains, const float* gain_steps,
                          hn::Vec<Floats<Lanes>> elapsed_vectors, Tile<Outputs, Vectors, Lanes>& sums) {
  constexpr Floats<Lanes> floats;
  Tile<Outputs, 1, Lanes> now;
  Tile<Outputs, 1, Lanes> steps;
#pragma GCC unroll 32
  for (int output = 0; output < Outputs; ++output) {
    steps[output] = hn::Set(floats, gain_steps[output]);
    now[output] = hn::MulAdd(steps[output], elapsed_vectors, hn::Set(floats, gains[output]));
  }
#pragma GCC unroll 32
  for (int vector = 0; vector < Vectors; ++vector) {
    const auto samples = hn::LoadU(floats, input + ptrdiff_t{vector} * Lanes);
#pragma GCC unroll 32
    for (int output = 0; output < Outputs; ++output) {
      sums[output * Vectors + vector] = hn::MulAdd(now[output], samples, sums[output * Vectors + vector]);
      now[output] = hn::Add(now[output], steps[output]);
    }
  }
}

/// Computes one tile of `Outputs` channels by `Vectors` vectors. Its sums stay in registers while every input is added.
template <int Outputs, int Vectors, int Lanes, bool Ramped>
HWY_INLINE void mix_tile(const Mix& mix, int first_output, int sample) {
  constexpr Floats<Lanes> floats;
  Tile<Outputs, Vectors, Lanes> sums;
#pragma GCC unroll 32
  for (auto& sum : sums) {
    sum = hn::Zero(floats);
  }
  const auto elapsed_vectors =
      hn::Mul(hn::Add(hn::Iota(floats, 0), hn::Set(floats, static_cast<float>(sample))), hn::Set(floats, 1.0F / lanes));
  ptrdiff_t row = first_output;
  for (const float* input : mix.inputs) {
    if constexpr (Ramped) {
      add_ramps<Outputs, Vectors, Lanes>(input + sample, mix.gains + row, mix.steps + row, elapsed_vectors, sums);
    } else {
      add_steady<Outputs, Vectors, Lanes>(input + sample, mix.gains + row, sums);
    }
    row += mix.output.channels;
  }
  const MutableAudioView output = mix.output;
  const bool adds = mix.write == Write::add;
#pragma GCC unroll 32
  for (int cell = 0; cell < Outputs * Vectors; ++cell) {
    const int at = sample + cell % Vectors * Lanes;
    float* destination = output.data + (first_output + cell / Vectors) * output.stride + at;
    hn::StoreU(adds ? hn::Add(sums[cell], hn::LoadU(floats, destination)) : sums[cell], floats, destination);
  }
}

template <int Outputs, bool Ramped>
HWY_NOINLINE void mix_strip(const Mix& mix, int first_output, int sample, int end) {
  constexpr int max_vectors = (registers - 1) / (Outputs + 1);
  constexpr int steady_vectors = max_vectors >= 6 ? 6 : std::min(max_vectors, 4);
  constexpr int vectors = Ramped ? ramp_vectors : steady_vectors;
  for (; sample + vectors * lanes <= end; sample += vectors * lanes) {
    mix_tile<Outputs, vectors, lanes, Ramped>(mix, first_output, sample);
  }
  for (; sample + lanes <= end; sample += lanes) {
    mix_tile<Outputs, 1, lanes, Ramped>(mix, first_output, sample);
  }
  for (; sample < end; ++sample) {
    mix_tile<Outputs, 1, 1, Ramped>(mix, first_output, sample);
  }
}

struct Strip {
  void (*mix)(const Mix&, int, int, int);
  int first_output;
};

bool has_nonzero_gain(const Mix& mix, int output) {
  for (size_t cell = output; cell < mix.inputs.size() * mix.output.channels; cell += mix.output.channels) {
    if (mix.gains[cell] != 0 || (mix.steps != nullptr && mix.steps[cell] != 0)) {
      return true;
    }
  }
  return false;
}

/// Divides the channels from `output` to `end` into strips of near-equal width, and returns the number of strips. A
/// channel whose gains are all 0, such as an LFE, gets no strip, and is silenced here if the mix replaces the output.
size_t plan_strips(const Mix& mix, int output, int end, std::span<Strip> strips) {
  static constexpr std::array steady = {mix_strip<1, false>, mix_strip<2, false>, mix_strip<3, false>,
                                        mix_strip<4, false>, mix_strip<5, false>, mix_strip<6, false>};
  static constexpr std::array ramped = {mix_strip<1, true>, mix_strip<2, true>,
                                        mix_strip<std::min(3, max_ramp_width), true>, mix_strip<max_ramp_width, true>};
  const int max_width = mix.steps != nullptr ? max_ramp_width : static_cast<int>(steady.size());
  size_t count = 0;
  for (; output < end; ++output) {
    int run = 0;
    while (output + run < end && has_nonzero_gain(mix, output + run)) {
      ++run;
    }
    for (int parts = (run + max_width - 1) / max_width; parts > 0; --parts) {
      const int width = run / parts;
      strips[count++] = {mix.steps != nullptr ? ramped[width - 1] : steady[width - 1], output};
      output += width;
      run -= width;
    }
    if (output < end && mix.write == Write::replace) {
      silence(mix.output.select(output, 1));
    }
  }
  return count;
}

void mix_all(const Mix& mix) {
  constexpr int max_outputs_per_pass = 32;
  const MutableAudioView output = mix.output;
  const int block = lanes * (mix.steps != nullptr ? ramp_block_vectors : steady_block_vectors);
  std::array<Strip, max_outputs_per_pass> strips{};
  for (int first = 0; first < output.channels; first += max_outputs_per_pass) {
    const size_t count = plan_strips(mix, first, std::min(first + max_outputs_per_pass, output.channels), strips);
    for (int sample = 0; sample < output.samples; sample += block) {
      for (const Strip& strip : std::span(strips).first(count)) {
        strip.mix(mix, strip.first_output, sample, std::min(sample + block, output.samples));
      }
    }
  }
}

void matrix_kernel(std::span<const float* const> inputs, const float* gains, const float* slopes, Write write,
                   MutableAudioView output) {
  if (slopes == nullptr || inputs.empty() || output.channels == 0) {
    mix_all({inputs, gains, nullptr, write, output});
    return;
  }
  std::array<float, max_ramped_outputs> steps;
  const size_t row = output.channels;
  for (size_t first = 0; first < inputs.size(); first += steps.size() / row) {
    const auto batch = inputs.subspan(first, std::min(steps.size() / row, inputs.size() - first));
    std::transform(slopes + first * row, slopes + (first + batch.size()) * row, steps.begin(),
                   [](float slope) { return slope * lanes; });
    mix_all({batch, gains + first * row, steps.data(), first == 0 ? write : Write::add, output});
  }
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(matrix_kernel);

void mix_matrix(std::span<const float* const> inputs, std::span<const float> gains, std::span<const float> slopes,
                Write write, MutableAudioView output) {
  HWY_DYNAMIC_DISPATCH(matrix_kernel)(inputs, gains.data(), slopes.empty() ? nullptr : slopes.data(), write, output);
}

void mix_matrix(AudioView input, std::span<const float> gains, Write write, MutableAudioView output) {
  constexpr int batch = 64;
  std::array<const float*, batch> channels{};
  for (int first = 0; first < std::max(input.channels, 1); first += batch) {
    const int count = std::min(batch, input.channels - first);
    for (int channel = 0; channel < count; ++channel) {
      channels[channel] = input[first + channel].data();
    }
    mix_matrix(std::span(channels).first(count), gains.subspan(static_cast<size_t>(first) * output.channels), {},
               first == 0 ? write : Write::add, output);
  }
}

}  // namespace oa
#endif
