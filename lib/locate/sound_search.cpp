#include <objectaudio/locate/sound_search.hpp>

namespace oa {
namespace {

struct StageTuning {
  /// The nearest microphones are asked first. The rest are asked only if one of those has an arrival with less than
  /// this clutter, or if the detector believes the candidate and it is not raining.
  size_t nearest = 5;
  double supporting_clutter = 8;
  /// Up to this many settle whether there is a sound. In a larger array, all the others then join in to place it.
  size_t deciding = 15;
  /// Another microphone is the better reference if its signal-to-noise ratio is this many times higher.
  double better_reference = 1.3;
  /// So is one that heard the sound this many times louder, which may show that it heard another sound altogether.
  double louder_reference = 5;
  /// There is no need for one if the place off the pitch leads by this, or the one on it has these odds.
  double hopeless_log_odds = 10;
  double overwhelming_log_odds = 30;
  /// The second look may overturn a first one that had less than the first of these. From a surer one it may take no
  /// more than the second, or else something else has hit that microphone.
  double sure_log_odds = 6;
  double tolerated_loss = 3;
};
constexpr StageTuning stages;

/// Clipping flattens a transient's first cycles and leaves the rest, which moves it against the other microphones'.
struct ClippingTuning {
  /// A thump's loudest cycles are over in this time.
  double span_s = 0.02;
  /// A flattened crest lasts up to half a period, so its time is known to about this share of one.
  double deviation_periods = 0.2;
};
constexpr ClippingTuning clipping;

}  // namespace

SoundSearch::SoundSearch(const EstimatorInputs& inputs, const BandEnvelopes& envelopes, const ChannelColours& colours,
                         KnownSounds& known)
    : array_(inputs.array),
      audio_(inputs.audio),
      known_(known),
      transients_(inputs, envelopes, colours),
      voices_(inputs),
      whistles_(inputs),
      evidence_(array_.size()),
      hypotheses_(array_) {
  order_.reserve(array_.size());
}

DelayEstimator& SoundSearch::estimator_for(SoundType type) {
  if (type == SoundType::whistle) {
    return whistles_;
  }
  return type == SoundType::voice ? static_cast<DelayEstimator&>(voices_) : transients_;
}

void SoundSearch::order_channels(int reference) {
  order_.clear();
  for (int channel = 0; channel < array_.size(); ++channel) {
    if (channel != reference && array_.sensors[channel].in_search) {
      order_.push_back(channel);
    }
  }
  std::ranges::sort(order_, {}, [&](int channel) {
    const Vec3 apart = array_.place(channel) - array_.place(reference);
    return std::tuple(array_.sensors[channel].faces_crowd(), dot(apart, apart), channel);
  });
  // Near neighbours alone give a direction and no distance, so the deciding ones are spread over the whole array.
  for (size_t index = stages.nearest; order_.size() > stages.deciding && index < stages.deciding; ++index) {
    const size_t spread =
        (index - stages.nearest) * (order_.size() - stages.nearest) / (stages.deciding - stages.nearest);
    std::swap(order_[index], order_[stages.nearest + spread]);
  }
  asked_ = 0;
}

void SoundSearch::ask(size_t count) {
  for (; asked_ < std::min(count, order_.size()); ++asked_) {
    estimator_for(evidence_.reference.type).search(order_[asked_], evidence_);
    doubt_clipped_arrivals(order_[asked_]);
    known_.claim(evidence_, order_[asked_]);
  }
}

void SoundSearch::doubt_clipped_arrivals(int channel) {
  if (is_sustained(evidence_.reference.type)) {
    return;
  }
  for (Arrival& arrival : evidence_.channels[channel].arrivals) {
    const bool loud = arrival.clear || channel == evidence_.reference.channel;
    if (loud && audio_.clips(channel, arrival.time_s, arrival.time_s + clipping.span_s)) {
      arrival.deviation_s = std::hypot(arrival.deviation_s, clipping.deviation_periods / evidence_.frequency_hz);
    }
  }
}

bool SoundSearch::has_support() const {
  return std::ranges::any_of(evidence_.searched, [&](int channel) {
    return std::ranges::any_of(evidence_.channels[channel].arrivals, [](const Arrival& arrival) {
      return !arrival.claimed && arrival.clutter < stages.supporting_clutter;
    });
  });
}

bool SoundSearch::run(const Candidate& candidate, const SearchContext& context) {
  context_ = context;
  evidence_.local_sounds_per_s = context.local_sounds_per_s;
  if (!estimator_for(candidate.type).begin(candidate, evidence_)) {
    return false;
  }
  doubt_clipped_arrivals(candidate.channel);
  priors_ = {context.hint, known_.recent_sources(candidate)};
  order_channels(candidate.channel);
  ask(stages.nearest);
  if (has_support() || (candidate.believed() && context.local_sounds_per_s == 0)) {
    ask(stages.deciding);
  }
  hypotheses_.run(evidence_, priors_);
  if (asked_ < order_.size() && hypotheses_.best_log_odds() > context_.promising_log_odds) {
    ask(order_.size());
    hypotheses_.extend(evidence_, priors_);
  }
  return true;
}

void SoundSearch::improve_reference() {
  const Hypothesis& found = hypotheses_.on_pitch();
  const double first_odds = found.log_odds;
  if (first_odds < std::max(hypotheses_.off_pitch().log_odds - stages.hopeless_log_odds, context_.promising_log_odds) ||
      first_odds > stages.overwhelming_log_odds) {
    return;
  }
  const Candidate first = evidence_.reference;
  Candidate better = first;
  double best_gain = 1;
  for (const int channel : evidence_.searched) {
    const Arrival* pick = found.picks[channel];
    if (pick == nullptr) {
      continue;
    }
    const double snr_gain =
        pick->amplitude * evidence_.channels[first.channel].noise / evidence_.channels[channel].noise;
    const double gain =
        std::max(snr_gain / stages.better_reference, pick->clear ? pick->amplitude / stages.louder_reference : 0);
    if (gain > best_gain) {
      best_gain = gain;
      better.channel = channel;
      better.time_s = pick->time_s;
    }
  }
  const auto is_worse = [&] {
    return first_odds >= stages.sure_log_odds && hypotheses_.on_pitch().log_odds <= first_odds - stages.tolerated_loss;
  };
  if (better != first && (!run(better, context_) || is_worse())) {
    run(first, context_);
  }
}

}  // namespace oa
