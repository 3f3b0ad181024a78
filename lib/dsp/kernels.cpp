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
  size_t index = 0;
  for (; index + lanes <= size; index += lanes) {
    largest = hn::Max(largest, hn::Abs(hn::LoadU(floats, samples + index)));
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

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(dot_kernel);
HWY_EXPORT(peak_kernel);
HWY_EXPORT(decimate_kernel);

float dot(std::span<const float> left, std::span<const float> right) {
  return HWY_DYNAMIC_DISPATCH(dot_kernel)(left.data(), right.data(), left.size());
}

float peak(std::span<const float> samples) { return HWY_DYNAMIC_DISPATCH(peak_kernel)(samples.data(), samples.size()); }

void filter_and_decimate(const float* input, std::span<const float> taps, int step, std::span<float> output) {
  HWY_DYNAMIC_DISPATCH(decimate_kernel)(input, taps.data(), taps.size(), step, output.data(), output.size());
}

}  // namespace oa
#endif
