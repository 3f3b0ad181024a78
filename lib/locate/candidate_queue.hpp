#pragma once

#include <optional>
#include <vector>

#include <objectaudio/detect/candidate.hpp>
#include <objectaudio/locate/solve/multilateration.hpp>

namespace oa {

/// The candidates that wait for the other microphones to hear their sound, and those that have just had their turn.
class CandidateQueue {
 public:
  explicit CandidateQueue(int microphones);

  /// One that is there already is ignored, since some elements copy metas.
  void add(const Candidate& candidate);

  /// The earliest that began by `time_s` and has not had its turn. One that came early, with a large buffer, waits
  /// until `heard_until_s` reaches the audio that it was found in.
  std::optional<Candidate> pop_next(double time_s, double heard_until_s);

  void forget_before(double time_s);

  /// What the detector made of one sound, at all the microphones together.
  struct Consensus {
    SoundType type = SoundType::kick;  ///< One microphone may take a sound for a kick, and another for an impact.
    double confidence = 0;             ///< The highest.
  };
  /// Of the candidates in the examined one's family that arrive when the fit says.
  Consensus consensus(const ArrayModel& array, const SourceEstimate& fit, const Candidate& examined,
                      double heard_until_s) const;

 private:
  struct Entry {
    Candidate candidate;
    bool popped = false;
  };

  std::vector<Entry> entries_;  ///< In order of time.
};

}  // namespace oa
