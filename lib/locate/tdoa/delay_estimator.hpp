#pragma once

#include <objectaudio/locate/calibrate/array_model.hpp>
#include <objectaudio/locate/tdoa/evidence.hpp>
#include <objectaudio/locate/tdoa/noise_spectra.hpp>

namespace oa {

/// Looks for a seed's sound in the other microphones, however weak it is there. Each kind of sound has its own way.
class ArrivalFinder {
 public:
  ArrivalFinder(const Ground& ground, const AnalysisAudio& audio, const Backgrounds& backgrounds)
      : ground_(ground), audio_(audio), backgrounds_(backgrounds) {}
  ArrivalFinder(const ArrivalFinder&) = delete;
  ArrivalFinder& operator=(const ArrivalFinder&) = delete;
  virtual ~ArrivalFinder() = default;

  /// False if, on a closer look, there is nothing at the seed.
  bool gather(const Candidate& seed, Evidence& evidence);

 protected:
  /// Learns the sound, and gives the seed's hearing its noise and its one arrival.
  virtual bool study_seed(Evidence& evidence) = 0;
  /// Fills in a hearing whose times are set.
  virtual void listen(int channel, Hearing& hearing) = 0;
  /// How much of a sound it needs.
  virtual double needed_s() const = 0;

  /// The longest stretch that `listen` is asked for, in samples of the reduced audio.
  int longest_search() const;

  const Ground& ground() const { return ground_; }
  const AnalysisAudio& audio() const { return audio_; }
  const Backgrounds& backgrounds() const { return backgrounds_; }

 private:
  const Ground& ground_;
  const AnalysisAudio& audio_;
  const Backgrounds& backgrounds_;
};

/// Keeps the strongest arrivals if there are too many.
void add_arrival(Hearing& hearing, const Arrival& arrival);

/// Adds to each arrival's clutter what its rivals show: where strong ones are many, as in speech or applause, any one
/// of them means little.
void count_rivals(Hearing& hearing);

/// The same for onsets. Only earlier ones are rivals: the first arrival is the direct one, though an echo may be
/// stronger.
void count_earlier_rivals(Hearing& hearing);

}  // namespace oa
