#include <objectaudio/dsp/fft.hpp>
#include <objectaudio/dsp/fft_kernels.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/dsp/fft_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

#if HWY_TARGET != HWY_SCALAR && !HWY_HAVE_SCALABLE
using Parts = hn::ScalableTag<float>;
using Bins = hn::Vec<Parts>;
constexpr Parts parts;
constexpr size_t bins_per_vector = hn::MaxLanes(parts) / 2;

HWY_INLINE Bins load_bins(const Complex& first) { return hn::LoadU(parts, reinterpret_cast<const float*>(&first)); }
HWY_INLINE void store_bins(Bins bins, Complex& first) { hn::StoreU(bins, parts, reinterpret_cast<float*>(&first)); }
HWY_INLINE Bins conjugates(Bins bins) { return hn::Xor(bins, hn::OddEven(hn::SignBit(parts), hn::Zero(parts))); }

/// Reverses the order of the bins, and conjugates each.
HWY_INLINE Bins mirrored(Bins bins) {
  constexpr hn::Repartition<uint64_t, Parts> pairs;
  return conjugates(hn::BitCast(parts, hn::Reverse(pairs, hn::BitCast(pairs, bins))));
}

HWY_INLINE Bins complex_products(Bins left, Bins right) {
  return hn::MulAdd(hn::DupEven(left), right, hn::Mul(hn::DupOdd(left), hn::Shuffle2301(conjugates(right))));
}
#endif

void multiply_spectra_kernel(const Complex* left, const Complex* right, Complex* products, size_t size) {
  size_t bin = 0;
#if HWY_TARGET != HWY_SCALAR && !HWY_HAVE_SCALABLE
  for (; bin + bins_per_vector <= size; bin += bins_per_vector) {
    store_bins(complex_products(load_bins(left[bin]), load_bins(right[bin])), products[bin]);
  }
#endif
  for (; bin < size; ++bin) {
    products[bin] = times(left[bin], right[bin]);
  }
}

/// Bins k and M - k depend only on each other, so they are converted together, from both ends towards the middle.
void real_spectrum_kernel(Complex* bins, size_t last, const Complex* twiddles, bool inverse) {
  const float scale = inverse ? 2 : 1;
  const float imaginary_scale = inverse ? -scale : scale;
  size_t bin = 1;
#if HWY_TARGET != HWY_SCALAR && !HWY_HAVE_SCALABLE
  const Bins scales = hn::Set(parts, scale);
  const Bins twiddle_scales = hn::OddEven(hn::Set(parts, imaginary_scale), scales);
  for (; bin + bins_per_vector - 1 <= last / 2; bin += bins_per_vector) {
    Complex& opposite = bins[last - (bin + bins_per_vector - 1)];
    const Bins low = load_bins(bins[bin]);
    const Bins high = mirrored(load_bins(opposite));
    const Bins turned = complex_products(hn::Mul(load_bins(twiddles[bin]), twiddle_scales), hn::Sub(low, high));
    store_bins(hn::MulAdd(scales, high, turned), bins[bin]);
    store_bins(mirrored(hn::MulSub(scales, low, turned)), opposite);
  }
#endif
  for (; bin <= last / 2; ++bin) {
    const Complex low = bins[bin];
    const Complex high = std::conj(bins[last - bin]);
    const Complex turned = times({scale * twiddles[bin].real(), imaginary_scale * twiddles[bin].imag()}, low - high);
    bins[bin] = scale * high + turned;
    bins[last - bin] = std::conj(scale * low - turned);
  }
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(multiply_spectra_kernel);
HWY_EXPORT(real_spectrum_kernel);

void multiply_spectra(std::span<const Complex> left, std::span<const Complex> right, std::span<Complex> products) {
  HWY_DYNAMIC_DISPATCH(multiply_spectra_kernel)(left.data(), right.data(), products.data(), products.size());
}

void convert_real_spectrum(std::span<Complex> bins, std::span<const Complex> twiddles, bool inverse) {
  HWY_DYNAMIC_DISPATCH(real_spectrum_kernel)(bins.data(), bins.size() - 1, twiddles.data(), inverse);
}

}  // namespace oa
#endif
