#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <span>

struct fftwf_plan_s;

namespace oa {

using Complex = std::complex<float>;

/// The product without `std::complex`'s checks for infinities, which keep loops from being vectorised.
inline Complex times(Complex left, Complex right) {
  return {left.real() * right.real() - left.imag() * right.imag(),
          left.real() * right.imag() + left.imag() * right.real()};
}

inline float power_of(Complex value) { return value.real() * value.real() + value.imag() * value.imag(); }

/// Planning a direction takes milliseconds.
enum class FftUse : uint8_t { both_ways, forward_only };

/// A transform that owns its two arrays. Neither direction scales: there and back multiplies by the size.
/// Plans are estimated, not measured, so that every run gives the same bits.
template <class Sample>
class Fft {
 public:
  explicit Fft(int size, FftUse use = FftUse::both_ways);

  int size() const { return size_; }
  std::span<Sample> signal() { return {signal_.get(), static_cast<size_t>(size_)}; }
  /// For a real signal, the bins from 0 to half the rate.
  std::span<Complex> spectrum() { return {spectrum_.get(), static_cast<size_t>(bins_)}; }

  void forward();
  /// It may overwrite the spectrum.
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
};

using RealFft = Fft<float>;
using ComplexFft = Fft<Complex>;

/// The smallest size of at least `samples` that is 2, 3 or 5 times a power of two.
int fast_fft_size(int samples);

}  // namespace oa
