#pragma once

#include <span>

#include <objectaudio/acoustics/venue_database.hpp>

namespace oa {

enum class MatchMethod : uint8_t { distance, network };

struct VenueCandidate {
  const Enrolment* enrolment = nullptr;  ///< Its venue's best.
  double log_odds = 0;                   ///< Against some other room.
  double ripple_likeness = 0;
  double confidence = 0;
};

struct VenueMatch {
  static constexpr size_t most_candidates = 10;

  std::vector<VenueCandidate> candidates;  ///< The best first.
  double unknown = 1;                      ///< The chance that it is none of them, or 0 with nothing to go by.

  /// Null if it is unknown.
  const Enrolment* named() const {
    return !candidates.empty() && candidates[0].confidence > 0.5 ? candidates[0].enrolment : nullptr;
  }
  /// In that answer.
  double confidence() const { return named() != nullptr ? candidates[0].confidence : unknown; }
};

/// The result points into the database.
VenueMatch match_venue(const RoomProfile& profile, std::span<const Enrolment> venues,
                       MatchMethod method = MatchMethod::distance);

/// The paper's way: a network of 15, 12, 6 and 1 neurons, which learns to tell this venue's decay curves from the
/// others'. It is trained on the spot, on curves that are drawn from their uncertainties.
double network_log_odds(const RoomProfile& profile, const std::string& venue, std::span<const Enrolment> venues);

}  // namespace oa
