#include <objectaudio/locate/tdoa/delay_estimator.hpp>

namespace oa {
namespace {

/// Room for a wrong temperature, the wind, and doubt in the timings.
double reach_s(double distance_m, const Air& air) { return 1.04 * distance_m / air.speed_m_s + 0.01; }

}  // namespace

int ArrivalFinder::longest_search() const { return audio_.reduced_samples(2.2 * reach_s(ground_.span_m, ground_.air)); }

bool ArrivalFinder::gather(const Candidate& seed, Evidence& evidence) {
  evidence.seed = seed;
  for (Hearing& hearing : evidence.hearings) {
    hearing.arrivals.clear();
    hearing.from_s = 0;
    hearing.until_s = -1;
  }
  if (!study_seed(evidence)) {
    return false;
  }
  const double seed_s = evidence.seed_arrival().time_s;
  const double first_s = audio_.time_s(static_cast<double>(audio_.reduced().begin()));
  const double last_s = audio_.time_s(static_cast<double>(audio_.reduced().end())) - needed_s();
  for (int channel = 0; channel < ground_.size(); ++channel) {
    Hearing& hearing = evidence.hearings[channel];
    const double reach = reach_s(distance(ground_.place(seed.channel), ground_.place(channel)), ground_.air);
    if (channel != seed.channel && ground_.sensors[channel].in_search && seed_s - reach < last_s) {
      hearing.from_s = std::max(seed_s - reach, first_s);
      hearing.until_s = std::min(seed_s + reach, last_s);
      if (hearing.until_s > hearing.from_s) {
        listen(channel, hearing);
      }
    }
  }
  return true;
}

void add_arrival(Hearing& hearing, const Arrival& arrival) {
  if (hearing.arrivals.size() < Hearing::max_arrivals) {
    hearing.arrivals.push_back(arrival);
    return;
  }
  Arrival& weakest = *std::ranges::min_element(hearing.arrivals, {}, &Arrival::amplitude);
  hearing.threshold = std::max(hearing.threshold, std::min(weakest.amplitude, arrival.amplitude));
  weakest = arrival.amplitude > weakest.amplitude ? arrival : weakest;
}

void count_rivals(Hearing& hearing) {
  constexpr double lone_clutter = 0.3;
  const double searched_s = std::max(hearing.until_s - hearing.from_s, 0.3);
  for (Arrival& arrival : hearing.arrivals) {
    double rivals = 0;
    for (const Arrival& other : hearing.arrivals) {
      const double ratio = other.amplitude / arrival.amplitude;
      rivals += &other == &arrival ? 0 : std::min(square(square(ratio)), 1.0);
    }
    arrival.clutter = std::max(arrival.clutter, lone_clutter + rivals / searched_s);
  }
}

void count_earlier_rivals(Hearing& hearing) {
  constexpr double echoes_s = 1;
  for (Arrival& arrival : hearing.arrivals) {
    for (const Arrival& other : hearing.arrivals) {
      if (other.time_s < arrival.time_s && other.time_s > arrival.time_s - echoes_s) {
        arrival.clutter += 2 * std::min(square(other.amplitude / arrival.amplitude), 1.0);
      }
    }
  }
}

}  // namespace oa
