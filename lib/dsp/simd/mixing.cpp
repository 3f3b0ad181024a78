#include <algorithm>
#include <array>

#include <objectaudio/dsp/simd/mixing.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/dsp/simd/mixing.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/simd/lanes.hpp>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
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

/// Implements `mix_ramps` from `index` on, `Vectors` vectors at a time, and returns the index that it reached. Each
/// gain advances from vector to vector by addition, which many processors run in parallel with the multiply-adds.
template <int Vectors, int Lanes>
HWY_INLINE int gather_from(int index, std::span<const RampedInput> ramps, Write write, std::span<float> to) {
  constexpr Floats<Lanes> floats;
  for (; index + Vectors * Lanes <= std::ssize(to); index += Vectors * Lanes) {
    std::array<hn::Vec<Floats<Lanes>>, Vectors> sums;
#pragma GCC unroll 8
    for (int vector = 0; vector < Vectors; ++vector) {
      sums[vector] = write == Write::add ? hn::LoadU(floats, &to[index + vector * Lanes]) : hn::Zero(floats);
    }
    const auto times = hn::Add(hn::Iota(floats, 0), hn::Set(floats, static_cast<float>(index)));
    for (const RampedInput& ramp : ramps) {
      const auto slope = hn::Set(floats, ramp.slope);
      const auto step = hn::Mul(slope, hn::Set(floats, Lanes));
      auto gain = hn::MulAdd(slope, times, hn::Set(floats, ramp.gain));
      const float* samples = ramp.samples + index;
#pragma GCC unroll 8
      for (int vector = 0; vector < Vectors; ++vector) {
        sums[vector] = hn::MulAdd(gain, hn::LoadU(floats, samples + ptrdiff_t{vector} * Lanes), sums[vector]);
        gain = hn::Add(gain, step);
      }
    }
#pragma GCC unroll 8
    for (int vector = 0; vector < Vectors; ++vector) {
      hn::StoreU(sums[vector], floats, &to[index + vector * Lanes]);
    }
  }
  return index;
}

void gather_kernel(std::span<const RampedInput> ramps, Write write, std::span<float> to) {
  const int index = gather_from<4, lanes>(gather_from<8, lanes>(0, ramps, write, to), ramps, write, to);
  gather_from<1, 1>(gather_from<1, lanes>(index, ramps, write, to), ramps, write, to);
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(ramp_kernel);
HWY_EXPORT(scale_kernel);
HWY_EXPORT(gather_kernel);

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

void mix_ramps(std::span<const RampedInput> ramps, Write write, std::span<float> to) {
  HWY_DYNAMIC_DISPATCH(gather_kernel)(ramps, write, to);
}

}  // namespace oa
#endif
