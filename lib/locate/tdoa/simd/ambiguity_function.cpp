#include <objectaudio/dsp/units.hpp>
#include <objectaudio/locate/tdoa/simd/ambiguity_function.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/locate/tdoa/simd/ambiguity_function.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/simd/lanes.hpp>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {

constexpr Floats<lanes> floats;
/// One value for each of the lags that are worked on together.
using Lags = hn::Vec<Floats<lanes>>;

constexpr int per_sum = AmbiguityFunction::samples_per_sum;
constexpr int lag_step = AmbiguityFunction::lag_step;
constexpr int half_size = AmbiguityFunction::transform_size / 2;
/// The number of bins that one pass over the sums computes. Their twelve partial sums fit AVX2's registers.
constexpr int bins_per_pass = 3;
static_assert((half_size / 2 + 1) % bins_per_pass == 0);
/// The number of lags for which the signal is rearranged at a time: a multiple of every vector's length.
constexpr int lags_per_batch = 48;

struct ComplexLags {
  Lags real;
  Lags imaginary;
};

/// The signal's real and imaginary parts, with its even and odd samples apart, so that successive lags are adjacent.
struct Phases {
  using Row = std::array<float, lags_per_batch + AmbiguityFunction::max_sums * per_sum / lag_step>;
  std::array<Row, lag_step> real{};
  std::array<Row, lag_step> imaginary{};
};

/// For each distance from the middle sum, the sum or the difference of the two sums at that distance.
using Folded = std::array<ComplexLags, AmbiguityFunction::max_sums / 2 + 1>;
/// The power in each bin, from `-half_size` to `half_size`, with a value for each lane.
using Powers = std::array<float, size_t{2 * half_size + 1} * lanes>;

HWY_INLINE float* bin_in(Powers& powers, int bin) { return &powers[static_cast<size_t>(half_size + bin) * lanes]; }

HWY_INLINE ComplexLags sum_of_products(std::span<const Complex> window, const Phases& signal, int lag, int sum) {
  ComplexLags total{hn::Zero(floats), hn::Zero(floats)};
#pragma GCC unroll 4
  for (int step = 0; step < per_sum; ++step) {
    const Complex& own = window[sum * per_sum + step];
    const int index = lag + sum * (per_sum / lag_step) + step / lag_step;
    const Lags real = hn::LoadU(floats, &signal.real[step % lag_step][index]);
    const Lags imaginary = hn::LoadU(floats, &signal.imaginary[step % lag_step][index]);
    const Lags own_real = hn::Set(floats, own.real());
    const Lags own_imaginary = hn::Set(floats, own.imag());
    total.real = hn::MulAdd(own_real, real, hn::MulAdd(own_imaginary, imaginary, total.real));
    total.imaginary = hn::MulAdd(own_imaginary, real, hn::NegMulAdd(own_real, imaginary, total.imaginary));
  }
  return total;
}

/// Fills `even` and `odd`, and returns how many distances they have. That count is even.
HWY_INLINE int fold_sums(std::span<const Complex> window, const Phases& signal, int lag, Folded& even, Folded& odd) {
  const int sums = static_cast<int>(window.size()) / per_sum;
  const int middle = sums / 2;
  const int distances = (middle + 2) / 2 * 2;
  const ComplexLags none{hn::Zero(floats), hn::Zero(floats)};
  for (int apart = 0; apart < distances; ++apart) {
    const ComplexLags later = middle + apart < sums ? sum_of_products(window, signal, lag, middle + apart) : none;
    const ComplexLags earlier =
        apart > 0 && apart <= middle ? sum_of_products(window, signal, lag, middle - apart) : none;
    even[apart] = {hn::Add(later.real, earlier.real), hn::Add(later.imaginary, earlier.imaginary)};
    odd[apart] = {hn::Sub(later.real, earlier.real), hn::Sub(later.imaginary, earlier.imaginary)};
  }
  return distances;
}

/// For each bin of a pass, the weighted total over the even distances, and then that over the odd ones.
using Projections = std::array<ComplexLags, size_t{2} * bins_per_pass>;

HWY_INLINE Projections project(const Folded& folded, int distances, const AmbiguityFunction::Factors& factors,
                               int first_bin) {
  Projections totals;
#pragma GCC unroll 6
  for (ComplexLags& total : totals) {
    total = {hn::Zero(floats), hn::Zero(floats)};
  }
  for (int pair = 0; pair < distances; pair += 2) {
#pragma GCC unroll 6
    for (int cell = 0; cell < 2 * bins_per_pass; ++cell) {
      const int parity = cell / bins_per_pass;
      const int bin = cell % bins_per_pass;
      const Lags factor = hn::Set(floats, factors[first_bin + bin][pair + parity]);
      ComplexLags& total = totals[2 * bin + parity];
      total.real = hn::MulAdd(factor, folded[pair + parity].real, total.real);
      total.imaginary = hn::MulAdd(factor, folded[pair + parity].imaginary, total.imaginary);
    }
  }
  return totals;
}

/// Stores the power of `cosine - i sine` at `bin`, and that of `cosine + i sine` at `-bin`.
HWY_INLINE void store_powers(ComplexLags cosine, ComplexLags sine, int bin, Powers& powers) {
  const auto store = [&](Lags real, Lags imaginary, int at) HWY_ATTR {
    hn::StoreU(hn::MulAdd(real, real, hn::Mul(imaginary, imaginary)), floats, bin_in(powers, at));
  };
  store(hn::Add(cosine.real, sine.imaginary), hn::Sub(cosine.imaginary, sine.real), bin);
  store(hn::Sub(cosine.real, sine.imaginary), hn::Add(cosine.imaginary, sine.real), -bin);
}

HWY_INLINE ComplexLags plus(ComplexLags left, ComplexLags right) {
  return {hn::Add(left.real, right.real), hn::Add(left.imaginary, right.imaginary)};
}

HWY_INLINE ComplexLags minus(ComplexLags left, ComplexLags right) {
  return {hn::Sub(left.real, right.real), hn::Sub(left.imaginary, right.imaginary)};
}

HWY_INLINE void pick_peaks(Powers& powers, int reach_bins, std::span<AmbiguityFunction::Peak> peaks) {
  Lags best = hn::LoadU(floats, bin_in(powers, -reach_bins));
  Lags best_bin = hn::Set(floats, static_cast<float>(-reach_bins));
  Lags bins = best_bin;
  for (int bin = 1 - reach_bins; bin <= reach_bins; ++bin) {
    const Lags power = hn::LoadU(floats, bin_in(powers, bin));
    bins = hn::Add(bins, hn::Set(floats, 1));
    best_bin = hn::IfThenElse(hn::Gt(power, best), bins, best_bin);
    best = hn::Max(best, power);
  }
  const auto magnitude_at = [&](float step) HWY_ATTR {
    const Lags row = hn::Add(best_bin, hn::Set(floats, half_size + step));
    const Lags index = hn::MulAdd(row, hn::Set(floats, lanes), hn::Iota(floats, 0));
    return hn::Sqrt(hn::GatherIndex(floats, powers.data(), hn::ConvertTo(hn::RebindToSigned<Floats<lanes>>(), index)));
  };
  // This is `parabolic_peak_offset`, and the parabola's height at that offset.
  const Lags middle = hn::Sqrt(best);
  const Lags before = magnitude_at(-1);
  const Lags after = magnitude_at(1);
  const Lags half = hn::Set(floats, 0.5F);
  const Lags half_fall = hn::Mul(half, hn::Sub(before, after));
  const Lags curvature = hn::Sub(hn::Add(before, after), hn::Add(middle, middle));
  const Lags offset = hn::IfThenElseZero(hn::Lt(curvature, hn::Zero(floats)),
                                         hn::Min(hn::Max(hn::Div(half_fall, curvature), hn::Neg(half)), half));
  std::array<float, lanes> heights;
  std::array<float, lanes> shifts;
  hn::StoreU(hn::NegMulAdd(hn::Mul(half, half_fall), offset, middle), floats, heights.data());
  hn::StoreU(hn::Add(best_bin, offset), floats, shifts.data());
  for (size_t lane = 0; lane < std::min(peaks.size(), heights.size()); ++lane) {
    peaks[lane] = {heights[lane], shifts[lane]};
  }
}

void ambiguity_kernel(const AmbiguityFunction::Factors& cosines, const AmbiguityFunction::Factors& sines,
                      std::span<const Complex> window, std::span<const Complex> signal, int reach_bins,
                      std::span<AmbiguityFunction::Peak> peaks) {
  Phases phases;
  for (size_t index = 0; index < peaks.size() - 1 + window.size() / lag_step; ++index) {
    for (size_t phase = 0; phase < lag_step; ++phase) {
      phases.real[phase][index] = signal[index * lag_step + phase].real();
      phases.imaginary[phase][index] = signal[index * lag_step + phase].imag();
    }
  }
  Folded even;
  Folded odd;
  Powers powers;
  for (int lag = 0; lag < std::ssize(peaks); lag += lanes) {
    const int distances = fold_sums(window, phases, lag, even, odd);
    for (int first = 0; first <= std::min(reach_bins + 1, half_size / 2); first += bins_per_pass) {
      const Projections cosine = project(even, distances, cosines, first);
      const Projections sine = project(odd, distances, sines, first);
#pragma GCC unroll 3
      for (int index = 0; index < bins_per_pass; ++index) {
        const int at = 2 * index;
        store_powers(plus(cosine[at], cosine[at + 1]), plus(sine[at], sine[at + 1]), first + index, powers);
        // The bin that mirrors this one about a quarter of the rate has the same factors, with alternating signs.
        if (const int mirrored = half_size - first - index; mirrored <= reach_bins + 1) {
          store_powers(minus(cosine[at], cosine[at + 1]), minus(sine[at + 1], sine[at]), mirrored, powers);
        }
      }
    }
    pick_peaks(powers, reach_bins, peaks.subspan(lag));
  }
}

void ambiguity_batches_kernel(const AmbiguityFunction::Factors& cosines, const AmbiguityFunction::Factors& sines,
                              std::span<const Complex> window, std::span<const Complex> signal, int reach_bins,
                              std::span<AmbiguityFunction::Peak> peaks) {
  for (size_t first = 0; first < peaks.size(); first += lags_per_batch) {
    ambiguity_kernel(cosines, sines, window, signal.subspan(first * lag_step), reach_bins,
                     peaks.subspan(first, std::min<size_t>(lags_per_batch, peaks.size() - first)));
  }
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(ambiguity_batches_kernel);

AmbiguityFunction::AmbiguityFunction() {
  for (size_t bin = 0; bin < cosines_.size(); ++bin) {
    for (size_t apart = 0; apart < cosines_[bin].size(); ++apart) {
      const double angle = 2 * pi * static_cast<double>(bin * apart) / transform_size;
      cosines_[bin][apart] = static_cast<float>(std::cos(angle));
      sines_[bin][apart] = static_cast<float>(std::sin(angle));
    }
  }
}

void AmbiguityFunction::find_peaks(std::span<const Complex> window, std::span<const Complex> signal, int reach_bins,
                                   std::span<Peak> peaks) const {
  // Interpolation needs the bin beyond the reach.
  HWY_DYNAMIC_DISPATCH(ambiguity_batches_kernel)
  (cosines_, sines_, window, signal, std::min(reach_bins, transform_size / 2 - 2), peaks);
}

}  // namespace oa
#endif
