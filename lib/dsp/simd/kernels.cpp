#include <algorithm>
#include <array>
#include <cmath>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/nonzero.hpp>
#include <objectaudio/dsp/simd/spectra.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/dsp/simd/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The number of floats in a SIMD vector. Of a scalable vector (SVE, RVV), only the guaranteed 128 bits are used.
constexpr size_t lanes = HWY_HAVE_SCALABLE ? 4 : std::min<size_t>(HWY_LANES(float), filter_multiple);
constexpr hn::CappedTag<float, lanes> floats;

float dot_kernel(const float* left, const float* right, size_t size) {
  const auto add = [&](size_t index, auto sum) HWY_ATTR {
    return hn::MulAdd(hn::LoadU(floats, left + index), hn::LoadU(floats, right + index), sum);
  };
  // Four separate sums keep the multipliers busy while each waits for its last result.
  auto first = hn::Zero(floats);
  auto second = first;
  auto third = first;
  auto fourth = first;
  size_t index = 0;
  for (; index + 4 * lanes <= size; index += 4 * lanes) {
    first = add(index, first);
    second = add(index + lanes, second);
    third = add(index + 2 * lanes, third);
    fourth = add(index + 3 * lanes, fourth);
  }
  for (; index + lanes <= size; index += lanes) {
    first = add(index, first);
  }
  float total = hn::GetLane(hn::SumOfLanes(floats, hn::Add(hn::Add(first, second), hn::Add(third, fourth))));
  for (; index < size; ++index) {
    total += left[index] * right[index];
  }
  return total;
}

float peak_kernel(const float* samples, size_t size) {
  auto largest = hn::Zero(floats);
  const auto at = [&](size_t index) { return hn::Abs(hn::LoadU(floats, samples + index)); };
  size_t index = 0;
  for (; index + 4 * lanes <= size; index += 4 * lanes) {
    largest = hn::Max(
        largest, hn::Max(hn::Max(at(index), at(index + lanes)), hn::Max(at(index + 2 * lanes), at(index + 3 * lanes))));
  }
  for (; index + lanes <= size; index += lanes) {
    largest = hn::Max(largest, at(index));
  }
  float result = hn::GetLane(hn::MaxOfLanes(floats, largest));
  for (; index < size; ++index) {
    result = std::max(result, std::abs(samples[index]));
  }
  return result;
}

/// Computes `Count` consecutive filter outputs in one vector, each still as `lanes / Count` partial sums. Adding
/// adjacent lanes of two vectors at once is far cheaper than a horizontal sum of each vector. `Length` is the number of
/// taps if that is known at compile time, and otherwise 0.
template <size_t Count, size_t Length>
HWY_INLINE auto partial_sums(const float* input, const float* taps, size_t length, size_t step) {
  if constexpr (Count == 1) {
    auto sum = hn::Mul(hn::LoadU(floats, input), hn::LoadU(floats, taps));
    for (size_t tap = lanes; tap < (Length > 0 ? Length : length); tap += lanes) {
      sum = hn::MulAdd(hn::LoadU(floats, input + tap), hn::LoadU(floats, taps + tap), sum);
    }
    return sum;
  } else {
    const auto low = partial_sums<Count / 2, Length>(input, taps, length, step);
    const auto high = partial_sums<Count / 2, Length>(input + Count / 2 * step, taps, length, step);
    return hn::Add(ConcatEven(floats, high, low), ConcatOdd(floats, high, low));
  }
}

template <size_t Length>
void decimate_by_vectors(const float* input, const float* taps, size_t length, size_t step, float* output,
                         size_t size) {
  for (size_t first = 0; first < size; first += lanes) {
    hn::StoreU(partial_sums<lanes, Length>(input + first * step, taps, length, step), floats, output + first);
  }
}

constexpr size_t usual_length = 64;

#if HWY_TARGET != HWY_SCALAR
/// Decimates by 4 with `usual_length` taps. Each block of four lanes works on one output, so only two rounds of adding
/// adjacent lanes are left at the end.
void decimate_by_four(const float* input, const float* taps, float* HWY_RESTRICT output, size_t size) {
  constexpr size_t step = 4;
  const auto halve = [](auto low, auto high) HWY_ATTR {
    return hn::Add(hn::ConcatEven(floats, high, low), hn::ConcatOdd(floats, high, low));
  };
  for (size_t first = 0; first < size; first += lanes) {
    std::array sums = {hn::Zero(floats), hn::Zero(floats), hn::Zero(floats), hn::Zero(floats)};
#pragma GCC unroll 16
    for (size_t tap = 0; tap < usual_length; tap += step) {
      const auto four_taps = hn::LoadDup128(floats, taps + tap);
#pragma GCC unroll 4
      for (size_t part = 0; part < step; ++part) {
        sums[part] = hn::MulAdd(four_taps, hn::LoadU(floats, input + first * step + part * lanes + tap), sums[part]);
      }
    }
    hn::StoreU(halve(halve(sums[0], sums[1]), halve(sums[2], sums[3])), floats, output + first);
  }
}
#endif

void decimate_kernel(const float* input, const float* taps, size_t length, size_t step, float* output, size_t size) {
#if HWY_TARGET != HWY_SCALAR
  if (length == usual_length && step == 4) {
    decimate_by_four(input, taps, output, size);
    return;
  }
#endif
  // The usual filter length has its own instantiation, in which the compiler keeps the taps in registers.
  (length == usual_length ? decimate_by_vectors<usual_length> : decimate_by_vectors<0>)(input, taps, length, step,
                                                                                        output, size);
}

/// Implements `sum_products`. Each pass reads only a few pairs, so that the hardware prefetcher can follow every array.
void products_kernel(std::span<const SpectrumPair> pairs, float* sum, size_t bins) {
  constexpr size_t pairs_per_pass = 3;
  std::fill_n(sum, 2 * bins, 0.0F);
  for (size_t first = 0; first < pairs.size(); first += pairs_per_pass) {
    const auto batch = pairs.subspan(first, std::min(pairs_per_pass, pairs.size() - first));
    for (size_t bin = 0; bin < bins; bin += lanes) {
      auto real = hn::LoadU(floats, sum + bin);
      auto imaginary = hn::LoadU(floats, sum + bins + bin);
      for (const auto& [left, right] : batch) {
        const auto left_real = hn::LoadU(floats, left + bin);
        const auto left_imaginary = hn::LoadU(floats, left + bins + bin);
        const auto right_real = hn::LoadU(floats, right + bin);
        const auto right_imaginary = hn::LoadU(floats, right + bins + bin);
        real = hn::NegMulAdd(left_imaginary, right_imaginary, hn::MulAdd(left_real, right_real, real));
        imaginary = hn::MulAdd(left_imaginary, right_real, hn::MulAdd(left_real, right_imaginary, imaginary));
      }
      hn::StoreU(real, floats, sum + bin);
      hn::StoreU(imaginary, floats, sum + bins + bin);
    }
  }
}

size_t first_reaching_kernel(const float* samples, size_t size, float level) {
  size_t index = 0;
  for (; index + lanes <= size; index += lanes) {
    const auto under = hn::Lt(hn::Abs(hn::LoadU(floats, samples + index)), hn::Set(floats, level));
    if (const intptr_t lane = hn::FindFirstTrue(floats, hn::Not(under)); lane >= 0) {
      return index + lane;
    }
  }
  while (index + 1 < size && std::abs(samples[index]) < level) {
    ++index;
  }
  return index;
}

bool contains_kernel(std::span<const float> samples, std::array<float, 3> values) {
  const auto [first, second, third] = values;
  auto found = hn::FirstN(floats, 0);
  size_t index = 0;
  for (; index + lanes <= samples.size(); index += lanes) {
    const auto some = hn::LoadU(floats, &samples[index]);
    found = hn::Or(found, hn::Or(hn::Or(hn::Eq(some, hn::Set(floats, first)), hn::Eq(some, hn::Set(floats, second))),
                                 hn::Eq(some, hn::Set(floats, third))));
  }
  return !hn::AllFalse(floats, found) || std::ranges::find_first_of(samples.subspan(index), values) != samples.end();
}

uint64_t nonzero_kernel(const float* values, size_t size) {
  uint64_t mask = 0;
  size_t index = 0;
  for (; index + lanes <= size; index += lanes) {
    std::array<uint8_t, sizeof(uint64_t)> bytes{};
    hn::StoreMaskBits(floats, hn::Not(hn::Eq(hn::LoadU(floats, values + index), hn::Zero(floats))), bytes.data());
    mask |= (bytes[0] | uint64_t{bytes[1]} << 8) << index;
  }
  for (; index < size; ++index) {
    mask |= static_cast<uint64_t>(values[index] != 0) << index;
  }
  return mask;
}

void spectrum_product_kernel(float* spectrum, const float* response, size_t size) {
  size_t index = 0;
#if HWY_TARGET != HWY_SCALAR
  const auto signs = hn::OddEven(hn::Set(floats, 1), hn::Set(floats, -1));
  for (; index + lanes <= size; index += lanes) {
    const auto bins = hn::LoadU(floats, spectrum + index);
    const auto factors = hn::LoadU(floats, response + index);
    const auto turned = hn::Mul(hn::Shuffle2301(bins), signs);  // Each bin times the imaginary unit.
    hn::StoreU(hn::MulAdd(turned, hn::DupOdd(factors), hn::Mul(bins, hn::DupEven(factors))), floats, spectrum + index);
  }
#endif
  for (; index < size; index += 2) {
    const float real = spectrum[index] * response[index] - spectrum[index + 1] * response[index + 1];
    spectrum[index + 1] = spectrum[index] * response[index + 1] + spectrum[index + 1] * response[index];
    spectrum[index] = real;
  }
}

void split_kernel(const float* pairs, float* real, float* imaginary, size_t size) {
  size_t index = 0;
#if HWY_TARGET != HWY_SCALAR
  for (; index + lanes <= size; index += lanes) {
    const auto low = hn::LoadU(floats, pairs + 2 * index);
    const auto high = hn::LoadU(floats, pairs + 2 * index + lanes);
    hn::StoreU(hn::ConcatEven(floats, high, low), floats, real + index);
    hn::StoreU(hn::ConcatOdd(floats, high, low), floats, imaginary + index);
  }
#endif
  for (; index < size; ++index) {
    real[index] = pairs[2 * index];
    imaginary[index] = pairs[2 * index + 1];
  }
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(dot_kernel);
HWY_EXPORT(peak_kernel);
HWY_EXPORT(decimate_kernel);
HWY_EXPORT(products_kernel);
HWY_EXPORT(spectrum_product_kernel);
HWY_EXPORT(split_kernel);
HWY_EXPORT(first_reaching_kernel);
HWY_EXPORT(contains_kernel);
HWY_EXPORT(nonzero_kernel);

float dot(std::span<const float> left, std::span<const float> right) {
  return HWY_DYNAMIC_DISPATCH(dot_kernel)(left.data(), right.data(), left.size());
}

void normalise(std::span<float> values) {
  if (const float total = energy(values); total > 0) {
    const float scale = 1 / std::sqrt(total);
    for (float& value : values) {
      value *= scale;
    }
  }
}

float peak(std::span<const float> samples) { return HWY_DYNAMIC_DISPATCH(peak_kernel)(samples.data(), samples.size()); }

int index_of_peak(std::span<const float> samples) {
  return static_cast<int>(HWY_DYNAMIC_DISPATCH(first_reaching_kernel)(samples.data(), samples.size(), peak(samples)));
}

uint64_t nonzero_mask(std::span<const float> values) {
  return HWY_DYNAMIC_DISPATCH(nonzero_kernel)(values.data(), std::min(values.size(), nonzero_mask_bits));
}

void filter_and_decimate(const float* input, std::span<const float> taps, int step, std::span<float> output) {
  HWY_DYNAMIC_DISPATCH(decimate_kernel)(input, taps.data(), taps.size(), step, output.data(), output.size());
}

bool contains_any(std::span<const float> samples, const std::array<float, 3>& values) {
  return HWY_DYNAMIC_DISPATCH(contains_kernel)(samples, values);
}

void multiply_spectrum(std::span<std::complex<float>> spectrum, std::span<const std::complex<float>> response) {
  HWY_DYNAMIC_DISPATCH(spectrum_product_kernel)
  (reinterpret_cast<float*>(spectrum.data()), reinterpret_cast<const float*>(response.data()), 2 * spectrum.size());
}

void to_split_complex(std::span<const std::complex<float>> bins, std::span<float> parts) {
  HWY_DYNAMIC_DISPATCH(split_kernel)
  (reinterpret_cast<const float*>(bins.data()), parts.data(), parts.data() + parts.size() / 2, bins.size());
}

void sum_products(std::span<const SpectrumPair> pairs, std::span<float> sum) {
  HWY_DYNAMIC_DISPATCH(products_kernel)(pairs, sum.data(), sum.size() / 2);
}

}  // namespace oa
#endif
