#include <algorithm>
#include <bit>
#include <mutex>
#include <new>

#include <fftw3.h>

#include <objectaudio/dsp/fft.hpp>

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

fftwf_complex* as_fftw(Complex* values) { return reinterpret_cast<fftwf_complex*>(values); }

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
  if constexpr (std::is_same_v<Sample, float>) {
    forward_.reset(fftwf_plan_dft_r2c_1d(size, signal_.get(), bins, FFTW_ESTIMATE));
    inverse_.reset(inverts ? fftwf_plan_dft_c2r_1d(size, bins, signal_.get(), FFTW_ESTIMATE) : nullptr);
  } else {
    forward_.reset(fftwf_plan_dft_1d(size, as_fftw(signal_.get()), bins, FFTW_FORWARD, FFTW_ESTIMATE));
    inverse_.reset(inverts ? fftwf_plan_dft_1d(size, bins, as_fftw(signal_.get()), FFTW_BACKWARD, FFTW_ESTIMATE)
                           : nullptr);
  }
}

template <class Sample>
void Fft<Sample>::forward() {
  fftwf_execute(forward_.get());
}

template <class Sample>
void Fft<Sample>::inverse() {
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
