// Real and complex fast Fourier transforms in single precision, as a thin wrapper round FFTW (Frigo and Johnson, 2005).
//
// A real signal of even length is transformed as a complex one of half that length. FFTW's own real transforms take
// about half as long again, since its estimated plans end with a pass on narrow vectors, and far longer to plan.
#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

struct fftwf_plan_s;

namespace oa {

using Complex = std::complex<float>;

/// Complex multiplication without `std::complex`'s checks for infinities, which keep loops from being vectorised.
inline Complex times(Complex left, Complex right) {
  return {left.real() * right.real() - left.imag() * right.imag(),
          left.real() * right.imag() + left.imag() * right.real()};
}

inline float power_of(Complex value) { return value.real() * value.real() + value.imag() * value.imag(); }

/// Which directions an Fft prepares. FFTW plans each by itself, so `forward_only` shortens start-up.
enum class FftUse : uint8_t { both_ways, forward_only };

/// An FFT that owns its signal and spectrum arrays. Neither direction is normalised: `forward` followed by `inverse`
/// multiplies the signal by `size()`. Plans use FFTW_ESTIMATE, not timing, so every run gives the same bits.
template <class Sample>
class Fft {
 public:
  explicit Fft(int size, FftUse use = FftUse::both_ways);

  int size() const { return size_; }
  std::span<Sample> signal() { return {signal_.get(), static_cast<size_t>(size_)}; }
  /// The frequency bins: `size()` for a complex signal, and `size() / 2 + 1`, from 0 Hz to Nyquist, for a real one.
  std::span<Complex> spectrum() { return {spectrum_.get(), static_cast<size_t>(bins_)}; }

  void forward();
  /// Transforms `spectrum()` into `signal()`, and may destroy the spectrum in doing so.
  void inverse();

 private:
  struct Release {
    void operator()(void* memory) const;
    void operator()(fftwf_plan_s* plan) const;
  };

  int size_;
  int bins_;
  std::unique_ptr<Sample, Release> signal_;
  std::unique_ptr<Complex, Release> spectrum_;
  std::unique_ptr<fftwf_plan_s, Release> forward_;
  std::unique_ptr<fftwf_plan_s, Release> inverse_;
  std::vector<Complex> twiddles_;  ///< For `convert_real_spectrum`. Empty unless the signal is real, of even length.
};

using RealFft = Fft<float>;
using ComplexFft = Fft<Complex>;

/// The smallest FFT size of at least `samples` that is 2, 3 or 5 times a power of two. FFTW is fast at such sizes.
int fast_fft_size(int samples);

}  // namespace oa
