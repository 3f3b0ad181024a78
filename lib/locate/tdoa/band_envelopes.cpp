#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/band_envelopes.hpp>
#include <objectaudio/locate/tdoa/simd/delay_kernels.hpp>

namespace oa {
namespace {

struct FilterBankTuning {
  /// The lowest band's centre, which is as low as the thump of a ball reaches.
  double lowest_centre_hz = 90;
  /// The top band's centre, as a fraction of the highest frequency in the decimated audio.
  double highest_centre_fraction = 0.85;
  /// With two resonators of this Q in series, neighbouring bands cross at about -3 dB.
  double q = 1.3;
};
constexpr FilterBankTuning filter_bank;

}  // namespace

BandEnvelopes::BandEnvelopes(const AnalysisAudio& audio, const NoiseSpectra& noise_spectra, double memory_s)
    : audio_(audio),
      noise_spectra_(noise_spectra),
      power_responses_(bands, noise_spectra.bins()),
      states_(audio.channels()),
      ring_size_(steps(memory_s)),
      rings_(ring_size_ * audio.channels()) {
  const double range = filter_bank.highest_centre_fraction * audio.highest_hz() / filter_bank.lowest_centre_hz;
  for (size_t band = 0; band < bands; ++band) {
    centres_hz_[band] = filter_bank.lowest_centre_hz * std::pow(range, static_cast<double>(band) / (bands - 1));
    const double angle = 2 * pi * centres_hz_[band] / audio.decimated_rate_hz();
    const double width = std::sin(angle) / (2 * filter_bank.q);
    bank_.gain[band] = static_cast<float>(width / (1 + width));
    bank_.feedback[band] = static_cast<float>(2 * std::cos(angle) / (1 + width));
    bank_.damping[band] = static_cast<float>((1 - width) / (1 + width));
    bank_.twice_cosine[band] = static_cast<float>(2 * std::cos(angle));
    bank_.energy_scale[band] = static_cast<float>(0.5 / square(std::sin(angle)));

    const std::span<float> response = power_responses_[static_cast<int>(band)];
    for (size_t bin = 0; bin < response.size(); ++bin) {
      const double bin_angle = pi * static_cast<double>(bin) / static_cast<double>(response.size());
      const double in_tune = square(width * std::sin(bin_angle));
      const double resonator = in_tune / (in_tune + square(std::cos(bin_angle) - std::cos(angle)));
      const double energy = bank_.energy_scale[band] * (2 - bank_.twice_cosine[band] * std::cos(bin_angle));
      response[bin] = static_cast<float>(square(resonator) * energy / static_cast<double>(response.size()));
    }
    bandwidths_hz_[band] = noise_spectra.bin_hz() * square(sum_of(response)) / energy(response);
  }
}

void BandEnvelopes::update() {
  for (const int64_t wanted = audio_.decimated().end() / hop; end_ < wanted;) {
    const int64_t slot = end_ % ring_size_;
    const auto count = static_cast<int>(std::min(wanted - end_, ring_size_ - slot));
    const AudioView samples = audio_.decimated().view(end_ * hop, count * hop);
    bank_.filter(samples, states_, {&rings_[slot], samples.channels, count, ring_size_});
    end_ += count;
  }
}

std::span<const BandPowers> BandEnvelopes::run_from(int channel, int64_t first, int64_t end) const {
  const int64_t slot = first % ring_size_;
  return std::span(rings_).subspan(channel * ring_size_ + slot, std::min(end - first, ring_size_ - slot));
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
  for (int64_t index = first; index < end;) {
    const std::span<const BandPowers> run = run_from(channel, index, end);
    add_bands(run, sum);
    index += std::ssize(run);
  }
  for (float& power : sum) {
    power /= static_cast<float>(std::max<int64_t>(end - first, 1));
  }
  return sum;
}

void BandEnvelopes::combine(int channel, int64_t first, const BandPowers& weights, float absent,
                            std::span<float> power) const {
  int64_t done = std::clamp<int64_t>(begin() - first, 0, std::ssize(power));
  const int64_t stored = std::clamp<int64_t>(end_ - first, done, std::ssize(power));
  std::ranges::fill(power.first(done), absent);
  while (done < stored) {
    const std::span<const BandPowers> run = run_from(channel, first + done, first + stored);
    weigh_rows(run, weights, &power[done]);
    done += std::ssize(run);
  }
  std::ranges::fill(power.subspan(stored), absent);
}

}  // namespace oa
