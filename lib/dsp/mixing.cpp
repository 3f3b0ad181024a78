#include <algorithm>
#include <array>

#include <objectaudio/dsp/mixing.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/dsp/mixing.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// A scalable vector is used as the 128 bits that it is sure to have.
constexpr int lanes = HWY_HAVE_SCALABLE ? 4 : HWY_LANES(float);
// The ends of a stretch go through vectors of one lane, which round alike: a sample is the same wherever it is cut.
template <int Lanes>
using Floats = hn::CappedTag<float, Lanes>;

template <int Lanes>
HWY_INLINE int add_ramp_from(int index, const float* from, float first_gain, float slope, float* to, int size) {
  constexpr Floats<Lanes> floats;
  auto time = hn::Iota(floats, index);
  for (; index + Lanes <= size; index += Lanes) {
    const auto gain = hn::MulAdd(hn::Set(floats, slope), time, hn::Set(floats, first_gain));
    hn::StoreU(hn::MulAdd(gain, hn::LoadU(floats, from + index), hn::LoadU(floats, to + index)), floats, to + index);
    time = hn::Add(time, hn::Set(floats, Lanes));
  }
  return index;
}

void ramp_kernel(const float* from, float first_gain, float slope, float* to, int size) {
  add_ramp_from<1>(add_ramp_from<lanes>(0, from, first_gain, slope, to, size), from, first_gain, slope, to, size);
}

template <int Lanes>
HWY_INLINE int scale_from(int index, float* samples, float first_gain, float slope, int size) {
  constexpr Floats<Lanes> floats;
  auto time = hn::Iota(floats, index);
  for (; index + Lanes <= size; index += Lanes) {
    const auto gain = hn::MulAdd(hn::Set(floats, slope), time, hn::Set(floats, first_gain));
    hn::StoreU(hn::Mul(gain, hn::LoadU(floats, samples + index)), floats, samples + index);
    time = hn::Add(time, hn::Set(floats, Lanes));
  }
  return index;
}

void scale_kernel(float* samples, float first_gain, float slope, int size) {
  scale_from<1>(scale_from<lanes>(0, samples, first_gain, slope, size), samples, first_gain, slope, size);
}

struct Mix {
  std::span<const float* const> inputs;
  const float* gains;
  const float* slopes;
  MutableAudioView output;
};

/// A tile of the output stays in registers while all the inputs pass.
template <int Outputs, int Vectors, int Lanes, bool Ramped>
HWY_INLINE void mix_tile(const Mix& mix, int first_output, int sample) {
  constexpr Floats<Lanes> floats;
  using Vector = hn::Vec<Floats<Lanes>>;
  const auto place = [&](int cell) {
    return mix.output.data + (first_output + cell / Vectors) * mix.output.stride + sample +
           ptrdiff_t{cell % Vectors} * Lanes;
  };
  std::array<Vector, size_t{Outputs} * Vectors> sums;
#pragma GCC unroll 32
  for (int cell = 0; cell < Outputs * Vectors; ++cell) {
    sums[cell] = hn::LoadU(floats, place(cell));
  }
  ptrdiff_t row = first_output;
  for (const float* input : mix.inputs) {
    std::array<Vector, Vectors> samples;
    std::array<Vector, Vectors> timed;
#pragma GCC unroll 32
    for (int vector = 0; vector < Vectors; ++vector) {
      const int at = sample + vector * Lanes;
      samples[vector] = hn::LoadU(floats, input + at);
      timed[vector] = hn::Mul(samples[vector], hn::Add(hn::Iota(floats, 0), hn::Set(floats, static_cast<float>(at))));
    }
#pragma GCC unroll 32
    for (int cell = 0; cell < Outputs * Vectors; ++cell) {
      sums[cell] = hn::MulAdd(hn::Set(floats, mix.gains[row + cell / Vectors]), samples[cell % Vectors], sums[cell]);
      if constexpr (Ramped) {
        sums[cell] = hn::MulAdd(hn::Set(floats, mix.slopes[row + cell / Vectors]), timed[cell % Vectors], sums[cell]);
      }
    }
    row += mix.output.channels;
  }
#pragma GCC unroll 32
  for (int cell = 0; cell < Outputs * Vectors; ++cell) {
    hn::StoreU(sums[cell], floats, place(cell));
  }
}

template <int Vectors, int Lanes, bool Ramped>
HWY_INLINE int mix_from(int sample, const Mix& mix) {
  for (; sample + Vectors * Lanes <= mix.output.samples; sample += Vectors * Lanes) {
    int output = 0;
    for (; output + 4 <= mix.output.channels; output += 4) {
      mix_tile<4, Vectors, Lanes, Ramped>(mix, output, sample);
    }
    for (; output < mix.output.channels; ++output) {
      mix_tile<1, Vectors, Lanes, Ramped>(mix, output, sample);
    }
  }
  return sample;
}

template <bool Ramped>
void mix_all(const Mix& mix) {
  // AVX-512 has twice the registers.
  constexpr int vectors = lanes >= 16 ? 4 : 2;
  mix_from<1, 1, Ramped>(mix_from<1, lanes, Ramped>(mix_from<vectors, lanes, Ramped>(0, mix), mix), mix);
}

void matrix_kernel(std::span<const float* const> inputs, const float* gains, const float* slopes,
                   MutableAudioView output) {
  (slopes != nullptr ? mix_all<true> : mix_all<false>)({inputs, gains, slopes, output});
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(ramp_kernel);
HWY_EXPORT(scale_kernel);
HWY_EXPORT(matrix_kernel);

void add_ramped(std::span<const float> from, float first_gain, float next_gain, std::span<float> to) {
  if (first_gain != 0 || next_gain != 0) {
    const auto size = static_cast<int>(from.size());
    const float slope = (next_gain - first_gain) / static_cast<float>(size);
    HWY_DYNAMIC_DISPATCH(ramp_kernel)(from.data(), first_gain, slope, to.data(), size);
  }
}

void apply_ramp(std::span<float> samples, float first_gain, float next_gain) {
  const auto size = static_cast<int>(samples.size());
  const float slope = (next_gain - first_gain) / static_cast<float>(size);
  HWY_DYNAMIC_DISPATCH(scale_kernel)(samples.data(), first_gain, slope, size);
}

void add_matrix(std::span<const float* const> inputs, std::span<const float> gains, std::span<const float> slopes,
                MutableAudioView output) {
  HWY_DYNAMIC_DISPATCH(matrix_kernel)(inputs, gains.data(), slopes.empty() ? nullptr : slopes.data(), output);
}

void add_matrix(AudioView input, std::span<const float> gains, MutableAudioView output) {
  constexpr int batch = 64;
  std::array<const float*, batch> channels{};
  for (int first = 0; first < input.channels; first += batch) {
    const int count = std::min(batch, input.channels - first);
    for (int channel = 0; channel < count; ++channel) {
      channels[channel] = input[first + channel].data();
    }
    add_matrix(std::span(channels).first(count), gains.subspan(static_cast<size_t>(first) * output.channels), {},
               output);
  }
}

}  // namespace oa
#endif
