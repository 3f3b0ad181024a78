#include <bit>

#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/band_envelopes.hpp>

namespace oa {
namespace {

struct FilterBankTuning {
  /// The thump of a ball reaches down to here.
  double lowest_centre_hz = 90;
  /// The top band's centre, as a share of the highest frequency that the reduced audio holds.
  double highest_centre_share = 0.85;
  /// With two resonators of this Q, neighbouring bands cross at about -3 dB.
  double q = 1.3;
};
constexpr FilterBankTuning filter_bank;

}  // namespace

BandEnvelopes::BandEnvelopes(const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, double memory_s)
    : audio_(audio),
      noise_spectra_(noise_spectra),
      power_responses_(bands, noise_spectra.bins()),
      states_(audio.channels()),
      ring_size_(static_cast<int64_t>(std::bit_ceil(static_cast<uint64_t>(steps(memory_s))))),
      rings_(ring_size_ * audio.channels()) {
  const double range = filter_bank.highest_centre_share * audio.highest_hz() / filter_bank.lowest_centre_hz;
  for (size_t band = 0; band < bands; ++band) {
    centres_hz_[band] = filter_bank.lowest_centre_hz * std::pow(range, static_cast<double>(band) / (bands - 1));
    const double angle = 2 * pi * centres_hz_[band] / audio.reduced_rate_hz();
    const double width = std::sin(angle) / (2 * filter_bank.q);
    gain_[band] = static_cast<float>(width / (1 + width));
    feedback_[band] = static_cast<float>(2 * std::cos(angle) / (1 + width));
    damping_[band] = static_cast<float>((1 - width) / (1 + width));
    twice_cosine_[band] = static_cast<float>(2 * std::cos(angle));
    energy_scale_[band] = static_cast<float>(0.5 / square(std::sin(angle)));

    const std::span<float> response = power_responses_[static_cast<int>(band)];
    for (size_t bin = 0; bin < response.size(); ++bin) {
      const double bin_angle = pi * static_cast<double>(bin) / static_cast<double>(response.size());
      const double in_tune = square(width * std::sin(bin_angle));
      const double resonator = in_tune / (in_tune + square(std::cos(bin_angle) - std::cos(angle)));
      const double energy = energy_scale_[band] * (2 - twice_cosine_[band] * std::cos(bin_angle));
      response[bin] = static_cast<float>(square(resonator) * energy / static_cast<double>(response.size()));
    }
    bandwidths_hz_[band] = noise_spectra.bin_hz() * square(sum_of(response)) / energy(response);
  }
}

void BandEnvelopes::filter(std::span<const float> samples, int channel) {
  State state = states_[channel];
  auto& [input, middle, output] = state;
  const BandPowers gain = gain_;
  const BandPowers feedback = feedback_;
  const BandPowers damping = damping_;
  // Each step overwrites the older of two values, so two steps bring the newest back to the same place.
  const auto step = [&](float sample, size_t older) {
    const float difference = sample - input[older];
    input[older] = sample;
    for (size_t band = 0; band < bands; ++band) {
      const float before = middle[older][band];
      const float first = (gain[band] * difference - damping[band] * before) + feedback[band] * middle[1 - older][band];
      middle[older][band] = first;
      output[older][band] = (gain[band] * (first - before) - damping[band] * output[older][band]) +
                            feedback[band] * output[1 - older][band];
    }
  };
  for (size_t done = 0; done < samples.size(); done += hop) {
    step(samples[done], 0);
    step(samples[done + 1], 1);
    step(samples[done + 2], 0);
    step(samples[done + 3], 1);
    BandPowers power;
    for (size_t band = 0; band < bands; ++band) {
      const float older = output[0][band];
      const float newer = output[1][band];
      power[band] = energy_scale_[band] * (older * older + newer * (newer - twice_cosine_[band] * older));
    }
    rings_[channel * ring_size_ + ((end_ + static_cast<int64_t>(done) / hop) & (ring_size_ - 1))] = power;
  }
  states_[channel] = state;
}

void BandEnvelopes::update() {
  const auto added = static_cast<int>(audio_.reduced().end() / hop - end_);
  const AudioView samples = audio_.reduced().view(end_ * hop, added * hop);
  for (int channel = 0; channel < samples.channels; ++channel) {
    filter(samples[channel], channel);
  }
  end_ += added;
}

BandPowers BandEnvelopes::background(int channel) const {
  BandPowers powers;
  for (size_t band = 0; band < bands; ++band) {
    powers[band] =
        dot(power_responses_[static_cast<int>(band)], noise_spectra_.spectrum(NoiseSpectra::Kind::steady, channel));
  }
  return powers;
}

BandPowers BandEnvelopes::mean(int channel, int64_t first, int64_t end) const {
  first = std::max(first, begin());
  end = std::min(end, end_);
  BandPowers sum{};
  for (int64_t index = first; index < end; ++index) {
    std::ranges::transform(sum, at(channel, index), sum.begin(), std::plus{});
  }
  for (float& power : sum) {
    power /= static_cast<float>(std::max<int64_t>(end - first, 1));
  }
  return sum;
}

void BandEnvelopes::combine(int channel, int64_t first, const BandPowers& weights, float absent,
                            std::span<float> power) const {
  std::ranges::fill(power, absent);
  const BandPowers w = weights;
  for (int64_t index = std::max(first, begin()), end = std::min(first + std::ssize(power), end_); index < end;
       ++index) {
    const BandPowers& p = at(channel, index);
    // In this order, the halves of the sum are vectors.
    power[index - first] = ((w[0] * p[0] + w[4] * p[4]) + (w[2] * p[2] + w[6] * p[6])) +
                           ((w[1] * p[1] + w[5] * p[5]) + (w[3] * p[3] + w[7] * p[7]));
  }
}

}  // namespace oa
