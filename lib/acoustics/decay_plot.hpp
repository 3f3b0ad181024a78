#pragma once

#include <objectaudio/acoustics/venue_database.hpp>

namespace oa {

/// An SVG picture of each octave's decay curve, with an enrolment's beside it if that is not null.
std::string plot_decays(std::string_view title, const RoomProfile& profile, const Enrolment* beside);

}  // namespace oa
