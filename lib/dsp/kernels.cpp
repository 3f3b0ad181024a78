#include <algorithm>
#include <cmath>

#include <objectaudio/dsp/kernels.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/dsp/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// A scalable vector is used as the 128 bits that it is sure to have.
constexpr size_t lanes = HWY_HAVE_SCALABLE ? 4 : std::min<size_t>(HWY_LANES(float), filter_multiple);
constexpr hn::CappedTag<float, lanes> floats;

float dot_kernel(const float* left, const float* right, size_t size) {
  auto even = hn::Zero(floats);
  auto odd = hn::Zero(floats);
  size_t index = 0;
  for (; index + 2 * lanes <= size; index += 2 * lanes) {
    even = hn::MulAdd(hn::LoadU(floats, left + index), hn::LoadU(floats, right + index), even);
    odd = hn::MulAdd(hn::LoadU(floats, left + index + lanes), hn::LoadU(floats, right + index + lanes), odd);
  }
  float total = hn::GetLane(hn::SumOfLanes(floats, hn::Add(even, odd)));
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

/// The totals of `Count` neighbouring outputs, each still spread over `lanes / Count` lanes. Adding neighbouring lanes
/// of two vectors at once is far cheaper than summing each vector by itself.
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

void decimate_kernel(const float* input, const float* taps, size_t length, size_t step, float* output, size_t size) {
  // With the usual length known to the compiler, the taps stay in registers.
  constexpr size_t usual_length = 64;
  (length == usual_length ? decimate_by_vectors<usual_length> : decimate_by_vectors<0>)(input, taps, length, step,
                                                                                        output, size);
}

void products_kernel(std::span<const SpectrumPair> pairs, float* sum, size_t bins) {
  for (size_t bin = 0; bin < bins; bin += lanes) {
    auto real_real = hn::Zero(floats);
    auto imaginary_imaginary = hn::Zero(floats);
    auto real_imaginary = hn::Zero(floats);
    auto imaginary_real = hn::Zero(floats);
    for (const auto& [left, right] : pairs) {
      const auto left_real = hn::LoadU(floats, left + bin);
      const auto left_imaginary = hn::LoadU(floats, left + bins + bin);
      const auto right_real = hn::LoadU(floats, right + bin);
      const auto right_imaginary = hn::LoadU(floats, right + bins + bin);
      real_real = hn::MulAdd(left_real, right_real, real_real);
      imaginary_imaginary = hn::MulAdd(left_imaginary, right_imaginary, imaginary_imaginary);
      real_imaginary = hn::MulAdd(left_real, right_imaginary, real_imaginary);
      imaginary_real = hn::MulAdd(left_imaginary, right_real, imaginary_real);
    }
    hn::StoreU(hn::Sub(real_real, imaginary_imaginary), floats, sum + bin);
    hn::StoreU(hn::Add(real_imaginary, imaginary_real), floats, sum + bins + bin);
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
  constexpr size_t part = 128;
  const float largest = peak(samples);
  size_t index = 0;
  while (index + part < samples.size() && peak(samples.subspan(index, part)) < largest) {
    index += part;
  }
  while (index + 1 < samples.size() && std::abs(samples[index]) < largest) {
    ++index;
  }
  return static_cast<int>(index);
}

void filter_and_decimate(const float* input, std::span<const float> taps, int step, std::span<float> output) {
  HWY_DYNAMIC_DISPATCH(decimate_kernel)(input, taps.data(), taps.size(), step, output.data(), output.size());
}

void sum_products(std::span<const SpectrumPair> pairs, std::span<float> sum) {
  HWY_DYNAMIC_DISPATCH(products_kernel)(pairs, sum.data(), sum.size() / 2);
}

}  // namespace oa
#endif
