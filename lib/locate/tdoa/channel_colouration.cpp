#include <objectaudio/locate/tdoa/channel_colouration.hpp>

namespace oa {
namespace {

struct ColourTuning {
  /// The backgrounds are sampled at this interval, and averaged over `averaged_updates` samples, which is longer than a
  /// gust or a chant.
  double interval_s = 0.5;
  double averaged_updates = 40;
  /// The fraction of a difference between backgrounds that is put down to the channels. The rest is wind and traffic.
  double channel_fraction = 0.8;
  /// The limit of the estimated difference, as the natural logarithm of a power ratio (20 dB).
  double max_log_power_ratio = 4.6;
};
constexpr ColourTuning colouring;

}  // namespace

ChannelColouration::ChannelColouration(const BandEnvelopes& envelopes, int channels)
    : envelopes_(envelopes), log_powers_(channels), scratch_(channels) {}

void ChannelColouration::update() {
  if (envelopes_.end() < (updates_ + 1) * envelopes_.steps(colouring.interval_s)) {
    return;
  }
  const double weight = 1 / std::min(static_cast<double>(++updates_), colouring.averaged_updates);
  for (size_t channel = 0; channel < log_powers_.size(); ++channel) {
    const BandPowers background = envelopes_.background(static_cast<int>(channel));
    double middle = 0;
    for (size_t band = coloured_bands; band < 2 * coloured_bands; ++band) {
      middle += std::log(background[band]) / coloured_bands;
    }
    for (size_t band = 0; band < coloured_bands; ++band) {
      log_powers_[channel][band] += weight * (std::log(background[band]) - middle - log_powers_[channel][band]);
    }
  }
  for (size_t band = 0; band < coloured_bands; ++band) {
    std::ranges::transform(log_powers_, scratch_.begin(), [band](const auto& powers) { return powers[band]; });
    const auto quartile = scratch_.begin() + std::ssize(scratch_) / 4;
    std::ranges::nth_element(scratch_, quartile, std::greater{});
    flat_[band] = *quartile;
  }
}

BandPowers ChannelColouration::between(int from_channel, int to_channel) const {
  BandPowers powers;
  powers.fill(1);
  for (size_t band = 0; band < coloured_bands; ++band) {
    const double difference = colouring.channel_fraction * (std::min(log_powers_[to_channel][band], flat_[band]) -
                                                            std::min(log_powers_[from_channel][band], flat_[band]));
    powers[band] = static_cast<float>(
        std::exp(std::clamp(difference, -colouring.max_log_power_ratio, colouring.max_log_power_ratio)));
  }
  return powers;
}

void ChannelColouration::interpolate(const BandPowers& powers, double bin_hz, std::span<float> amplitudes) const {
  size_t bin = 0;
  for (size_t above = 1; above <= coloured_bands; ++above) {
    const double below_hz = envelopes_.centre_hz(above - 1);
    const double per_hz = 1 / (envelopes_.centre_hz(above) - below_hz);
    const double below = std::sqrt(powers[above - 1]);
    const double rise = std::sqrt(powers[above]) - below;
    const size_t end =
        above < coloured_bands ? static_cast<size_t>(envelopes_.centre_hz(above) / bin_hz) + 1 : amplitudes.size();
    for (; bin < std::min(end, amplitudes.size()); ++bin) {
      const double along = std::clamp((static_cast<double>(bin) * bin_hz - below_hz) * per_hz, 0.0, 1.0);
      amplitudes[bin] = static_cast<float>(below + rise * along);
    }
  }
}

}  // namespace oa
