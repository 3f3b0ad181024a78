#include <objectaudio/locate/tdoa/delay_estimator.hpp>

namespace oa {
namespace {

/// Room for a wrong temperature, the wind, and doubt in the timings.
double reach_s(double distance_m, const Air& air) { return 1.04 * distance_m / air.speed_m_s + 0.01; }

}  // namespace

int DelayEstimator::longest_search() const { return audio_.reduced_samples(2.2 * reach_s(array_.span_m, array_.air)); }

bool DelayEstimator::gather(const Candidate& reference, Evidence& evidence) {
  evidence.reference = reference;
  for (ChannelEvidence& heard : evidence.channels) {
    heard.arrivals.clear();
    heard.from_s = 0;
    heard.until_s = -1;
  }
  if (!study_reference(evidence)) {
    return false;
  }
  const double reference_s = evidence.reference_arrival().time_s;
  const double first_s = audio_.time_s(static_cast<double>(audio_.reduced().begin()));
  const double last_s = audio_.time_s(static_cast<double>(audio_.reduced().end())) - needed_s();
  for (int channel = 0; channel < array_.size(); ++channel) {
    ChannelEvidence& heard = evidence.channels[channel];
    const double reach = reach_s(distance(array_.place(reference.channel), array_.place(channel)), array_.air);
    if (channel != reference.channel && array_.sensors[channel].in_search && reference_s - reach < last_s) {
      heard.from_s = std::max(reference_s - reach, first_s);
      heard.until_s = std::min(reference_s + reach, last_s);
      if (heard.until_s > heard.from_s) {
        listen(channel, heard);
      }
    }
  }
  return true;
}

void add_arrival(ChannelEvidence& heard, const Arrival& arrival) {
  if (heard.arrivals.size() < ChannelEvidence::max_arrivals) {
    heard.arrivals.push_back(arrival);
    return;
  }
  Arrival& weakest = *std::ranges::min_element(heard.arrivals, {}, &Arrival::amplitude);
  heard.threshold = std::max(heard.threshold, std::min(weakest.amplitude, arrival.amplitude));
  weakest = arrival.amplitude > weakest.amplitude ? arrival : weakest;
}

void count_rivals(ChannelEvidence& heard) {
  constexpr double lone_clutter = 0.3;
  const double searched_s = std::max(heard.until_s - heard.from_s, 0.3);
  for (Arrival& arrival : heard.arrivals) {
    double rivals = 0;
    for (const Arrival& other : heard.arrivals) {
      const double ratio = other.amplitude / arrival.amplitude;
      rivals += &other == &arrival ? 0 : std::min(square(square(ratio)), 1.0);
    }
    arrival.clutter = std::max(arrival.clutter, lone_clutter + rivals / searched_s);
  }
}

void count_earlier_rivals(ChannelEvidence& heard) {
  constexpr double echoes_s = 1;
  for (Arrival& arrival : heard.arrivals) {
    for (const Arrival& other : heard.arrivals) {
      if (other.time_s < arrival.time_s && other.time_s > arrival.time_s - echoes_s) {
        arrival.clutter += 2 * std::min(square(other.amplitude / arrival.amplitude), 1.0);
      }
    }
  }
}

}  // namespace oa
