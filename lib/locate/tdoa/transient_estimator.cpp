#include <objectaudio/locate/tdoa/transient_estimator.hpp>

namespace oa {
namespace {

struct FusionTuning {
  /// How much of a sound is correlated: a kick before its first echo from a stand, and a syllable.
  double kick_length_s = 0.035;
  double voice_length_s = 0.1;
  /// How often an arrival is lost at a microphone that should hear it.
  double loss_chance = 0.05;
  /// A body in the way shades a click but hardly a thump, so below this frequency levels scatter this much less.
  double thump_below_hz = 600;
  double thump_scatter_share = 0.65;
  /// The power before a peak is a noisy estimate, and counts as masking from this many times the background's.
  double masking_margin = 1.6;
  /// A waveform of less than this coherence times an arrival worse: with none, by this standard deviation, since its
  /// peak may be any early reflection.
  double trusted_coherence = 0.4;
  double incoherent_deviation_s = 0.004;
  /// A peak with less coherence than this, and no onset, is a side lobe of some louder sound.
  double side_lobe_coherence = 0.1;
  /// From this share of incoherent arrivals, a sound is matched from its first arrival and not from its loudest part.
  double mostly_incoherent = 0.45;
  /// Cues are of one arrival if they agree within this many standard deviations.
  double agreement_deviations = 3;
  /// An onset this soon after a coherent peak is only that sound swelling.
  double swell_s = 0.03;
  /// Shapes are half as likely one sound at this misfit, in nepers of power, plus this many times the scatter of
  /// levels, since what changes a level changes a spectrum. Fitted to the gunshots, the claps and rain.
  double half_likeness_misfit = 1.1;
  double misfit_per_level_deviation = 1.6;
  double least_likeness = 0.05;
  /// The clutter of an onset is this over the square of its ratio less one, for each second and neper. Fitted to
  /// crowds.
  double onset_clutter = 30;
  double clear_ratio = 8;
  /// The clutter of an arrival with no rival: about one other sharp sound in three seconds. Louder sounds are rarer,
  /// so it falls in proportion to the height beyond this many standard deviations, down to the least.
  double lone_clutter = 0.3;
  double loud_height = 12;
  double least_clutter = 0.03;
  /// A peak with more clutter than this could not count for any place.
  double useless_clutter = 1000;
  /// Rivals are counted over at least this long. A later one counts only by this share against a clear arrival, since
  /// it may be that arrival's echo, or the next shot.
  double least_counted_s = 0.3;
  double later_rival_share = 0.15;
  /// Just after an arrival, its echoes give this much clutter at its own level, and up to this many times more at lower
  /// ones. That falls with the square of the time, from this time on. Fitted to the gunshots and the claps.
  double echo_clutter = 6;
  double most_echo_factor = 4;
  double echo_decay_s = 0.08;
};
constexpr FusionTuning fusion;

/// Adds to each arrival's clutter what its rivals show: where strong ones are many, as in speech, applause or rain, any
/// one of them means little. Those that are unlike the sound count for less, as rivals and for themselves.
void count_rivals(ChannelEvidence& heard, double local_sounds_per_s) {
  const double searched_s = std::max(heard.until_s - heard.from_s, fusion.least_counted_s);
  for (Arrival& arrival : heard.arrivals) {
    double rivals = std::clamp(fusion.lone_clutter * fusion.loud_height * heard.noise / arrival.amplitude,
                               fusion.least_clutter, fusion.lone_clutter) +
                    local_sounds_per_s;
    for (const Arrival& other : heard.arrivals) {
      const double earlier_s = arrival.time_s - other.time_s;
      const double power_ratio = square(other.amplitude / arrival.amplitude);
      const double rivalry = std::min(square(power_ratio), 1.0) * std::min(other.likeness / arrival.likeness, 1.0);
      if (earlier_s < 0) {
        rivals += rivalry * (arrival.clear ? fusion.later_rival_share : 1) / searched_s;
      } else if (earlier_s > 0) {
        // Behind an obstacle, an echo may well be stronger than the clear arrival that it follows.
        const double parenthood = other.clear ? std::min(power_ratio, fusion.most_echo_factor)
                                              : rivalry * std::clamp(power_ratio, 1.0, fusion.most_echo_factor);
        rivals += rivalry / searched_s + parenthood * fusion.echo_clutter / square(1 + earlier_s / fusion.echo_decay_s);
      }
    }
    arrival.clutter = std::max(arrival.clutter, rivals / arrival.likeness);
  }
}

void set_level_scatter(const Scatter& scatter, Evidence& evidence) {
  evidence.level_deviation = scatter.transient_level_deviation *
                             (evidence.frequency_hz < fusion.thump_below_hz ? fusion.thump_scatter_share : 1);
  evidence.loss_chance = fusion.loss_chance;
}

double likeness_of(const EnvelopeEstimator::Comparison& comparison, const Scatter& scatter) {
  const double half =
      fusion.half_likeness_misfit + fusion.misfit_per_level_deviation * scatter.transient_level_deviation;
  return std::max(1 / (1 + std::pow(comparison.misfit / half, 6)), fusion.least_likeness);
}

void add_cues(const EnvelopeEstimator::Onset& onset, Arrival& arrival) {
  arrival.cue(Cue::envelope) = onset.envelope;
  arrival.cue(Cue::first_arrival) = onset.first_arrival;
}

}  // namespace

TransientEstimator::TransientEstimator(const EstimatorInputs& inputs, const BandEnvelopes& envelopes,
                                       const ChannelColours& colours)
    : DelayEstimator(inputs),
      correlator_(inputs.audio, inputs.noise_spectra, fusion.kick_length_s, longest_search_s()),
      envelope_(envelopes, longest_search_s()),
      colours_(colours),
      colour_bins_(static_cast<size_t>(colours.highest_hz() / correlator_.bin_hz())) {}

bool TransientEstimator::study_reference(Evidence& evidence) {
  reference_channel_ = evidence.reference.channel;
  // A detector times the loudest part of a sound. Where waveforms are alike, that part is also the best one to match.
  // Where they are not, it may be an echo that follows the first arrival closely.
  const bool incoherent = array().scatter.incoherent_share > fusion.mostly_incoherent;
  const double start_s =
      (incoherent ? envelope_.first_arrival_s(evidence.reference) : std::nullopt).value_or(evidence.reference.time_s);
  has_waveform_ = correlator_.study_reference(start_s, evidence);
  has_onset_ =
      envelope_.find_reference(reference_channel_, has_waveform_ ? evidence.reference_arrival().time_s : start_s);
  const EnvelopeEstimator::Onset& onset = envelope_.reference_onset();
  if (!has_waveform_ && !has_onset_) {
    return false;
  }
  ChannelEvidence& heard = evidence.channels[evidence.reference.channel];
  if (!has_waveform_) {
    heard.arrivals.push_back({.time_s = onset.first_arrival.time_s, .amplitude = 1, .clear = true});
    heard.noise = 1 / onset.ratio;
    evidence.frequency_hz = evidence.reference.frequency_hz;
  }
  // Every cue measures its lags from its own moment in this channel, and that moment is what this arrival's time means.
  Arrival& arrival = heard.arrivals.front();
  if (has_onset_) {
    add_cues(onset, arrival);
    arrival.cue(Cue::envelope)->time_s = arrival.cue(Cue::first_arrival)->time_s = arrival.time_s;
  }
  arrival.fuse_cues(array().scatter);
  envelope_.study_reference(evidence);
  set_level_scatter(array().scatter, evidence);
  return true;
}

/// Holds a peak of the correlation against the envelope at the same moment.
void TransientEstimator::check_peak(Arrival& peak, double noise) const {
  const EnvelopeEstimator::Comparison envelope = envelope_.compare(peak.time_s);
  if (envelope.masking > fusion.masking_margin) {
    // A peak that rides on reverberation or on another sound has more noise under it than the channel as a whole.
    const double height = peak.amplitude / noise;
    const double masked = noise_peak_density(height * std::sqrt(fusion.masking_margin / envelope.masking));
    peak.clutter = masked / (std::sqrt(2 * pi) * peak.cue(Cue::waveform)->deviation_s);
    peak.clear = peak.clear && peak.clutter < fusion.lone_clutter;
  }
  if (envelope.amplitude) {
    peak.coherence = std::min(square(peak.amplitude / *envelope.amplitude), 1.0);
    peak.likeness = likeness_of(envelope, array().scatter);
    CueTime& cue = *peak.cue(Cue::waveform);
    if (peak.coherence < fusion.trusted_coherence) {
      peak.cue(Cue::phase).reset();
    }
    cue.deviation_s = std::hypot(
        cue.deviation_s, fusion.incoherent_deviation_s * std::max(1 - *peak.coherence / fusion.trusted_coherence, 0.0));
  }
  peak.fuse_cues(array().scatter);
}

/// Joins the onset to the strongest peak that agrees with it, or else lists it by itself.
void TransientEstimator::add_onset(const EnvelopeEstimator::Onset& onset, ChannelEvidence& heard) const {
  Arrival alone{.amplitude = onset.amplitude,
                .clutter = fusion.onset_clutter / square(onset.ratio - 1),
                .clear = onset.ratio > fusion.clear_ratio};
  add_cues(onset, alone);
  alone.fuse_cues(array().scatter);
  Arrival* partner = nullptr;
  bool swell = false;
  for (Arrival& peak : heard.arrivals) {
    const double later_s = alone.time_s - peak.time_s;
    if (peak.cue(Cue::envelope)) {
      continue;
    }
    if (std::abs(later_s) < fusion.agreement_deviations * std::hypot(alone.deviation_s, peak.deviation_s)) {
      partner = partner == nullptr || peak.amplitude > partner->amplitude ? &peak : partner;
    }
    swell = swell || (later_s > 0 && later_s < fusion.swell_s && peak.coherence > fusion.trusted_coherence);
  }
  if (partner != nullptr) {
    add_cues(onset, *partner);
    partner->fuse_cues(array().scatter);
    partner->amplitude = partner->coherence ? std::max(partner->amplitude, alone.amplitude) : partner->amplitude;
    partner->clutter = std::min(partner->clutter, alone.clutter);
    partner->clear = partner->clear || alone.clear;
  } else if (!swell && heard.covers(alone.time_s)) {
    const EnvelopeEstimator::Comparison envelope = envelope_.compare(alone.time_s);
    alone.likeness = likeness_of(envelope, array().scatter);
    alone.coherence = has_waveform_ && envelope.amplitude ? std::optional(0.0) : std::nullopt;
    heard.add(alone);
  }
}

void TransientEstimator::listen(int channel, Evidence& evidence) {
  ChannelEvidence& heard = evidence.channels[channel];
  const BandPowers colour = colours_.between(reference_channel_, channel);
  envelope_.select(channel, colour);
  if (has_waveform_) {
    colours_.interpolate(colour, correlator_.bin_hz(), colour_bins_);
    correlator_.find_peaks(channel, colour_bins_,
                           array().sensors[channel].inverted != array().sensors[reference_channel_].inverted, heard);
    for (Arrival& peak : heard.arrivals) {
      check_peak(peak, heard.noise);
    }
    std::erase_if(heard.arrivals, [](const Arrival& peak) { return peak.clutter > fusion.useless_clutter; });
  } else {
    heard.threshold = envelope_.threshold();
    heard.noise = heard.threshold / 4;
  }
  if (has_onset_) {
    for (const EnvelopeEstimator::Onset& onset : envelope_.find_onsets(heard.from_s, heard.until_s)) {
      add_onset(onset, heard);
    }
  }
  std::erase_if(heard.arrivals, [](const Arrival& arrival) {
    return !arrival.cue(Cue::envelope) && arrival.coherence.value_or(1) < fusion.side_lobe_coherence;
  });
  for (Arrival& arrival : heard.arrivals) {
    // Where this rig's arrivals are mostly coherent, one that is not is probably another sound.
    if (arrival.coherence && *arrival.coherence < Scatter::least_coherence) {
      arrival.likeness *= std::min(array().scatter.incoherent_share / (1 - array().scatter.incoherent_share), 1.0);
    }
    arrival.clear = arrival.clear && arrival.likeness > 0.5;
  }
  count_rivals(heard, evidence.local_sounds_per_s);
}

VoiceEstimator::VoiceEstimator(const EstimatorInputs& inputs)
    : DelayEstimator(inputs),
      correlator_(inputs.audio, inputs.noise_spectra, fusion.voice_length_s, longest_search_s()) {}

bool VoiceEstimator::study_reference(Evidence& evidence) {
  if (!correlator_.study_reference(evidence.reference.time_s, evidence)) {
    return false;
  }
  evidence.channels[evidence.reference.channel].arrivals.front().fuse_cues(array().scatter);
  set_level_scatter(array().scatter, evidence);
  return true;
}

void VoiceEstimator::listen(int channel, Evidence& evidence) {
  ChannelEvidence& heard = evidence.channels[channel];
  correlator_.find_peaks(channel, {}, false, heard);
  for (Arrival& peak : heard.arrivals) {
    // A voice fits at every period of its pitch.
    peak.cue(Cue::phase).reset();
    peak.fuse_cues(array().scatter);
  }
  count_rivals(heard, evidence.local_sounds_per_s);
}

}  // namespace oa
