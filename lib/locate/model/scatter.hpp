#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace oa {

/// The ways in which a time of arrival is measured.
enum class Cue : uint8_t {
  waveform,       ///< The peak of the generalised cross-correlation with the reference channel.
  phase,          ///< The crest of that correlation's carrier which lies nearest to the peak.
  envelope,       ///< The steepest rise of the power envelope.
  first_arrival,  ///< The moment at which the envelope leaves the background.
  tone,           ///< The peak of a whistle's cross-ambiguity function with the reference channel.
};

inline constexpr std::array<std::string_view, 5> cue_names = {"waveform", "phase", "envelope", "first-arrival", "tone"};

template <class Value>
using PerCue = std::array<Value, cue_names.size()>;

/// How far measurements stray from the model on this rig, today. `ScatterLearner` has the first guesses, and learns the
/// rest from located sounds. Each deviation is a standard deviation.
struct Scatter {
  /// An arrival is incoherent if the reference channel's waveform accounts for less than this share of its power.
  static constexpr double least_coherence = 0.2;
  /// The phase cue counts only while it strays by less than this share of a period. A phase that means nothing still
  /// lies within half a period of the envelope's peak, so it would pass for an independent measurement.
  static constexpr double most_phase_scatter = 0.08;

  /// What each cue's time strays by, beyond what noise explains, as a share of the width of what it times.
  PerCue<double> cues{};
  /// What a time of flight strays by, as a share of itself.
  double turbulence = 0;
  /// What the wind that one sound meets differs by from the mean wind, along either axis.
  double gust_m_s = 0;
  /// What levels stray by from those that distance and aim predict, in nepers.
  double transient_level_deviation = 0;
  double tone_level_deviation = 0;
  /// The share of a transient's clear arrivals that are incoherent.
  double incoherent_share = 0;
};

}  // namespace oa
