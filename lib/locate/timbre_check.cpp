#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/timbre_check.hpp>

namespace oa {
namespace {

/// Unless a comment gives another source, the values were fitted to recorded kicks, whistles and speech in the
/// simulated stadium.
struct TimbreTuning {
  /// The length of the first window after an arrival, which holds a transient.
  double first_span_s = 0.025;
  /// The later window after an arrival, which only a sustained sound fills. It cannot end later, since the farthest
  /// microphone has heard no more of a sound by the time that it is judged. The background is measured from
  /// `later_until_s` to `first_span_s` before the arrival.
  double later_from_s = 0.045;
  double later_until_s = 0.08;
  /// A sound is sustained if the later window keeps this fraction of the first one's rise. A hall with a reverberation
  /// time of 2 s keeps about that much of its reverberation, but not of the direct sound.
  double sustained_fraction = 0.7;
  /// A microphone heard the sound well if the rise in some band exceeds this.
  double significant_rise = 4;
  /// A sound dies away if the later window keeps less than this fraction of the rise, pooled over the microphones.
  double dying_fraction = 0.2;
  /// A thump is measured in the bands below `thump_below_hz`, and a click in those above `click_above_hz`.
  double thump_below_hz = 600;
  double click_above_hz = 1200;
  /// A thump is present if it is at least `sure_thump` standard deviations above the background, or at least
  /// `thump_per_click` times the click's rise. A rise is the power that a sound adds, divided by the power before it.
  double sure_thump = 8;
  double thump_per_click = 5;
  /// A whistle's bandwidth is measured between these multiples of its frequency, short of the second harmonic.
  double lowest_ratio = 0.55;
  double highest_ratio = 1.7;
  /// The bandwidth that a whistle's steady tones may fill.
  double whistle_hz = 300;
  /// A trill or a glide fills more bandwidth, which is allowed in proportion to the detector's confidence.
  double whistle_hz_per_confidence = 1200;
  /// Above this confidence, a whistle's bandwidth is not checked.
  double trusted_confidence = 0.5;
};
constexpr TimbreTuning timbre;

constexpr int median_spectra = 3;
/// The rows of `measured_` and `pooled_`.
constexpr int before = 0;
constexpr int after = 1;

}  // namespace

TimbreCheck::TimbreCheck(const AnalysisAudio& audio, const BandEnvelopes& envelopes)
    : audio_(audio),
      envelopes_(envelopes),
      spectrum_(audio.rate_hz()),
      samples_(spectrum_.size()),
      spectra_(median_spectra, spectrum_.bins()),
      measured_(2, spectrum_.bins()),
      pooled_(2, spectrum_.bins()) {}

BandPowers TimbreCheck::rise(int channel, double arrival_s, double from_s, double until_s) const {
  const auto mean = [&](double first_s, double end_s) {
    return envelopes_.mean(channel, envelopes_.index(arrival_s + first_s), envelopes_.index(arrival_s + end_s));
  };
  BandPowers floor = mean(-timbre.later_until_s, -timbre.first_span_s);
  std::ranges::transform(floor, envelopes_.background(channel), floor.begin(), std::ranges::max);
  BandPowers result;
  std::ranges::transform(mean(from_s, until_s), floor, result.begin(),
                         [](float power, float earlier) { return power / earlier - 1; });
  return result;
}

BandPowers TimbreCheck::first_rise(int channel, double arrival_s) const {
  BandPowers result = rise(channel, arrival_s, 0, timbre.first_span_s);
  std::ranges::transform(result, rise(channel, arrival_s, timbre.first_span_s, timbre.later_from_s), result.begin(),
                         std::ranges::max);
  return result;
}

bool TimbreCheck::is_sustained_at_all_microphones(std::span<const Arrival* const> picks) const {
  bool sustained = false;
  for (int channel = 0; channel < std::ssize(picks); ++channel) {
    if (const Arrival* pick = picks[channel]) {
      const double first = std::ranges::max(first_rise(channel, pick->time_s));
      const double later = std::ranges::max(rise(channel, pick->time_s, timbre.later_from_s, timbre.later_until_s));
      if (first > timbre.significant_rise && later < timbre.sustained_fraction * first) {
        return false;
      }
      sustained = sustained || std::max(first, later) > timbre.significant_rise;
    }
  }
  return sustained;
}

bool TimbreCheck::dies_away(double frequency_hz, std::span<const Arrival* const> picks) const {
  size_t band = 0;
  while (band + 1 < BandEnvelopes::bands &&
         envelopes_.centre_hz(band) * envelopes_.centre_hz(band + 1) < square(frequency_hz)) {
    ++band;
  }
  // The weights let faint rises add up, while no microphone contributes more than `significant_rise`.
  double pooled_first = 0;
  double pooled_later = 0;
  for (int channel = 0; channel < std::ssize(picks); ++channel) {
    if (const Arrival* pick = picks[channel]) {
      const double first = first_rise(channel, pick->time_s)[band];
      const double later = rise(channel, pick->time_s, timbre.later_from_s, timbre.later_until_s)[band];
      const double weight = timbre.significant_rise / std::max({first, later, timbre.significant_rise});
      pooled_first += weight * first;
      pooled_later += weight * later;
    }
  }
  return pooled_first >= timbre.significant_rise && pooled_later < timbre.dying_fraction * pooled_first;
}

bool TimbreCheck::lacks_thump(std::span<const Arrival* const> picks) const {
  BandPowers sum{};
  double count = 0;
  for (int channel = 0; channel < std::ssize(picks); ++channel) {
    if (const Arrival* pick = picks[channel]) {
      std::ranges::transform(sum, first_rise(channel, pick->time_s), sum.begin(), std::plus{});
      ++count;
    }
  }
  double thump = 0;
  double click = 0;
  for (size_t band = 0; band < sum.size(); ++band) {
    if (envelopes_.centre_hz(band) < timbre.thump_below_hz) {
      thump = std::max(thump, sum[band] * std::sqrt(envelopes_.bandwidth_hz(band) * timbre.first_span_s / count));
    } else if (envelopes_.centre_hz(band) > timbre.click_above_hz) {
      click = std::max(click, sum[band] / count);
    }
  }
  return thump < timbre.sure_thump && thump < timbre.thump_per_click * click;
}

void TimbreCheck::measure(int channel, double from_s, std::span<float> power) {
  for (int index = 0; index < median_spectra; ++index) {
    audio_.full().read(channel, to_samples(from_s, audio_.rate_hz()) + int64_t{index} * spectrum_.size(), samples_);
    spectrum_.measure(samples_, spectra_[index].first(power.size()));
  }
  for (size_t bin = 0; bin < power.size(); ++bin) {
    const auto [low, high] = std::minmax(spectra_[0][bin], spectra_[1][bin]);
    power[bin] = std::max(low, std::min(high, spectra_[2][bin]));
  }
}

double TimbreCheck::bandwidth_hz(double frequency_hz, std::span<const Arrival* const> picks) {
  const auto bin = [&](double ratio) {
    return std::min<size_t>(static_cast<size_t>(ratio * frequency_hz / spectrum_.bin_hz()), spectrum_.bins());
  };
  const size_t first = bin(timbre.lowest_ratio);
  const size_t end = bin(timbre.highest_ratio);
  const double span_s = median_spectra / spectrum_.bin_hz();
  silence(pooled_.view());
  double count = 0;
  for (int channel = 0; channel < std::ssize(picks); ++channel) {
    if (const Arrival* pick = picks[channel]) {
      measure(channel, pick->time_s - timbre.first_span_s - span_s, measured_[before].first(end));
      measure(channel, pick->time_s + timbre.later_until_s - span_s, measured_[after].first(end));
      const float gain = 1 / (mean_of(measured_[before].subspan(first, end - first)) + NoiseFloor::min_power);
      add_scaled(measured_[before].first(end), gain, pooled_[before]);
      add_scaled(measured_[after].first(end), gain, pooled_[after]);
      ++count;
    }
  }
  double sum = 0;
  double squares = 0;
  // The background is averaged over this many bins on each side.
  constexpr size_t smoothing = 3;
  for (size_t index = first + smoothing; index + smoothing < end; ++index) {
    const double floor = mean_of(pooled_[before].subspan(index - smoothing, 2 * smoothing + 1)) + NoiseFloor::min_power;
    // Subtract about two standard deviations of the ratio that noise alone gives.
    const double added = std::max(pooled_[after][index] / floor - 1 - 2 / std::sqrt(count), 0.0);
    sum += added;
    squares += square(added);
  }
  return squares > 0 ? spectrum_.bin_hz() * square(sum) / squares : 0;
}

bool TimbreCheck::fits(SoundType type, double frequency_hz, double confidence, std::span<const Arrival* const> picks) {
  switch (type) {
    case SoundType::kick:
      return !lacks_thump(picks) && !is_sustained_at_all_microphones(picks);
    case SoundType::impact:
      return !is_sustained_at_all_microphones(picks);
    case SoundType::whistle:
      return !dies_away(frequency_hz, picks) &&
             (confidence > timbre.trusted_confidence ||
              bandwidth_hz(frequency_hz, picks) < timbre.whistle_hz + timbre.whistle_hz_per_confidence * confidence);
    case SoundType::voice:
      break;
  }
  return !dies_away(frequency_hz, picks);
}

}  // namespace oa
