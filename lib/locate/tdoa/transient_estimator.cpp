#include <objectaudio/locate/tdoa/transient_estimator.hpp>

namespace oa {
namespace {

struct FusionTuning {
  /// The lengths that are correlated: a kick before its first echo from a stand, and one syllable of a shout.
  double kick_length_s = 0.035;
  double voice_length_s = 0.1;
  /// The probability that a microphone misses an arrival that it should hear.
  double miss_probability = 0.05;
  /// A body in the way shadows a click but hardly a thump. So below `thump_below_hz`, the standard deviation of levels
  /// is scaled by `thump_scatter_fraction`.
  double thump_below_hz = 600;
  double thump_scatter_fraction = 0.65;
  /// The power before a peak is a noisy estimate, so it counts as masking only above this many times the background.
  double masking_margin = 1.6;
  /// Below this coherence, a correlation peak may be any early reflection. Its timing gains a standard deviation that
  /// grows to `incoherent_deviation_s` at zero coherence.
  double trusted_coherence = 0.4;
  double incoherent_deviation_s = 0.004;
  /// A peak with less coherence than this, and no onset, is a side lobe of some louder sound.
  double side_lobe_coherence = 0.1;
  /// If more than this fraction of arrivals are incoherent, a sound is matched from its first arrival and not from its
  /// loudest part.
  double mostly_incoherent = 0.45;
  /// Cues belong to one arrival if they agree within this many standard deviations.
  double agreement_deviations = 3;
  /// An onset within this time after a coherent peak is only that sound swelling, and is not listed.
  double swell_s = 0.03;
  /// Two envelopes have a similarity of 0.5 when their misfit (log power ratio) is this value, plus
  /// `misfit_per_level_deviation` times the standard deviation of levels, since whatever changes a level also changes a
  /// spectrum. Fitted to gunshots, claps and rain.
  double half_similarity_misfit = 1.1;
  double misfit_per_level_deviation = 1.6;
  double min_similarity = 0.05;
  /// The exponent of the misfit in the similarity, which sets how sharply the similarity falls.
  int similarity_exponent = 6;
  /// An arrival can be clear only above this similarity.
  double clear_similarity = 0.5;
  /// Without a waveform to correlate, the noise is taken to be the onset threshold divided by this.
  double onset_threshold_per_noise = 4;
  /// An onset's clutter density, per second and neper, is this value / (power ratio - 1)². Fitted to crowds.
  double onset_clutter = 30;
  /// An onset is clear above this power ratio.
  double clear_ratio = 8;
  /// The clutter density of an arrival that is alone in its channel: about one other transient in three seconds.
  double lone_clutter = 0.3;
  /// Louder sounds are rarer, so above this many standard deviations `lone_clutter` falls in inverse proportion to the
  /// height, down to `min_clutter`.
  double loud_height = 12;
  double min_clutter = 0.03;
  /// A peak with a higher clutter density than this could not support any position, and is dropped.
  double useless_clutter = 1000;
  /// The rate of rivals, the other arrivals in the same channel, is taken over at least this time.
  double min_counted_s = 0.3;
  /// The weight of a later rival against a clear arrival. It is low since the rival may be an echo, or the next shot.
  double later_rival_fraction = 0.15;
  /// The clutter density that an arrival's echoes give just after it, at its own level. At lower levels it is up to
  /// `max_echo_factor` times more, and it falls as 1 / (1 + t / `echo_decay_s`)². Fitted to recordings of gunshots and
  /// claps.
  double echo_clutter = 6;
  double max_echo_factor = 4;
  double echo_decay_s = 0.08;
};
constexpr FusionTuning fusion;

/// Raises each arrival's clutter density according to its rivals, the other arrivals in the channel. Where strong
/// arrivals are many, as in speech, applause or rain, any one of them means little. An arrival that is unlike the
/// reference sound counts for less, both as a rival and as evidence.
void count_rivals(ChannelEvidence& heard, double local_sounds_per_s) {
  const double searched_s = std::max(heard.until_s - heard.from_s, fusion.min_counted_s);
  for (Arrival& arrival : heard.arrivals) {
    double rivals = std::clamp(fusion.lone_clutter * fusion.loud_height * heard.noise / arrival.amplitude,
                               fusion.min_clutter, fusion.lone_clutter) +
                    local_sounds_per_s;
    for (const Arrival& other : heard.arrivals) {
      const double earlier_s = arrival.time_s - other.time_s;
      const double power_ratio = square(other.amplitude / arrival.amplitude);
      const double rivalry = std::min(square(power_ratio), 1.0) * std::min(other.similarity / arrival.similarity, 1.0);
      if (earlier_s < 0) {
        rivals += rivalry * (arrival.clear ? fusion.later_rival_fraction : 1) / searched_s;
      } else if (earlier_s > 0) {
        // Behind an obstacle, an echo may well be stronger than the clear arrival that it follows.
        const double echo_factor = other.clear ? std::min(power_ratio, fusion.max_echo_factor)
                                               : rivalry * std::clamp(power_ratio, 1.0, fusion.max_echo_factor);
        rivals +=
            rivalry / searched_s + echo_factor * fusion.echo_clutter / square(1 + earlier_s / fusion.echo_decay_s);
      }
    }
    arrival.clutter = std::max(arrival.clutter, rivals / arrival.similarity);
  }
}

void set_level_scatter(const Scatter& scatter, Evidence& evidence) {
  evidence.level_deviation = scatter.transient_level_deviation *
                             (evidence.frequency_hz < fusion.thump_below_hz ? fusion.thump_scatter_fraction : 1);
  evidence.miss_probability = fusion.miss_probability;
}

double similarity_of(const EnvelopeEstimator::Comparison& comparison, const Scatter& scatter) {
  const double half =
      fusion.half_similarity_misfit + fusion.misfit_per_level_deviation * scatter.transient_level_deviation;
  return std::max(1 / (1 + std::pow(comparison.misfit / half, fusion.similarity_exponent)), fusion.min_similarity);
}

void add_cues(const EnvelopeEstimator::Onset& onset, Arrival& arrival) {
  arrival.cue(Cue::envelope) = onset.envelope;
  arrival.cue(Cue::first_arrival) = onset.first_arrival;
}

}  // namespace

TransientEstimator::TransientEstimator(const EstimatorInputs& inputs, const BandEnvelopes& envelopes,
                                       const ChannelColouration& colourations)
    : DelayEstimator(inputs),
      correlator_(inputs.audio, inputs.noise_spectra, fusion.kick_length_s, longest_search_s()),
      envelope_(envelopes, longest_search_s()),
      colourations_(colourations),
      colouration_bins_(static_cast<size_t>(colourations.highest_hz() / correlator_.bin_hz())) {}

bool TransientEstimator::analyse_reference(Evidence& evidence) {
  reference_channel_ = evidence.reference.channel;
  // The detector times the loudest part of a sound. Where the microphones' waveforms are alike, that part is also the
  // best one to match. Where they are not, it may be an echo that closely follows the first arrival.
  const bool incoherent = array().scatter.incoherent_fraction > fusion.mostly_incoherent;
  const double start_s =
      (incoherent ? envelope_.first_arrival_s(evidence.reference) : std::nullopt).value_or(evidence.reference.time_s);
  has_waveform_ = correlator_.analyse_reference(start_s, evidence);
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
  // Each cue measures lags from its own feature in the reference channel, so all the reference's cues get the same
  // time.
  Arrival& arrival = heard.arrivals.front();
  if (has_onset_) {
    add_cues(onset, arrival);
    arrival.cue(Cue::envelope)->time_s = arrival.cue(Cue::first_arrival)->time_s = arrival.time_s;
  }
  arrival.fuse_cues(array().scatter);
  envelope_.analyse_reference(evidence);
  set_level_scatter(array().scatter, evidence);
  return true;
}

/// Revises a correlation peak's clutter, coherence, similarity and timing from the power envelope at the same moment.
void TransientEstimator::check_peak(Arrival& peak, double noise) const {
  const EnvelopeEstimator::Comparison envelope = envelope_.compare(peak.time_s);
  if (envelope.masking > fusion.masking_margin) {
    // A peak on top of reverberation or another sound has more noise under it than the channel as a whole.
    const double height = peak.amplitude / noise;
    const double masked = noise_peak_density(height * std::sqrt(fusion.masking_margin / envelope.masking));
    peak.clutter = masked / (std::sqrt(2 * pi) * peak.cue(Cue::waveform)->deviation_s);
    peak.clear = peak.clear && peak.clutter < fusion.lone_clutter;
  }
  if (envelope.amplitude) {
    peak.coherence = std::min(square(peak.amplitude / *envelope.amplitude), 1.0);
    peak.similarity = similarity_of(envelope, array().scatter);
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
    alone.similarity = similarity_of(envelope, array().scatter);
    alone.coherence = has_waveform_ && envelope.amplitude ? std::optional(0.0) : std::nullopt;
    heard.add(alone);
  }
}

void TransientEstimator::find_arrivals(int channel, Evidence& evidence) {
  ChannelEvidence& heard = evidence.channels[channel];
  const BandPowers colouration = colourations_.between(reference_channel_, channel);
  envelope_.select(channel, colouration);
  // The onsets are found first. Their one pass over the envelopes brings into the cache what `check_peak` reads in
  // pieces.
  const std::span<const EnvelopeEstimator::Onset> onsets =
      has_onset_ ? envelope_.find_onsets(heard.from_s, heard.until_s) : std::span<const EnvelopeEstimator::Onset>();
  if (has_waveform_) {
    colourations_.interpolate(colouration, correlator_.bin_hz(), colouration_bins_);
    correlator_.find_peaks(channel, colouration_bins_,
                           array().sensors[channel].inverted != array().sensors[reference_channel_].inverted, heard);
    for (Arrival& peak : heard.arrivals) {
      check_peak(peak, heard.noise);
    }
    std::erase_if(heard.arrivals, [](const Arrival& peak) { return peak.clutter > fusion.useless_clutter; });
  } else {
    heard.threshold = envelope_.threshold();
    heard.noise = heard.threshold / fusion.onset_threshold_per_noise;
  }
  for (const EnvelopeEstimator::Onset& onset : onsets) {
    add_onset(onset, heard);
  }
  std::erase_if(heard.arrivals, [](const Arrival& arrival) {
    return !arrival.cue(Cue::envelope) && arrival.coherence.value_or(1) < fusion.side_lobe_coherence;
  });
  for (Arrival& arrival : heard.arrivals) {
    // Where this rig's arrivals are mostly coherent, an incoherent one is probably another sound.
    if (arrival.coherence && *arrival.coherence < Scatter::min_coherence) {
      arrival.similarity *=
          std::min(array().scatter.incoherent_fraction / (1 - array().scatter.incoherent_fraction), 1.0);
    }
    arrival.clear = arrival.clear && arrival.similarity > fusion.clear_similarity;
  }
  count_rivals(heard, evidence.local_sounds_per_s);
}

VoiceEstimator::VoiceEstimator(const EstimatorInputs& inputs)
    : DelayEstimator(inputs),
      correlator_(inputs.audio, inputs.noise_spectra, fusion.voice_length_s, longest_search_s()) {}

bool VoiceEstimator::analyse_reference(Evidence& evidence) {
  if (!correlator_.analyse_reference(evidence.reference.time_s, evidence)) {
    return false;
  }
  evidence.channels[evidence.reference.channel].arrivals.front().fuse_cues(array().scatter);
  set_level_scatter(array().scatter, evidence);
  return true;
}

void VoiceEstimator::find_arrivals(int channel, Evidence& evidence) {
  ChannelEvidence& heard = evidence.channels[channel];
  correlator_.find_peaks(channel, {}, false, heard);
  for (Arrival& peak : heard.arrivals) {
    // Drop the phase cue, since a voice correlates at every period of its pitch.
    peak.cue(Cue::phase).reset();
    peak.fuse_cues(array().scatter);
  }
  count_rivals(heard, evidence.local_sounds_per_s);
}

}  // namespace oa
