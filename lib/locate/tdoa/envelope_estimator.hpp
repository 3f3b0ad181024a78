#pragma once

#include <objectaudio/locate/tdoa/aic_picker.hpp>
#include <objectaudio/locate/tdoa/band_envelopes.hpp>
#include <objectaudio/locate/tdoa/sta_lta_detector.hpp>

namespace oa {

/// Finds and times a sharp sound by its power alone, which asks for no likeness of waveforms between microphones.
///
/// The bands are weighted as by an Eckart filter: by how far the reference channel's sound would stand out in each.
/// STA/LTA on their sum gives the envelope cue, and an AIC picker the first arrival.
class EnvelopeEstimator {
 public:
  /// How much of a sound it needs.
  static constexpr double after_s = 0.012;

  struct Onset {
    /// On the reference arrival's footing: each is that arrival's time, plus the lag that its cue measures.
    CueTime envelope;
    CueTime first_arrival;
    double amplitude = 0;  ///< As a share of the reference channel's.
    double ratio = 0;      ///< Of the power after to the power before.
  };

  /// How the envelope at some moment compares with that of the reference channel's sound.
  struct Comparison {
    /// The power just before that moment, over the background's. Echoes and other sounds raise it above 1.
    double masking = 1;
    /// The amplitude of what was added, as a share of the reference channel's; nothing if it is lost in the noise.
    std::optional<double> amplitude;
    /// The root mean square difference of the two shapes over time and frequency, in nepers of power.
    double misfit = 0;
  };

  EnvelopeEstimator(const BandEnvelopes& envelopes, double longest_search_s);

  /// When the candidate's sound first arrived, if it has a clear onset.
  std::optional<double> first_arrival_s(const Candidate& candidate);
  /// Looks for the onset of the reference channel's sound, near that time. False if there is none.
  bool find_reference(int channel, double time_s);
  const Onset& reference_onset() const { return reference_onset_; }
  /// Learns the sound that starts at the reference arrival, and notes its bands in the evidence.
  void study_reference(Evidence& evidence);

  /// Turns to another microphone, for the calls below. `colour` is its channel's response over the reference's.
  void select(int channel, const BandPowers& colour);
  /// The least amplitude that gives an onset there.
  double threshold() const;
  /// Only after `find_reference` has found one. The onsets last until the next call.
  std::span<const Onset> find_onsets(double from_s, double until_s);
  Comparison compare(double time_s) const;

 private:
  /// The mean powers just before a sound, in its attack, and in its body.
  struct Shape {
    BandPowers before{};
    BandPowers attack{};
    BandPowers body{};

    float added(size_t band) const;
  };

  Shape shape_at(double time_s) const;
  void weigh_bands(const BandPowers& sound);
  double weighted(const BandPowers& powers) const;
  /// What powers in the reference channel would come to in the selected one.
  double weighted_here(BandPowers reference_powers) const;
  /// Selects the channel, and picks onsets with the weights that its own sound at that time gives.
  std::span<const Onset> pick_near(int channel, double time_s, double slack_s);
  std::span<const Onset> pick(double from_s, double until_s);

  const BandEnvelopes& envelopes_;
  std::vector<float> power_;
  StaLtaDetector sta_lta_;
  AicPicker aic_;
  std::vector<Onset> onsets_;

  Onset reference_onset_;  ///< As measured.
  double reference_s_ = 0;
  Shape reference_shape_;
  BandPowers reference_added_{};
  BandPowers reference_rise_{};     ///< What the STA/LTA detector's span saw added at the onset.
  BandPowers reference_lead_in_{};  ///< What the sound has, above the background, before its reference arrival.

  int channel_ = 0;
  BandPowers colour_{};
  BandPowers background_{};
  BandPowers weights_{};     ///< The background comes out as 1.
  double bandwidth_hz_ = 0;  ///< Of the weighted sum.
  double centre_hz_ = 0;
};

}  // namespace oa
