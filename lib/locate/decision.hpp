#pragma once

#include <array>
#include <string>
#include <string_view>

#include <objectaudio/locate/located_sound.hpp>
#include <objectaudio/locate/solve/hypothesis_search.hpp>

namespace oa {

/// What became of a candidate. docs/files.md explains each for users.
enum class Verdict : uint8_t {
  located,        ///< An event, placed by three or more microphones.
  coarse,         ///< An event on the detector's word, placed as well as the few microphones that heard it allow.
  off_pitch,      ///< A place in the stands, or the image source of an echo, fits best.
  unconfirmed,    ///< No place is likelier than chance.
  known_sound,    ///< It is an arrival of a sound that was decided already.
  later_sound,    ///< What the best microphone heard is a later sound, whose own candidates are still to come.
  wrong_timbre,   ///< It was made on the pitch, but all the microphones together show that it is not of its type.
  crosstalk,      ///< It is in several channels at the same instant.
  from_behind,    ///< It reached the microphone's second capsule first.
  faint_echo,     ///< It is a faint whistle or shout, soon after a louder one.
  nothing_there,  ///< On a closer look, nothing stands out at its time.
  not_in_use,     ///< Its microphone is off or dead, or another at the same place speaks for it.
  shed,           ///< It was too weak to be worth the time, under overload.
  too_late,       ///< It came after its audio had gone.
};

constexpr std::string_view name_of(Verdict verdict) {
  return std::array{"located",       "coarse",       "off-pitch", "unconfirmed", "known-sound",
                    "later-sound",   "wrong-timbre", "crosstalk", "from-behind", "faint-echo",
                    "nothing-there", "not-in-use",   "shed",      "too-late"}[static_cast<size_t>(verdict)];
}

/// The natural logarithms of the odds of a sound on the pitch, and of one off it, each against chance.
struct LogOdds {
  double on_pitch = 0;
  double off_pitch = 0;
};

/// A verdict with its reasons. What it points to lasts only for the call that it is passed to.
struct Decision {
  Candidate candidate;
  Verdict verdict = Verdict::unconfirmed;
  /// These two are null if the candidate was dropped before any search.
  const Evidence* evidence = nullptr;
  const HypothesisSearch* search = nullptr;
  LogOdds prior;                        ///< Before the other microphones were asked.
  double echo_chance = 0;               ///< That the candidate is an echo of a known sound.
  const LocatedSound* sound = nullptr;  ///< If it became an event.
};

/// One line of a trace, without its line end. Its times count from the start of the stream, as an event log's do.
std::string decision_to_json(const Decision& decision);

}  // namespace oa
