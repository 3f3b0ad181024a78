#include <algorithm>
#include <bit>
#include <mutex>
#include <new>

#include <fftw3.h>

#include <objectaudio/dsp/fft.hpp>
#include <objectaudio/dsp/fft_kernels.hpp>
#include <objectaudio/dsp/units.hpp>

namespace oa {
namespace {

template <class Sample>
Sample* allocate(int count) {
  auto* memory = static_cast<Sample*>(fftwf_malloc(sizeof(Sample) * count));
  if (memory == nullptr) {
    throw std::bad_alloc();
  }
  std::uninitialized_fill_n(memory, count, Sample{});
  return memory;
}

template <class Sample>
fftwf_complex* as_fftw(Sample* values) {
  return reinterpret_cast<fftwf_complex*>(values);
}

}  // namespace

template <class Sample>
Fft<Sample>::Fft(int size, FftUse use)
    : size_(size),
      bins_(std::is_same_v<Sample, float> ? size / 2 + 1 : size),
      signal_(allocate<Sample>(size)),
      spectrum_(allocate<Complex>(bins_)) {
  static std::once_flag planner_made_safe;
  std::call_once(planner_made_safe, fftwf_make_planner_thread_safe);
  fftwf_complex* bins = as_fftw(spectrum_.get());
  const bool inverts = use == FftUse::both_ways;
  int points = size;
  if constexpr (std::is_same_v<Sample, float>) {
    if (size % 2 != 0) {
      forward_.reset(fftwf_plan_dft_r2c_1d(size, signal_.get(), bins, FFTW_ESTIMATE));
      inverse_.reset(inverts ? fftwf_plan_dft_c2r_1d(size, bins, signal_.get(), FFTW_ESTIMATE) : nullptr);
      return;
    }
    points = size / 2;
    twiddles_.resize(points / 2 + 1);
    for (size_t bin = 0; bin < twiddles_.size(); ++bin) {
      const double angle = pi * static_cast<double>(bin) / points;
      twiddles_[bin] = std::complex(1 - std::sin(angle), -std::cos(angle)) / 2.0;
    }
  }
  fftwf_complex* samples = as_fftw(signal_.get());
  forward_.reset(fftwf_plan_dft_1d(points, samples, bins, FFTW_FORWARD, FFTW_ESTIMATE));
  inverse_.reset(inverts ? fftwf_plan_dft_1d(points, bins, samples, FFTW_BACKWARD, FFTW_ESTIMATE) : nullptr);
}

template <class Sample>
void Fft<Sample>::forward() {
  fftwf_execute(forward_.get());
  if (!twiddles_.empty()) {
    const std::span<Complex> bins = spectrum();
    convert_real_spectrum(bins, twiddles_, false);
    bins.back() = bins.front().real() - bins.front().imag();
    bins.front() = bins.front().real() + bins.front().imag();
  }
}

template <class Sample>
void Fft<Sample>::inverse() {
  if (!twiddles_.empty()) {
    const std::span<Complex> bins = spectrum();
    bins.front() = Complex(bins.front().real() + bins.back().real(), bins.front().real() - bins.back().real());
    convert_real_spectrum(bins, twiddles_, true);
  }
  fftwf_execute(inverse_.get());
}

template <class Sample>
void Fft<Sample>::Release::operator()(void* memory) const {
  fftwf_free(memory);
}

template <class Sample>
void Fft<Sample>::Release::operator()(fftwf_plan_s* plan) const {
  fftwf_destroy_plan(plan);
}

template class Fft<float>;
template class Fft<Complex>;

int fast_fft_size(int samples) {
  const auto smallest_with = [samples](int factor) {
    return factor * static_cast<int>(std::bit_ceil(static_cast<unsigned>((samples + factor - 1) / factor)));
  };
  return std::min({smallest_with(2), smallest_with(3), smallest_with(5)});
}

}  // namespace oa
