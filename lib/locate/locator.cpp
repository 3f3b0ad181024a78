#include <limits>

#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/locator.hpp>
#include <objectaudio/locate/tdoa/capsule_pair.hpp>

namespace oa {
namespace {

struct TimingTuning {
  /// A candidate waits until the farthest microphone can have heard this much of its sound, which is what matching a
  /// whistle needs.
  double min_heard_s = 0.085;
  /// The shortest wait on any ground. The detector takes nearly this long to report a whistle.
  double min_wait_s = 0.25;
  /// Beyond the latency, audio is kept for as long as sound takes to cross the array this many times. A better
  /// reference may have heard the sound one crossing earlier, and the search reaches one crossing before that.
  double kept_crossings = 2.2;
  /// The audio that is kept in addition, for the filters' margins.
  double kept_margin_s = 0.3;
  double min_memory_s = 1;
};
constexpr TimingTuning timing;

/// The microphones' evidence is not independent, so log odds are scaled by this factor before they become a confidence.
constexpr double confidence_scale = 0.5;
/// `MicrophoneMonitor::check_rig` is skipped, as in heavy rain, once each microphone has this many local sounds per
/// second: loud transients that no other microphone confirms.
constexpr double rig_check_max_local_per_s = 1;

/// How long after its onset a candidate is examined.
double wait_s(const ArrayModel& array) {
  return std::max(array.farthest_m / array.air.speed_m_s + timing.min_heard_s, timing.min_wait_s) + array.delay_range_s;
}

/// How much past audio the locator keeps.
double memory_s(const ArrayModel& array) {
  return std::max(Locator::delay_s(array) + array.delay_range_s +
                      timing.kept_crossings * array.span_m / array.air.speed_m_s + timing.kept_margin_s,
                  timing.min_memory_s);
}

/// Whether a candidate's values are in range. An application may have made it, and a whistle's frequency sets the size
/// of its search.
bool is_valid(const Candidate& candidate, const AnalysisAudio& audio) {
  constexpr double lowest_whistle_hz = 1000;
  constexpr double highest_sound_m = 100;
  const bool audible =
      candidate.type != SoundType::whistle ||
      (candidate.frequency_hz >= lowest_whistle_hz && candidate.frequency_hz <= audio.decimated_rate_hz() / 2);
  return audible && std::abs(candidate.height_m) <= highest_sound_m && candidate.sensitivity >= 0 &&
         candidate.sensitivity <= 1 && candidate.channel >= 0 && candidate.channel < audio.channels() &&
         std::isfinite(candidate.time_s);
}

}  // namespace

Locator::Locator(const Rig& rig, int rate_hz, int64_t start, const LocatorSettings& settings)
    : array_(rig),
      calibration_(rig, settings.calibrate, array_),
      channels_(array_, settings.calibrate),
      wait_s_(wait_s(array_)),
      delay_s_(delay_s(array_)),
      audio_(rig.size(), rate_hz, start, memory_s(array_), static_cast<int>(to_samples(longest_step_s, rate_hz))),
      noise_spectra_(audio_),
      envelopes_(audio_, noise_spectra_, memory_s(array_)),
      colourations_(envelopes_, rig.size()),
      monitor_(rig, array_, audio_, noise_spectra_, channels_),
      known_(array_, envelopes_),
      search_({array_, audio_, noise_spectra_}, envelopes_, colourations_, known_),
      coarse_(array_),
      timbre_(audio_, envelopes_),
      datum_(rig),
      local_sounds_(rig.size()),
      candidates_(rig.size()),
      hints_(memory_s(array_)),
      crosstalk_picks_(rig.size()) {
  sound_.heard.reserve(rig.size());
}

double Locator::delay_s(const ArrayModel& array) {
  return wait_s(array) + array.third_nearest_m / array.air.speed_m_s + array.latest_channel_s;
}

void Locator::inherit(const Locator& earlier) {
  // Timestamps may jitter by this much at the break.
  constexpr double slack_s = 0.1;
  if (now_s() < earlier.now_s() - slack_s) {
    return;
  }
  array_ = earlier.array_;
  calibration_.inherit(earlier.calibration_);
  channels_.inherit(earlier.channels_);
  monitor_.inherit(earlier.monitor_);
  datum_ = earlier.datum_;
}

void Locator::add_candidate(const Candidate& candidate) {
  if (is_valid(candidate, audio_)) {
    candidates_.add(candidate);
  }
}

void Locator::process(AudioView audio, const LocatorControls& controls, LocatorObservers observers) {
  const FlushedDenormals flushed;
  audio_.append(audio);
  hints_.add(now_s() - audio_.time_s(0), controls.hint);
  noise_spectra_.update();
  envelopes_.update();
  colourations_.update();
  monitor_.update(observers.array);
  decide_until(now_s() - wait_s_, controls, observers);
  if (calibration_.advance(now_s() - wait_s_ - array_.farthest_m / array_.air.speed_m_s)) {
    observers.array.on_air(array_.air);
  }
}

void Locator::finish(const LocatorControls& controls, LocatorObservers observers) {
  finishing_ = true;
  noise_spectra_.settle();
  decide_until(now_s(), controls, observers);
  calibration_.finish();
}

double Locator::heard_until_s() const { return finishing_ ? std::numeric_limits<double>::max() : now_s(); }

void Locator::decide_until(double time_s, const LocatorControls& controls, LocatorObservers observers) {
  while (const auto candidate = candidates_.pop_next(time_s, heard_until_s())) {
    Decision decision{*candidate};
    const std::optional<Verdict> screened = screen(*candidate, controls);
    decision.verdict = screened ? *screened : examine(decision, observers);
    decision.sound = decision.verdict == Verdict::located || decision.verdict == Verdict::coarse ? &sound_ : nullptr;
    observers.sounds.on_decision(decision);
  }
  candidates_.forget_before(time_s - wait_s_);
}

std::optional<Verdict> Locator::screen(const Candidate& candidate, const LocatorControls& controls) const {
  if (candidate.time_s < now_s() - delay_s_ - longest_step_s) {
    return Verdict::too_late;
  }
  if (!array_.sensors[candidate.channel].in_search) {
    return Verdict::not_in_use;
  }
  if (std::isinf(known_.log_odds_to_beat(candidate).value_or(0))) {
    return Verdict::known_sound;
  }
  if (is_faint_and_sustained(candidate) && known_.may_be_echo(candidate)) {
    return Verdict::faint_echo;
  }
  if (candidate.strength_db < controls.min_strength_db) {
    return Verdict::shed;
  }
  return came_from_behind(array_, audio_, candidate) ? std::optional(Verdict::from_behind) : std::nullopt;
}

Verdict Locator::examine(Decision& decision, LocatorObservers observers) {
  const Candidate& candidate = decision.candidate;
  const double local_per_s = local_sounds_.per_s(candidate);
  const SearchContext context{hints_.at(candidate.time_s - audio_.time_s(0)), local_per_s,
                              promising_log_odds(candidate, local_per_s, array_.scatter)};
  if (!search_.run(candidate, context)) {
    return Verdict::nothing_there;
  }
  const Evidence& evidence = search_.evidence();
  const HypothesisSearch& hypotheses = search_.hypotheses();
  decision.evidence = &evidence;
  decision.search = &hypotheses;
  decision.echo_probability = known_.echo_probability(evidence);
  decision.prior = prior_log_odds(candidate, decision.echo_probability, local_per_s, array_.scatter);
  datum_.compare(search_, array_, observers.array);
  search_.improve_reference();
  if (is_crosstalk(evidence, hypotheses.on_pitch())) {
    std::ranges::fill(crosstalk_picks_, &evidence.reference_arrival());
    known_.add(evidence,
               {.place_m = array_.place(evidence.reference.channel),
                .time_s = evidence.reference_arrival().time_s,
                .margin = std::numeric_limits<double>::infinity()},
               crosstalk_picks_);
    return Verdict::crosstalk;
  }

  const double on_odds = hypotheses.on_pitch().log_odds + decision.prior.on_pitch;
  const double off_odds = hypotheses.off_pitch().log_odds + decision.prior.off_pitch;
  if (const auto to_beat = known_.log_odds_to_beat(candidate); to_beat && std::max(on_odds, off_odds) < *to_beat) {
    return Verdict::known_sound;
  }
  const bool explained = std::max(on_odds, off_odds) >= 0;
  const Hypothesis& best = on_odds > off_odds ? hypotheses.on_pitch() : hypotheses.off_pitch();
  const bool not_echo = decision.echo_probability < 0.5;
  if (not_echo && candidate.believed() && !is_sustained(candidate.type) && local_per_s < rig_check_max_local_per_s &&
      !monitor_.is_disturbed()) {
    monitor_.check_rig(evidence, explained ? &best : nullptr, observers.array);
  }
  if (!explained) {
    if (not_echo) {
      local_sounds_.add(candidate);
    }
    const bool admitted = CoarseJudge::admits(candidate, decision.echo_probability, local_per_s) &&
                          !known_.may_be_echo_at_any_frequency(candidate) &&
                          !array_.sensors[candidate.channel].faces_crowd() &&
                          (evidence.reference == candidate || search_.run(candidate, context));
    return admitted ? decide_coarsely(candidate, context.hint, observers) : Verdict::unconfirmed;
  }
  if (!finishing_ && !explains_candidate(array_, best.fit, candidate)) {
    return Verdict::later_sound;
  }
  if (on_odds <= off_odds) {
    remember(best, off_odds - std::max(on_odds, 0.0));
    return Verdict::off_pitch;
  }
  return decide_on_pitch(candidate, on_odds - std::max(off_odds, 0.0), observers);
}

void Locator::remember(const Hypothesis& hypothesis, double margin) {
  const SourceEstimate& fit = hypothesis.fit;
  known_.add(search_.evidence(), {fit.place_m, fit.time_s, fit.error_m(), true, margin}, hypothesis.picks);
}

Verdict Locator::decide_on_pitch(const Candidate& candidate, double margin, LocatorObservers observers) {
  const Evidence& evidence = search_.evidence();
  const Hypothesis& on = search_.hypotheses().on_pitch();
  const bool known = known_.has(candidate.type, on.fit.place_m, on.fit.time_s);
  remember(on, margin);
  if (known) {
    return Verdict::known_sound;
  }
  if (!is_sustained(candidate.type) && !monitor_.is_disturbed()) {
    monitor_.check_places(evidence, on, observers.array);
  }
  if (is_usable_for_calibration(on, margin) && datum_.settled() && !monitor_.is_disturbed()) {
    learn(on, observers);
  } else {
    calibration_.offer_to_marks(evidence, on);
  }
  const auto [type, confidence] = candidates_.consensus(array_, on.fit, candidate, heard_until_s());
  if (!timbre_.fits(type, evidence.frequency_hz, confidence, on.picks)) {
    return Verdict::wrong_timbre;
  }
  const auto [fit, error_m] = calibration_.final_fix(evidence, on);
  sound_.type = type;
  sound_.time_s = fit.time_s;
  sound_.confidence = logistic(confidence_scale * margin);
  sound_.location = {array_.area.nearest_to(fit.place_m),
                     std::max({error_m, search_.hypotheses().ambiguity_m(), fallback_error_m(array_, evidence, on)}),
                     Fix::tdoa, on.microphones()};
  sound_.set_arrivals(evidence, on.picks);
  observers.sounds.on_sound(sound_);
  return Verdict::located;
}

Verdict Locator::decide_coarsely(const Candidate& candidate, const std::optional<Hint>& hint,
                                 LocatorObservers observers) {
  const Evidence& evidence = search_.evidence();
  const std::optional<Location> location = coarse_.locate(evidence, search_.hypotheses(), hint);
  if (!location) {
    return Verdict::unconfirmed;
  }
  const double time_s = evidence.reference_arrival().time_s - array_.travel_s(location->place_m, candidate.channel);
  const bool known = known_.has(candidate.type, location->place_m, time_s);
  known_.add(evidence, {location->place_m, time_s, location->error_m}, coarse_.picks());
  if (known) {
    return Verdict::known_sound;
  }
  if (!timbre_.fits(candidate.type, evidence.frequency_hz, candidate.usual_confidence(), coarse_.picks())) {
    return Verdict::wrong_timbre;
  }
  sound_.type = candidate.type;
  sound_.time_s = time_s;
  sound_.confidence = coarse_.confidence();
  sound_.location = *location;
  sound_.location.place_m = array_.area.nearest_to(location->place_m);
  sound_.set_arrivals(evidence, coarse_.picks());
  observers.sounds.on_sound(sound_);
  return Verdict::coarse;
}

void Locator::learn(const Hypothesis& hypothesis, LocatorObservers observers) {
  monitor_.check_hearing(search_.evidence(), hypothesis);
  channels_.learn(search_.evidence(), hypothesis, observers.array);
  if (calibration_.learn(search_.evidence(), hypothesis, observers.array)) {
    observers.array.on_air(array_.air);
  }
}

}  // namespace oa
