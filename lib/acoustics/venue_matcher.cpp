#include <map>

#include <objectaudio/acoustics/ripple_meter.hpp>
#include <objectaudio/acoustics/venue_matcher.hpp>
#include <objectaudio/dsp/units.hpp>

namespace oa {
namespace {

// Standard deviations of the logarithm of a reverberation time: for all bands together, and for each by itself.
constexpr double talker_doubt = 0.07;
constexpr double method_doubt = 0.12;
constexpr double seat_doubt = 0.03;
constexpr double rooms_differ = 0.6;
constexpr double bands_differ = 0.15;
/// How much likelier a room is to be unknown than to be in the database, with only its decay to go by. It is set so
/// that nine in ten unknown rooms come out so, among halls that are much alike.
constexpr double unknown_odds = 5;

/// Of differences that have one error in common, and each its own.
class SharedError {
 public:
  void add(double difference, double variance) {
    squares_ += square(difference) / variance + std::log(variance);
    sum_ += difference / variance;
    precision_ += 1 / variance;
  }
  double log_density(double shared_deviation) const {
    const double stretch = 1 + square(shared_deviation) * precision_;
    return -(squares_ - square(shared_deviation * sum_) / stretch + std::log(stretch)) / 2;
  }

 private:
  double squares_ = 0;
  double sum_ = 0;
  double precision_ = 0;
};

double decay_log_odds(const RoomProfile& profile, const Enrolment& enrolment) {
  SharedError same;
  SharedError other;
  for (size_t band = 0; band < profile.bands.size(); ++band) {
    if (const auto& heard = profile.bands[band], &known = enrolment.profile.bands[band]; heard && known) {
      // A band that is far out may be a fault of the estimate.
      const double difference = std::clamp(std::log(heard->rt60_s / known->rt60_s), -1.0, 1.0);
      const double variance = square(heard->doubt) + square(known->doubt) + square(seat_doubt);
      same.add(difference, variance);
      other.add(difference, variance + square(bands_differ));
    }
  }
  constexpr double least_log_odds = -12;
  return std::max(
      same.log_density(enrolment.from_impulse_response ? method_doubt : talker_doubt) - other.log_density(rooms_differ),
      least_log_odds);
}

/// A ripple that does not fit says little, since the microphone may have been elsewhere.
double ripple_log_odds(double likeness) {
  // Other rooms reach 0.2, or 0.35 if the same piece is played in them.
  constexpr double chance_likeness = 0.33;
  constexpr double sure_likeness = 0.55;
  constexpr double sure_log_odds = 20;
  return sure_log_odds * std::max(likeness - chance_likeness, 0.0) / (sure_likeness - chance_likeness);
}

}  // namespace

VenueMatch match_venue(const RoomProfile& profile, std::span<const Enrolment> venues, MatchMethod method) {
  std::map<std::string_view, VenueCandidate> best;
  for (const Enrolment& enrolment : venues) {
    const double likeness = ripple_likeness(profile.ripple, enrolment.profile.ripple);
    // Sound with no pauses has the room's ripple all the same.
    if (!profile.rt60_s() && (method == MatchMethod::network || ripple_log_odds(likeness) == 0)) {
      continue;
    }
    const VenueCandidate candidate{
        &enrolment,
        decay_log_odds(profile, enrolment) + (method == MatchMethod::distance ? ripple_log_odds(likeness) : 0),
        likeness};
    VenueCandidate& known = best.try_emplace(enrolment.venue, candidate).first->second;
    known = candidate.log_odds > known.log_odds ? candidate : known;
  }
  VenueMatch match;
  std::ranges::transform(best, std::back_inserter(match.candidates), [](const auto& entry) { return entry.second; });
  std::ranges::stable_sort(match.candidates, std::greater(), &VenueCandidate::log_odds);
  double unknown = unknown_odds * static_cast<double>(std::max<size_t>(best.size(), 4));
  if (method == MatchMethod::network) {
    match.candidates.resize(std::min(match.candidates.size(), VenueMatch::most_candidates));
    for (VenueCandidate& candidate : match.candidates) {
      candidate.log_odds = network_log_odds(profile, candidate.enrolment->venue, venues);
    }
    std::ranges::stable_sort(match.candidates, std::greater(), &VenueCandidate::log_odds);
    unknown = 1;
  }
  double total = unknown;
  for (const VenueCandidate& candidate : match.candidates) {
    total += std::exp(candidate.log_odds);
  }
  match.candidates.resize(std::min(match.candidates.size(), VenueMatch::most_candidates));
  for (VenueCandidate& candidate : match.candidates) {
    candidate.confidence = std::exp(candidate.log_odds) / total;
  }
  match.unknown = profile.rt60_s() || !best.empty() ? unknown / total : 0;
  return match;
}

}  // namespace oa
