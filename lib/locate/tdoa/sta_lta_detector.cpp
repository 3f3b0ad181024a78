#include <algorithm>

#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/locate/tdoa/sta_lta_detector.hpp>

namespace oa {

StaLtaDetector::StaLtaDetector(int before, int after, int longest_envelope)
    : before_(before), after_(after), sums_(longest_envelope + 1), ratios_(longest_envelope) {
  onsets_.reserve(longest_envelope / after + 2);
}

std::span<const StaLtaDetector::Onset> StaLtaDetector::find(std::span<const float> power, double background_power,
                                                            double least_ratio) {
  const auto size = static_cast<int>(power.size());
  for (int index = 0; index < size; ++index) {
    sums_[index + 1] = sums_[index] + power[index];
  }
  const auto mean_before = [&](int index) {
    return std::max((sums_[index] - sums_[index - before_]) / before_, background_power);
  };
  const auto mean_after = [&](int index) { return (sums_[index + after_] - sums_[index]) / after_; };
  const int end = size - after_;
  for (int index = before_; index < end; ++index) {
    // Against the level that the sound goes on to, or a loud one would seem to rise as soon as the span touches it.
    const double level = std::max(
        {mean_after(index), mean_after(std::min(index + after_ / 2, end)), mean_after(std::min(index + after_, end))});
    ratios_[index] = static_cast<float>(mean_after(index) / (mean_before(index) + 0.05 * level));
  }
  onsets_.clear();
  for (int index = before_; index < end; ++index) {
    const int first = std::max(index - after_, before_);
    if (ratios_[index] > least_ratio && (index + 1 == end || ratios_[index] >= ratios_[index + 1]) &&
        ratios_[index] >= peak(std::span(ratios_).subspan(first, std::min(index + after_ + 1, end) - first))) {
      onsets_.push_back({index, ratios_[index], mean_after(index) - mean_before(index), mean_before(index)});
      index += after_;
    }
  }
  return onsets_;
}

}  // namespace oa
