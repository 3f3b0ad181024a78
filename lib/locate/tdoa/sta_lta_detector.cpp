#include <algorithm>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/locate/tdoa/simd/delay_kernels.hpp>
#include <objectaudio/locate/tdoa/sta_lta_detector.hpp>

namespace oa {

StaLtaDetector::StaLtaDetector(int before, int after, int max_envelope_length)
    : before_(before),
      after_(after),
      sums_(max_envelope_length + 1),
      means_before_(max_envelope_length),
      means_after_(max_envelope_length + 1),
      ratios_(max_envelope_length) {
  onsets_.reserve(max_envelope_length / after + 2);
}

std::span<const StaLtaDetector::Onset> StaLtaDetector::find(std::span<const float> power, double background_power,
                                                            double min_ratio) {
  onsets_.clear();
  const int count = static_cast<int>(power.size()) - before_ - after_;
  if (count <= 0) {
    return onsets_;
  }
  running_sums(power, sums_);
  window_means(sums_.data(), before_, std::span(means_before_).first(count));
  window_means(&sums_[before_], after_, std::span(means_after_).first(count + 1));
  std::fill_n(&means_after_[count + 1], after_, means_after_[count]);
  const auto background = static_cast<float>(background_power);
  // A zero on each side lets the first and the last ratio be local maxima.
  const std::span<float> padded = std::span(ratios_).first(count + 2);
  const std::span<float> ratios = padded.subspan(1, count);
  sta_lta_ratios({means_before_.data(), means_after_.data(), after_, background, max_ratio}, ratios);
  padded.back() = 0;
  const auto next_from = [&](int index) {
    return next_local_maximum(padded, index + 1, static_cast<float>(min_ratio)) - 1;
  };
  for (int index = next_from(0); index < count; index = next_from(index + 1)) {
    const int first = std::max(index - after_, 0);
    if (ratios[index] >= peak(ratios.subspan(first, std::min(index + after_ + 1, count) - first))) {
      const float power_before = std::max(means_before_[index], background);
      onsets_.push_back({before_ + index, ratios[index], means_after_[index] - power_before, power_before});
      index += after_;
    }
  }
  return onsets_;
}

}  // namespace oa
