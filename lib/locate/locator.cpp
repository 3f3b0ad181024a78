#include <limits>
#include <utility>

#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/locator.hpp>
#include <objectaudio/locate/tdoa/capsule_pair.hpp>

namespace oa {
namespace {

constexpr double kick_length_s = 0.035;
constexpr double voice_length_s = 0.1;
/// How much of a sound the farthest microphone should have heard before it is judged.
constexpr double listening_s = 0.085;
/// The detector takes nearly this long over a whistle, however small the ground.
constexpr double least_wait_s = 0.25;

// Natural logarithms of odds. First those of an hypothesis, against chance.
constexpr double promising_log_odds = -4;
constexpr double convincing_log_odds = 3;
constexpr double overwhelming_log_odds = 30;
// Then those of a candidate, before any other microphone is asked.
constexpr double weak_log_odds = -2;
constexpr double echo_log_odds = -5;
/// The echoes of a held sound line up by chance more easily, since their times are vague.
constexpr double sustained_log_odds = -2;
constexpr double most_log_odds_for_strength = 6;
constexpr double log_odds_per_sensitivity = 8;
constexpr double off_pitch_log_odds = -1;

/// A fix that is this sure teaches the speed of sound and the wind.
constexpr double teaching_log_odds = 10;
constexpr int teaching_microphones = 5;
/// A fit that arrives further from its candidate than this explains another sound.
constexpr double same_sound_s = 0.06;

/// The echoes of a whistle raise many candidates weaker than this, which are not worth a search.
constexpr double faint_db = 10.5;
constexpr double least_survey_error_m = 0.035;

double wait_s(const ArrayModel& array) {
  return std::max(array.farthest_m / array.air.speed_m_s + listening_s, least_wait_s);
}

double memory_s(const ArrayModel& array) {
  return std::max(Locator::delay_s(array) + 2.2 * array.span_m / array.air.speed_m_s + 0.3, 1.0);
}

/// The log odds that a candidate is a sound that other microphones could hear too, before they have been asked.
/// One that stands far out is surely a sound from somewhere.
double prior_log_odds(const Candidate& candidate) {
  const double excess_db = candidate.strength_db - (is_sustained(candidate.type) ? 18 : 13);
  return weak_log_odds + std::clamp(excess_db * 0.5, 0.0, most_log_odds_for_strength);
}

}  // namespace

Locator::Locator(const Rig& rig, int rate_hz, int64_t start)
    : array_(rig),
      wait_s_(wait_s(array_)),
      audio_(rig.size(), rate_hz, start, memory_s(array_), static_cast<int>(to_samples(longest_step_s, rate_hz))),
      noise_spectra_(audio_),
      monitor_(array_, audio_, noise_spectra_),
      kicks_(array_, audio_, noise_spectra_, kick_length_s),
      voices_(array_, audio_, noise_spectra_, voice_length_s),
      whistles_(array_, audio_, noise_spectra_),
      onsets_(array_, audio_, noise_spectra_),
      evidence_(rig.size()),
      search_(array_),
      coarse_fixer_(array_),
      known_(array_),
      candidates_(rig.size()),
      clear_picks_(rig.size()),
      air_learner_(array_.air) {
  sound_.heard.reserve(rig.size());
}

double Locator::delay_s(const ArrayModel& array) { return wait_s(array) + array.third_nearest_m / array.air.speed_m_s; }

void Locator::add_candidate(const Candidate& candidate) {
  // An application may have made it. A whistle's frequency sets the size of its search.
  constexpr double lowest_whistle_hz = 1000;
  constexpr double highest_sound_m = 100;
  const bool audible = candidate.type != SoundType::whistle || (candidate.frequency_hz >= lowest_whistle_hz &&
                                                                candidate.frequency_hz <= audio_.reduced_rate_hz() / 2);
  if (audible && std::abs(candidate.height_m) <= highest_sound_m && candidate.sensitivity >= 0 &&
      candidate.sensitivity <= 1 && candidate.channel >= 0 && candidate.channel < array_.size() &&
      candidate.time_s > now_s() - delay_s(array_)) {
    candidates_.add(candidate);
  }
}

void Locator::process(AudioView audio, const std::optional<Hint>& hint, LocatorObserver& observer) {
  const FlushedDenormals flushed;
  hint_ = hint;
  audio_.append(audio);
  noise_spectra_.update();
  monitor_.update(observer);
  decide_until(now_s() - wait_s_, observer);
}

void Locator::finish(const std::optional<Hint>& hint, LocatorObserver& observer) {
  hint_ = hint;
  finishing_ = true;
  noise_spectra_.settle();
  decide_until(now_s(), observer);
}

double Locator::heard_until_s() const { return finishing_ ? std::numeric_limits<double>::max() : now_s(); }

void Locator::decide_until(double time_s, LocatorObserver& observer) {
  while (const auto candidate = candidates_.take_next(time_s, heard_until_s())) {
    const bool faint_echo =
        is_sustained(candidate->type) && candidate->strength_db < faint_db && known_.overshadows(*candidate);
    if (array_.sensors[candidate->channel].in_search && !known_.explains(*candidate) && !faint_echo &&
        !came_from_behind(array_, audio_, *candidate)) {
      examine(*candidate, observer);
    }
  }
  candidates_.forget_before(time_s - wait_s_);
}

void Locator::examine(const Candidate& candidate, LocatorObserver& observer) {
  DelayEstimator* estimator =
      std::array<DelayEstimator*, 4>{&kicks_, &whistles_, &voices_, &kicks_}[static_cast<size_t>(candidate.type)];
  const auto best_odds = [&] { return std::max(search_.on_pitch().log_odds, search_.off_pitch().log_odds); };
  bool found = search_from_best_microphone(*estimator, candidate);
  if (found && is_crosstalk()) {
    remember_crosstalk();
    return;
  }
  // Where the waveforms do not settle it, the onsets may.
  const double matched_odds = found ? best_odds() : Hypothesis::impossible;
  if (matched_odds < convincing_log_odds && !is_sustained(candidate.type) && candidate.believed()) {
    if (search_from_best_microphone(onsets_, candidate) && best_odds() > matched_odds) {
      estimator = &onsets_;
      found = true;
    } else {
      found = found && search_from_best_microphone(*estimator, candidate);
    }
  }
  if (found && !settle_by_odds(candidate, observer) && candidate.believed() && !known_.overshadows(candidate) &&
      (evidence_.reference == candidate || search(*estimator, candidate))) {
    settle_with_few_microphones(candidate, observer);
  }
}

bool Locator::search(DelayEstimator& estimator, const Candidate& reference) {
  if (!estimator.gather(reference, evidence_)) {
    return false;
  }
  known_.claim(evidence_);
  search_.run(evidence_, hint_);
  return true;
}

/// The first microphone to find a sound need not be the one that hears it best, which makes the better reference.
bool Locator::search_from_best_microphone(DelayEstimator& estimator, const Candidate& candidate) {
  if (!search(estimator, candidate)) {
    return false;
  }
  const Hypothesis& found = search_.on_pitch();
  if (found.log_odds < std::max(search_.off_pitch().log_odds - 10, promising_log_odds)) {
    return true;
  }
  Candidate reference = candidate;
  double clearest = 1.3 / evidence_.channels[candidate.channel].noise;
  for (int channel = 0; channel < array_.size(); ++channel) {
    const Arrival* pick = found.picks[channel];
    if (pick != nullptr && pick->amplitude > clearest * evidence_.channels[channel].noise) {
      clearest = pick->amplitude / evidence_.channels[channel].noise;
      reference.channel = channel;
      reference.time_s = pick->time_s;
    }
  }
  const double first_odds = found.log_odds;
  if (reference == candidate || first_odds > overwhelming_log_odds) {
    return true;
  }
  // The second look may overturn a doubtful first one, but not a sure one: something else may have hit that microphone.
  return (search(estimator, reference) &&
          (first_odds < 2 * convincing_log_odds || search_.on_pitch().log_odds > first_odds - convincing_log_odds)) ||
         search(estimator, candidate);
}

/// A sound that is in most channels at the same instant did not come through the air.
bool Locator::is_crosstalk() const {
  const auto with_seed = [this](const Arrival& arrival) {
    constexpr double same_moment_s = 0.0005;
    return std::abs(arrival.time_s - evidence_.reference_arrival().time_s) < same_moment_s;
  };
  const auto together = std::ranges::count_if(evidence_.channels, [&](const ChannelEvidence& heard) {
    const auto strongest = std::ranges::max_element(heard.arrivals, {}, &Arrival::amplitude);
    return strongest != heard.arrivals.end() && with_seed(*strongest);
  });
  const Hypothesis& on = search_.on_pitch();
  // At the centre of a ring, a real sound does the same.
  const auto foreseen =
      std::ranges::count_if(on.picks, [&](const Arrival* pick) { return pick != nullptr && with_seed(*pick); });
  return together >= 3 &&
         together > std::max<ptrdiff_t>(foreseen, on.log_odds > overwhelming_log_odds ? on.microphones() : 0);
}

void Locator::remember_crosstalk() {
  std::ranges::fill(clear_picks_, &evidence_.reference_arrival());
  remember(array_.place(evidence_.reference.channel), evidence_.reference_arrival().time_s, 0, clear_picks_);
}

bool Locator::settle_by_odds(const Candidate& candidate, LocatorObserver& observer) {
  const Hypothesis& on = search_.on_pitch();
  const Hypothesis& off = search_.off_pitch();
  const bool may_be_echo = known_.overshadows(candidate);
  const double prior = may_be_echo ? echo_log_odds : prior_log_odds(candidate);
  const double on_odds = on.log_odds + prior + (is_sustained(candidate.type) ? sustained_log_odds : 0) +
                         log_odds_per_sensitivity * (candidate.sensitivity - 0.5);
  const double off_odds = off.log_odds + prior_log_odds(candidate) + off_pitch_log_odds;
  const bool explained = std::max(on_odds, off_odds) >= 0;
  if (!may_be_echo && !is_sustained(candidate.type)) {
    monitor_.check_rig(evidence_, explained, observer);
  }
  if (!explained) {
    return false;
  }
  const Hypothesis& best = on_odds > off_odds ? on : off;
  const SourceEstimate& fit = best.fit;
  // The second reference may belong to a later sound. That one's own candidates will come when more of it has arrived.
  if (!finishing_ && std::abs(fit.arrival_s(array_, candidate.channel) - candidate.time_s) > same_sound_s) {
    return true;
  }
  if (&best == &on && candidates_.likeliest_type(array_, fit, candidate, heard_until_s()) != candidate.type) {
    return true;
  }
  if (&best == &on && !known_.has(candidate.type, fit.place_m, fit.time_s)) {
    const Location location{array_.area.nearest_to(fit.place_m), search_.error_m(), Fix::tdoa, on.microphones()};
    const double lead = on_odds - std::max(off_odds, 0.0);
    report(location, fit.time_s, logistic(lead / 2), on.picks, observer);
    if (!is_sustained(candidate.type)) {
      monitor_.check_places(evidence_, on.picks, observer);
    }
    if (lead > teaching_log_odds && on.microphones() >= teaching_microphones) {
      learn(on, observer);
    }
  }
  remember(fit.place_m, fit.time_s, 0, best.picks);
  return true;
}

/// The detector is sure of it, yet the rig as a whole is not. It stands if all that heard it clearly agree.
void Locator::settle_with_few_microphones(const Candidate& candidate, LocatorObserver& observer) {
  const Hypothesis& on = search_.on_pitch();
  int others = 0;
  int other = 0;
  bool agreed = true;
  for (int channel = 0; channel < array_.size(); ++channel) {
    // The detector vouches for the reference, even if its onset is faint.
    const bool is_seed = channel == candidate.channel;
    clear_picks_[channel] = is_seed ? &evidence_.reference_arrival() : evidence_.channels[channel].clear_arrival();
    if (clear_picks_[channel] != nullptr && !is_seed) {
      ++others;
      other = channel;
      agreed = agreed && on.picks[channel] != nullptr;
    }
  }
  // The stands are full of thumps, but seldom give one microphone a clean whistle.
  const double least_confidence = is_sustained(candidate.type) ? 0.6 : 0.9;
  if (search_.off_pitch().log_odds > std::max(on.log_odds, promising_log_odds) ||
      candidate.confidence < least_confidence) {
    return;
  }
  std::optional<Location> location;
  if (others == 0) {
    location = coarse_fixer_.in_zone(evidence_, hint_);
  } else if (others == 1) {
    location = coarse_fixer_.on_hyperbola(evidence_, other, *clear_picks_[other], hint_);
  } else if (agreed) {
    location = {array_.area.nearest_to(on.fit.place_m), search_.error_m(), Fix::tdoa, on.microphones()};
  }
  if (location) {
    const double time_s = evidence_.reference_arrival().time_s - array_.travel_s(location->place_m, candidate.channel);
    report(*location, time_s, 0.5 + 0.1 * std::min(others + 1, 3) * candidate.confidence, clear_picks_, observer);
    remember(location->place_m, time_s, location->error_m, clear_picks_);
  }
}

void Locator::remember(Vec3 place_m, double time_s, double error_m, std::span<const Arrival* const> picks) {
  KnownSounds::Sound& sound = known_.add();
  sound.type = evidence_.reference.type;
  sound.frequency_hz = evidence_.frequency_hz;
  sound.place_m = place_m;
  sound.time_s = time_s;
  sound.deviation_s = std::min(error_m / array_.air.speed_m_s, 0.02);
  sound.strength_db = evidence_.reference.strength_db;
  for (int channel = 0; channel < array_.size(); ++channel) {
    sound.heard[channel] = picks[channel] != nullptr;
    sound.arrivals_s[channel] =
        picks[channel] != nullptr ? picks[channel]->time_s : time_s + array_.travel_s(place_m, channel);
  }
}

void Locator::report(const Location& location, double time_s, double confidence, std::span<const Arrival* const> picks,
                     LocatorObserver& observer) {
  sound_.type = evidence_.reference.type;
  sound_.time_s = time_s;
  sound_.confidence = confidence;
  sound_.frequency_hz = evidence_.frequency_hz;
  sound_.location = location;
  sound_.heard.clear();
  for (int channel = 0; channel < array_.size(); ++channel) {
    if (const Arrival* pick = picks[channel]) {
      sound_.heard.push_back({channel, pick->time_s, pick->amplitude / evidence_.channels[channel].noise});
    }
  }
  std::ranges::sort(sound_.heard, std::greater{}, &LocatedSound::Heard::snr);
  observer.on_sound(sound_);
}

void Locator::learn(const Hypothesis& hypothesis, LocatorObserver& observer) {
  monitor_.learn(evidence_, hypothesis, observer);
  const SourceEstimate& fit = hypothesis.fit;
  array_.air = air_learner_.learn(array_.air, fit.air);
  // The residuals show how good the survey is.
  const double misfit = std::min(fit.chi_squared / std::max(fit.redundancy, 1.0), 4.0);
  const double survey_error_m =
      std::clamp(array_.survey_error_m * std::exp(0.1 * (misfit - 1)), least_survey_error_m, 2.0);
  air_learner_.reweigh(square(std::exchange(array_.survey_error_m, survey_error_m) / survey_error_m));
  observer.on_air(array_.air);
}

}  // namespace oa
