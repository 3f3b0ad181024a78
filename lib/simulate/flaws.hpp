#pragma once

#include <array>
#include <span>
#include <string>

#include <objectaudio/simulate/sounds.hpp>
#include <objectaudio/simulate/venue.hpp>

namespace oa {

/// The ways in which a real match day departs from a plan and a tidy model.
enum class Flaw : uint8_t {
  survey,     ///< Microphones stand about a metre from the plan, and their aims are off.
  delays,     ///< A third of them are on radio links.
  desk,       ///< Each channel has its own gain, and some have filters, a compressor or the wrong polarity.
  radiation,  ///< Sounds on the pitch differ by direction, and players block and scatter them.
  weather,    ///< A gusty wind, which buffets the windshields, and rain on them.
  clutter,    ///< Shouts, claps, seats, a whistling crowd and music. The referee's whistles are of several designs.
  knock,      ///< One microphone is moved half way through.
};

inline constexpr std::array all_flaws = {Flaw::survey,  Flaw::delays,  Flaw::desk, Flaw::radiation,
                                         Flaw::weather, Flaw::clutter, Flaw::knock};

std::string_view name_of(Flaw flaw);

/// Gives the venue and the sounds, which stay in order of time, those flaws at random sizes. A seed gives a flaw the
/// same sizes whichever others come with it. To have an exact size, set the members of Venue and SimulatedSound
/// instead.
void add_flaws(std::span<const Flaw> flaws, double duration_s, uint64_t seed, Venue& venue,
               std::vector<SimulatedSound>& sounds);

/// One line of a truth file, without its line end: `type` (`knock`), `time`, `duration` (0), `channel` from 1, and the
/// microphone's new `x`, `y`, `z` and, if it has one, `aim`.
std::string truth_to_json(const MicrophoneMove& move, const Venue& venue);

}  // namespace oa
