#include <cmath>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/locate/tdoa/simd/delay_kernels.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/locate/tdoa/simd/delay_kernels.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/simd/lanes.hpp>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {

constexpr Floats<lanes> floats;
static_assert(filter_multiple % lanes == 0);
constexpr int bands = std::tuple_size_v<EightBands>;
/// Vectors of at most eight lanes suit the bands, and any short loop that would otherwise leave many values over.
constexpr int few_lanes = std::min(lanes, bands);

/// Accumulates `Moments`, with a position in each lane.
template <int Lanes>
struct MomentSums {
  using Vector = hn::Vec<Floats<Lanes>>;

  HWY_INLINE void add(Vector weights, Vector positions) {
    const Vector weighted = hn::Mul(weights, positions);
    sums = {hn::Add(sums[0], weights), hn::Add(sums[1], weighted), hn::MulAdd(weighted, positions, sums[2])};
  }
  HWY_INLINE void add_to(Moments& moments) const {
    for (size_t order = 0; order < moments.size(); ++order) {
      moments[order] += hn::GetLane(hn::SumOfLanes(Floats<Lanes>(), sums[order]));
    }
  }

  std::array<Vector, 3> sums;
};

template <int Lanes>
HWY_INLINE MomentSums<Lanes> no_moments() {
  const auto zero = hn::Zero(Floats<Lanes>());
  return {{zero, zero, zero}};
}

void interpolate_kernel(std::span<const float> coarse, float step, float least, std::span<float> fine) {
  const auto size = static_cast<int>(fine.size());
  const int last = static_cast<int>(coarse.size()) - 1;
  for (int bin = 0, index = 0; index < size; ++bin) {
    const float first = coarse[std::min(bin, last)];
    const float slope = coarse[std::min(bin + 1, last)] - first;
    const int end = std::min(size, static_cast<int>(std::ceil(static_cast<float>(bin + 1) / step)));
    const auto write = [&](auto tag, int at) HWY_ATTR {
      const auto places = hn::Add(hn::Iota(tag, 0), hn::Set(tag, static_cast<float>(at)));
      const auto along = hn::MulSub(places, hn::Set(tag, step), hn::Set(tag, static_cast<float>(bin)));
      hn::StoreU(hn::Max(hn::MulAdd(hn::Set(tag, slope), along, hn::Set(tag, first)), hn::Set(tag, least)), tag,
                 &fine[at]);
    };
    // A vector may reach into the next interval, which is written afterwards.
    for (; index < end && index + lanes <= size; index += lanes) {
      write(floats, index);
    }
    for (; index < end; ++index) {
      write(Floats<1>(), index);
    }
    index = end;
  }
}

MatchedFilterOutput matched_filter_kernel(const MatchedFilterSpectra& spectra, Complex* HWY_RESTRICT response) {
  auto gain = hn::Zero(floats);
  auto noise = no_moments<lanes>();
  auto bins = hn::Iota(floats, 0);
  for (size_t bin = 0; bin < spectra.sound.size(); bin += lanes) {
    auto real = hn::Zero(floats);
    auto imaginary = hn::Zero(floats);
    hn::LoadInterleaved2(floats, reinterpret_cast<const float*>(&spectra.sound[bin]), real, imaginary);
    const auto colouration = hn::LoadU(floats, &spectra.colouration[bin]);
    real = hn::Mul(real, colouration);
    imaginary = hn::Mul(imaginary, colouration);
    const auto background = hn::LoadU(floats, &spectra.background[bin]);
    const auto weight = hn::Div(hn::Set(floats, 1), hn::Add(background, hn::LoadU(floats, &spectra.self_noise[bin])));
    hn::StoreInterleaved2(hn::Mul(real, weight), hn::Neg(hn::Mul(imaginary, weight)), floats,
                          reinterpret_cast<float*>(&response[bin]));
    const auto matched = hn::Mul(hn::MulAdd(real, real, hn::Mul(imaginary, imaginary)), weight);
    gain = hn::Add(gain, matched);
    noise.add(hn::Mul(matched, hn::Mul(weight, background)), bins);
    bins = hn::Add(bins, hn::Set(floats, lanes));
  }
  MatchedFilterOutput output{hn::GetLane(hn::SumOfLanes(floats, gain))};
  noise.add_to(output.noise);
  return output;
}

template <int Lanes>
HWY_INLINE int skip_to_maximum(std::span<const float> values, int index, float threshold) {
  constexpr Floats<Lanes> tag;
  for (; index + Lanes < std::ssize(values); index += Lanes) {
    const auto middle = hn::LoadU(tag, &values[index]);
    const auto beside = hn::Max(hn::LoadU(tag, &values[index - 1]), hn::LoadU(tag, &values[index + 1]));
    const intptr_t lane =
        hn::FindFirstTrue(tag, hn::And(hn::Gt(middle, hn::Set(tag, threshold)), hn::Ge(middle, beside)));
    if (lane >= 0) {
      return index + static_cast<int>(lane);
    }
  }
  return index;
}

int local_maximum_kernel(std::span<const float> values, int first, float threshold) {
  return skip_to_maximum<1>(values, skip_to_maximum<lanes>(values, first, threshold), threshold);
}

Moments ramp_moments_kernel(std::span<const float> values, float base, float slope, float first_position) {
  Moments moments{};
  size_t index = 0;
  const auto add_vectors = [&]<int Lanes>(MomentSums<Lanes> sums) HWY_ATTR {
    constexpr Floats<Lanes> tag;
    for (; index + Lanes <= values.size(); index += Lanes) {
      const auto ramp =
          hn::Max(hn::MulAdd(hn::Set(tag, slope), hn::LoadU(tag, &values[index]), hn::Set(tag, base)), hn::Zero(tag));
      sums.add(hn::Mul(ramp, ramp),
               hn::Add(hn::Iota(tag, 0), hn::Set(tag, first_position + static_cast<float>(index))));
    }
    sums.add_to(moments);
  };
  add_vectors(no_moments<few_lanes>());
  add_vectors(no_moments<1>());
  return moments;
}

void add_bands_kernel(std::span<const EightBands> rows, EightBands& sum) {
  constexpr Floats<few_lanes> tag;
  for (int band = 0; band < bands; band += few_lanes) {
    const auto at = [&](size_t row) HWY_ATTR { return hn::LoadU(tag, &rows[row][band]); };
    auto total = hn::LoadU(tag, &sum[band]);
    size_t row = 0;
    for (; row + 4 <= rows.size(); row += 4) {
      total = hn::Add(total, hn::Add(hn::Add(at(row), at(row + 1)), hn::Add(at(row + 2), at(row + 3))));
    }
    for (; row < rows.size(); ++row) {
      total = hn::Add(total, at(row));
    }
    hn::StoreU(total, tag, &sum[band]);
  }
}

void weigh_rows_kernel(std::span<const EightBands> rows, const EightBands& weights, float* sums) {
  size_t row = 0;
#if HWY_TARGET != HWY_SCALAR
  std::array<float, std::max(lanes, bands)> repeated;
  for (size_t lane = 0; lane < repeated.size(); ++lane) {
    repeated[lane] = weights[lane % bands];
  }
  // Three rounds of adding adjacent lanes leave one row's sum in each lane.
  const auto halve = [](auto low, auto high) HWY_ATTR {
    return hn::Add(hn::ConcatEven(floats, high, low), hn::ConcatOdd(floats, high, low));
  };
  for (; row + lanes <= rows.size(); row += lanes) {
    const auto at = [&, first = reinterpret_cast<const float*>(&rows[row])](size_t part) HWY_ATTR {
      return hn::Mul(hn::LoadU(floats, first + part * lanes), hn::LoadU(floats, &repeated[part * lanes % bands]));
    };
    hn::StoreU(halve(halve(halve(at(0), at(1)), halve(at(2), at(3))), halve(halve(at(4), at(5)), halve(at(6), at(7)))),
               floats, sums + row);
  }
#endif
  for (; row < rows.size(); ++row) {
    const auto pair = [&](size_t band) {
      return weights[band] * rows[row][band] + weights[band + 1] * rows[row][band + 1];
    };
    sums[row] = (pair(0) + pair(2)) + (pair(4) + pair(6));
  }
}

void window_means_kernel(const double* sums, int length, std::span<float> means) {
  const double share = 1.0 / length;
  // The compiler vectorises this loop for each instruction set.
  for (size_t index = 0; index < means.size(); ++index) {
    means[index] = static_cast<float>((sums[index + length] - sums[index]) * share);
  }
}

void sta_lta_kernel(StaLtaMeans means, std::span<float> ratios) {
  cover_with_vectors(static_cast<int>(ratios.size()), [&](auto tag, int index) HWY_ATTR {
    const auto after = [&](int later) HWY_ATTR { return hn::LoadU(tag, means.after + index + later); };
    const auto level = hn::Max(after(0), hn::Max(after(means.after_length / 2), after(means.after_length)));
    const auto before = hn::Max(hn::LoadU(tag, means.before + index), hn::Set(tag, means.background));
    hn::StoreU(hn::Div(after(0), hn::MulAdd(level, hn::Set(tag, 1 / means.max_ratio), before)), tag, &ratios[index]);
  });
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(interpolate_kernel);
HWY_EXPORT(matched_filter_kernel);
HWY_EXPORT(local_maximum_kernel);
HWY_EXPORT(ramp_moments_kernel);
HWY_EXPORT(add_bands_kernel);
HWY_EXPORT(weigh_rows_kernel);
HWY_EXPORT(window_means_kernel);
HWY_EXPORT(sta_lta_kernel);

void interpolate_linearly(std::span<const float> coarse, float step, float least, std::span<float> fine) {
  HWY_DYNAMIC_DISPATCH(interpolate_kernel)(coarse, step, least, fine);
}

MatchedFilterOutput design_matched_filter(const MatchedFilterSpectra& spectra, std::span<Complex> response) {
  return HWY_DYNAMIC_DISPATCH(matched_filter_kernel)(spectra, response.data());
}

int next_local_maximum(std::span<const float> values, int first, float threshold) {
  return HWY_DYNAMIC_DISPATCH(local_maximum_kernel)(values, first, threshold);
}

Moments squared_ramp_moments(std::span<const float> values, float base, float slope, float first_position) {
  return HWY_DYNAMIC_DISPATCH(ramp_moments_kernel)(values, base, slope, first_position);
}

void add_bands(std::span<const EightBands> rows, EightBands& sum) { HWY_DYNAMIC_DISPATCH(add_bands_kernel)(rows, sum); }

void weigh_rows(std::span<const EightBands> rows, const EightBands& weights, float* sums) {
  HWY_DYNAMIC_DISPATCH(weigh_rows_kernel)(rows, weights, sums);
}

void running_sums(std::span<const float> values, std::span<double> sums) {
  double sum = sums[0] = 0;
  size_t index = 0;
  // Adding a pair at a time halves the chain of additions that wait for each other.
  for (; index + 1 < values.size(); index += 2) {
    const double first = values[index];
    sums[index + 1] = sum + first;
    sums[index + 2] = sum += first + values[index + 1];
  }
  if (index < values.size()) {
    sums[index + 1] = sum + values[index];
  }
}

void window_means(const double* sums, int length, std::span<float> means) {
  HWY_DYNAMIC_DISPATCH(window_means_kernel)(sums, length, means);
}

void sta_lta_ratios(const StaLtaMeans& means, std::span<float> ratios) {
  HWY_DYNAMIC_DISPATCH(sta_lta_kernel)(means, ratios);
}

}  // namespace oa
#endif
