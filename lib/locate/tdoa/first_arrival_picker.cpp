#include <limits>
#include <utility>

#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/tdoa/first_arrival_picker.hpp>

namespace oa {
namespace {

constexpr double onset_spread_s = 0.02;
constexpr double before_s = 0.04;
constexpr double after_s = 0.012;
constexpr double seed_doubt_s = 0.03;
constexpr double least_rise = 2.5;

}  // namespace

FirstArrivalPicker::FirstArrivalPicker(const ArrayModel& array, const AnalysisAudio& audio,
                                       const NoiseSpectra& noise_spectra)
    : DelayEstimator(array, audio, noise_spectra),
      filter_(audio, onset_spread_s, onset_spread_s),
      background_(filter_.bins()),
      response_(filter_.bins()),
      envelope_(longest_search() / AnalyticFilter::step + samples(before_s + after_s + 2 * seed_doubt_s) + 4),
      power_(envelope_.size()),
      onsets_(samples(before_s), samples(after_s), static_cast<int>(envelope_.size())) {}

double FirstArrivalPicker::needed_s() const { return after_s; }

Arrival FirstArrivalPicker::describe(const StaLtaDetector::Onset& rise, std::span<const float> power,
                                     int64_t first) const {
  // The split into a quiet part and a loud one that is likeliest (Akaike's picker).
  const int reach = onsets_.after();
  const std::span<const float> near = power.subspan(rise.index - reach, 2 * static_cast<size_t>(reach));
  const double least = rise.power_before + 0.01 * rise.added_power;
  const double total = sum_of(near);
  double quiet = 0;
  int split = reach;
  double lowest_cost = std::numeric_limits<double>::max();
  for (int index = 1; index < 2 * reach; ++index) {
    quiet += near[index - 1];
    const int rest = 2 * reach - index;
    const double cost =
        index * std::log(least + quiet / index) + rest * std::log(least + std::max(total - quiet, 0.0) / rest);
    split = cost < lowest_cost ? index : split;
    lowest_cost = std::min(cost, lowest_cost);
  }
  const double ratio = rise.added_power / rise.power_before;
  return {.time_s =
              audio().time_s(static_cast<double>(first + int64_t{AnalyticFilter::step} * (rise.index - reach + split))),
          .deviation_s = 0.0005 + 0.006 / ratio,
          .amplitude = std::sqrt(rise.added_power),
          .clutter = 0.03 + 30 / square(ratio),
          .clear = ratio > 8};
}

void FirstArrivalPicker::pick(int channel, ChannelEvidence& heard) {
  // Whitened, with the weight falling above 1 kHz, where distance and obstacles take most away.
  noise_spectra().interpolate(NoiseSpectra::Kind::steady, channel, filter_.bin_hz(), background_);
  const auto typical = static_cast<float>(noise_spectra().mean_between(NoiseSpectra::Kind::steady, channel, 300, 1500));
  float background = 0;
  for (int bin = 0; bin < filter_.bins(); ++bin) {
    const auto hz = static_cast<float>(bin * filter_.bin_hz());
    const float weight = square(hz) / (square(hz) + square(60.0F)) / (1 + square(hz / 1000)) * typical /
                         (background_[bin] + 0.01F * typical);
    response_[bin] = std::sqrt(weight) / static_cast<float>(filter_.size());
    background += weight * background_[bin] / static_cast<float>(filter_.size());
  }
  const int64_t first = audio().reduced_index(heard.from_s - before_s);
  const size_t size = std::min<size_t>(samples(heard.until_s - heard.from_s + before_s + after_s), envelope_.size());
  const std::span<float> power = std::span(power_).first(size);
  filter_.run(channel, first, response_, std::span(envelope_).first(size));
  std::ranges::transform(std::span(envelope_).first(size), power.begin(),
                         [](Complex value) { return power_of(value); });

  heard.threshold = std::sqrt(least_rise * background);
  heard.noise = heard.threshold / 4;
  for (const StaLtaDetector::Onset& rise : onsets_.find(power, background, least_rise)) {
    add_arrival(heard, describe(rise, power, first));
  }
}

bool FirstArrivalPicker::study_reference(Evidence& evidence) {
  ChannelEvidence& heard = evidence.channels[evidence.reference.channel];
  heard.from_s = evidence.reference.time_s - seed_doubt_s;
  heard.until_s = evidence.reference.time_s + seed_doubt_s;
  pick(evidence.reference.channel, heard);
  if (heard.arrivals.empty()) {
    return false;
  }
  heard.arrivals.assign(1, std::ranges::min(heard.arrivals, {}, &Arrival::clutter));
  reference_amplitude_ = std::exchange(heard.arrivals.front().amplitude, 1);
  heard.noise /= reference_amplitude_;
  evidence.frequency_hz = 700;
  evidence.level_deviation = 0.5 + std::min(array().span_m / 1000, 0.7);
  evidence.loss_chance = 0.1;
  return true;
}

void FirstArrivalPicker::listen(int channel, ChannelEvidence& heard) {
  pick(channel, heard);
  heard.noise /= reference_amplitude_;
  heard.threshold /= reference_amplitude_;
  for (Arrival& arrival : heard.arrivals) {
    arrival.amplitude /= reference_amplitude_;
  }
  count_earlier_rivals(heard);
}

}  // namespace oa
