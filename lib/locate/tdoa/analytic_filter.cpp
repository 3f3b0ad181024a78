#include <objectaudio/dsp/fft_kernels.hpp>
#include <objectaudio/locate/tdoa/analytic_filter.hpp>

namespace oa {

AnalyticFilter::AnalyticFilter(const AnalysisAudio& audio, double behind_s, double ahead_s)
    : audio_(audio),
      behind_(audio.decimated_samples(behind_s) / step),
      ahead_(audio.decimated_samples(ahead_s) / step),
      forward_(fast_fft_size(audio.decimated_samples(transform_s)), FftUse::forward_only),
      inverse_(forward_.size() / step) {}

void AnalyticFilter::run(int channel, int64_t first, std::span<const Complex> response, std::span<Complex> output) {
  const size_t valid = bins() - behind_ - ahead_;
  for (size_t done = 0; done < output.size(); done += valid) {
    audio_.read_decimated(channel, first + step * (static_cast<int64_t>(done) - behind_), forward_.signal());
    forward_.forward();
    multiply_spectra(response, forward_.spectrum(), inverse_.spectrum());
    inverse_.inverse();
    std::copy_n(&inverse_.signal()[behind_], std::min(valid, output.size() - done), &output[done]);
  }
}

}  // namespace oa
