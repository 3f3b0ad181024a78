#include <algorithm>
#include <array>

#include <objectaudio/dsp/mixing.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/dsp/matrix_kernel.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/lanes.hpp>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
constexpr int registers = lanes >= 16 ? 32 : 16;
constexpr int most_sums = 6;
/// The inputs of this many vectors stay in the nearest cache while all the outputs are made.
constexpr int block_vectors = 12;

struct Mix {
  std::span<const float* const> inputs;
  const float* gains;
  const float* slopes;
  Write write;
  MutableAudioView output;
};

/// A tile of the output stays in registers while all the inputs pass. The slopes have sums of their own, so that the
/// time comes in only once.
template <int Outputs, int Vectors, int Lanes, bool Ramped>
HWY_INLINE void mix_tile(const Mix& mix, int first_output, int sample) {
  constexpr Floats<Lanes> floats;
  constexpr int cells = Outputs * Vectors;
  std::array<hn::Vec<Floats<Lanes>>, size_t{cells} * (Ramped ? 2 : 1)> sums;
#pragma GCC unroll 32
  for (auto& sum : sums) {
    sum = hn::Zero(floats);
  }
  ptrdiff_t row = first_output;
  for (const float* input : mix.inputs) {
    std::array<hn::Vec<Floats<Lanes>>, Vectors> samples;
#pragma GCC unroll 32
    for (int vector = 0; vector < Vectors; ++vector) {
      samples[vector] = hn::LoadU(floats, input + sample + ptrdiff_t{vector} * Lanes);
    }
#pragma GCC unroll 32
    for (int cell = 0; cell < static_cast<int>(sums.size()); ++cell) {
      // In two steps, since g++ 12 with UndefinedBehaviorSanitizer gets the index of a conditional wrong.
      const float* table = cell < cells ? mix.gains : mix.slopes;
      const float gain = table[row + cell % cells / Vectors];
      sums[cell] = hn::MulAdd(hn::Set(floats, gain), samples[cell % Vectors], sums[cell]);
    }
    row += mix.output.channels;
  }
  const MutableAudioView output = mix.output;
  const bool adds = mix.write == Write::add;
#pragma GCC unroll 32
  for (int cell = 0; cell < cells; ++cell) {
    const int at = sample + cell % Vectors * Lanes;
    float* place = output.data + (first_output + cell / Vectors) * output.stride + at;
    auto sum = sums[cell];
    if constexpr (Ramped) {
      sum = hn::MulAdd(hn::Add(hn::Iota(floats, 0), hn::Set(floats, static_cast<float>(at))), sums[cells + cell], sum);
    }
    hn::StoreU(adds ? hn::Add(sum, hn::LoadU(floats, place)) : sum, floats, place);
  }
}

template <int Outputs, bool Ramped>
HWY_NOINLINE void mix_strip(const Mix& mix, int first_output, int sample, int end) {
  constexpr int room = (registers - 1) / (Outputs * (Ramped ? 2 : 1) + 1);
  constexpr int vectors = room >= 6 ? 6 : std::min(room, 4);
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

bool is_reached(const Mix& mix, int output) {
  for (size_t cell = output; cell < mix.inputs.size() * mix.output.channels; cell += mix.output.channels) {
    if (mix.gains[cell] != 0 || (mix.slopes != nullptr && mix.slopes[cell] != 0)) {
      return true;
    }
  }
  return false;
}

/// Shares the outputs that anything reaches, such as all but an LFE, evenly among strips. It gives how many there are.
size_t plan_strips(const Mix& mix, int output, int end, std::span<Strip> strips) {
  static constexpr std::array steady = {mix_strip<1, false>, mix_strip<2, false>, mix_strip<3, false>,
                                        mix_strip<4, false>, mix_strip<5, false>, mix_strip<6, false>};
  static constexpr std::array ramped = {mix_strip<1, true>, mix_strip<2, true>, mix_strip<3, true>};
  const int widest = mix.slopes != nullptr ? most_sums / 2 : most_sums;
  size_t count = 0;
  for (; output < end; ++output) {
    int run = 0;
    while (output + run < end && is_reached(mix, output + run)) {
      ++run;
    }
    for (int parts = (run + widest - 1) / widest; parts > 0; --parts) {
      const int width = run / parts;
      strips[count++] = {mix.slopes != nullptr ? ramped[width - 1] : steady[width - 1], output};
      output += width;
      run -= width;
    }
    if (output < end && mix.write == Write::replace) {
      silence(mix.output.select(output, 1));
    }
  }
  return count;
}

void matrix_kernel(std::span<const float* const> inputs, const float* gains, const float* slopes, Write write,
                   MutableAudioView output) {
  constexpr int most_outputs = 32;
  const Mix mix{inputs, gains, slopes, write, output};
  std::array<Strip, most_outputs / 2> strips{};
  for (int first = 0; first < output.channels; first += most_outputs) {
    const size_t count = plan_strips(mix, first, std::min(first + most_outputs, output.channels), strips);
    for (int sample = 0; sample < output.samples; sample += block_vectors * lanes) {
      for (const Strip& strip : std::span(strips).first(count)) {
        strip.mix(mix, strip.first_output, sample, std::min(sample + block_vectors * lanes, output.samples));
      }
    }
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
