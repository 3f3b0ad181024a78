#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/guard/held_mixes.hpp>
#include <objectaudio/guard/limiter.hpp>

namespace oa {
namespace {

/// The time for which a gain reduction is held before release, so that the gain does not follow each peak of a steady
/// sound.
constexpr double hold_s = 0.1;
/// The minimum release rate. A purely exponential release would never return to a gain of exactly 1.
constexpr double min_release_db_s = 10;
/// Turning one track down can uncover a peak that it had cancelled, so the limiter iterates. After this many rounds it
/// turns all tracks down equally instead.
constexpr int max_rounds = 24;
/// Each round multiplies the target level by this factor, so that the iteration converges.
constexpr float target_factor_per_round = 0.99F;
/// Tracks are picked for gain reduction, loudest first, until the remaining ones sum to at most this fraction of the
/// target level.
constexpr float max_unreduced_fraction = 0.5F;
/// A further track is picked too if its level is at least this fraction (-6 dB) of the quietest one picked, so that
/// tracks of similar level keep their balance.
constexpr float similar_level_ratio = 0.5F;
/// With more tracks than this, the limiter searches for the highest load with `Precision::rough` while it is reducing
/// any gain. Exact searches would be too slow for a live scene.
constexpr size_t max_tracks_for_exact_search = 40;
/// An extra safety factor for true peaks, because the gain changes slightly across the interpolation filter's length.
constexpr float true_peak_safety_factor = 0.996F;

Precision precision_for(std::span<const float> gains) {
  return gains.size() > max_tracks_for_exact_search && std::ranges::min(gains) < 1 ? Precision::rough
                                                                                   : Precision::exact;
}

/// The level above which a load makes the limiter reduce gains: the ceiling, less the safety margins.
float trigger_of(const HeldScene& scene, const LoadModel& model, Precision precision, float ceiling) {
  return ceiling * model.safety_factor(precision) * (scene.phases() > 1 ? true_peak_safety_factor : 1);
}

}  // namespace

void Limiter::release(const HeldScene& scene, const Breakpoint* last, double release_s, Breakpoint& breakpoint) const {
  breakpoint.gains.assign(scene.slots().size(), 1.0F);
  if (last == nullptr) {
    return;
  }
  const double elapsed_s = to_seconds(breakpoint.position - last->position, scene.frames()[0].frame.rate_hz);
  for (int slot = 0; slot < std::ssize(last->gains); ++slot) {
    // A slot that has been reused for a new track starts again at a gain of 1.
    if (const HeldScene::Slot& held = scene.slots()[slot];
        last->gains[slot] < 1 && held.used && held.life.begin < breakpoint.position) {
      const double level_db = db_from_gain(last->gains[slot]);
      const double risen_db =
          std::max(level_db * std::exp(-elapsed_s / release_s), level_db + min_release_db_s * elapsed_s);
      breakpoint.gains[slot] = breakpoint.position <= holds_until_[slot]
                                   ? last->gains[slot]
                                   : static_cast<float>(gain_from_db(std::min(risen_db, 0.0)));
    }
  }
}

bool Limiter::reduce_load(float ceiling, float target, std::span<float> gains) {
  double load = 0;
  double unlimited = 0;
  ranked_.clear();
  for (int slot = 0; slot < std::ssize(gains); ++slot) {
    load += gains[slot] * contributions_[slot].value;
    unlimited += contributions_[slot].value;
    if (contributions_[slot].level > 0) {
      ranked_.push_back(slot);
    }
  }
  const double sign = load < 0 ? -1 : 1;
  load *= sign;
  if (load <= target || std::max(load, std::abs(unlimited)) <= ceiling) {
    return false;
  }

  const auto level_of = [&](int slot) { return contributions_[slot].level; };
  std::ranges::sort(ranked_, std::greater(), level_of);
  double rest = load;
  float weakest = 0;
  size_t blamed = 0;
  for (; blamed < ranked_.size(); ++blamed) {
    const int slot = ranked_[blamed];
    if (rest > max_unreduced_fraction * target) {
      weakest = level_of(slot);
    } else if (level_of(slot) < similar_level_ratio * weakest) {
      break;
    }
    rest -= sign * gains[slot] * contributions_[slot].value;
  }
  const auto factor = static_cast<float>(std::clamp((target - rest) / (load - rest), 0.0, 1.0));
  for (const int slot : std::span(ranked_).first(blamed)) {
    gains[slot] *= factor;
  }
  return true;
}

bool Limiter::overloads(const HeldScene& scene, LoadModel& model, SampleRange range, float ceiling,
                        std::span<const float> gains) {
  const Precision precision = precision_for(gains);
  const float trigger = trigger_of(scene, model, precision, ceiling);
  loads_.clear();
  for (const int mix : mixes_) {
    model.find(scene, range, mix, gains, trigger, precision, loads_);
  }
  return std::ranges::any_of(loads_, [&](const Load& load) { return load.level > trigger; });
}

bool Limiter::remove_overloads(const HeldScene& scene, LoadModel& model, SampleRange window, float ceiling, int round,
                               std::span<float> gains) {
  if (!overloads(scene, model, window, ceiling, gains)) {
    return false;
  }
  const Precision precision = precision_for(gains);
  const float target = trigger_of(scene, model, precision, ceiling) * model.safety_factor(precision) *
                       std::pow(target_factor_per_round, static_cast<float>(round));
  std::erase_if(loads_, [&](const Load& load) { return load.level <= target; });
  std::ranges::sort(loads_, std::greater(), &Load::level);
  if (round >= max_rounds) {
    // Scaling all gains equally scales every load equally. That always works, and cannot cause an overload in another
    // model.
    apply_ramp(gains, target / loads_.front().level, target / loads_.front().level);
    return false;
  }
  bool changed = false;
  for (const Load& load : loads_) {
    contributions_.assign(gains.size(), {});
    model.add_contributions(scene, load, contributions_);
    changed = reduce_load(ceiling, target, gains) || changed;
  }
  return changed;
}

void Limiter::decide(const HeldScene& scene, std::span<const std::unique_ptr<LoadModel>> models, int64_t position,
                     int64_t horizon, const Settings& settings) {
  const FlushedDenormals flushed;
  Breakpoint& breakpoint = breakpoints_.append();
  const Breakpoint* last = breakpoints_.size() > 1 ? &breakpoints_[breakpoints_.size() - 2] : nullptr;
  int reach = 0;
  for (const auto& model : models) {
    reach = std::max(reach, model->reach_samples());
  }
  breakpoint.position = position;
  breakpoint.ceiling = settings.ceiling;
  breakpoint.checked_until = std::clamp(scene.known_until() - reach, position + (horizon - position + 1) / 2, horizon);
  breakpoint.checked_reach = breakpoint.checked_until + reach <= scene.known_until() ? reach : 0;
  release(scene, last, settings.release_s, breakpoint);
  if (breakpoint.gains.empty()) {
    return;
  }
  released_ = breakpoint.gains;
  list_distinct_mixes(scene, mixes_);

  const SampleRange window{last != nullptr ? last->position : position,
                           std::min(breakpoint.checked_until, scene.known_until())};
  // The start of this window was checked for the previous breakpoint. With unchanged gains and ceiling it need not be
  // checked again, unless filters carry newer audio back into it.
  const auto overlap_is_checked = [&](size_t model) {
    return last != nullptr && last->ceiling == breakpoint.ceiling && last->gains == breakpoint.gains &&
           checked_before_[model] == breakpoint.gains && models[model]->reach_samples() <= last->checked_reach;
  };
  std::swap(checked_, checked_before_);
  checked_before_.resize(models.size());
  checked_.resize(models.size());
  std::ranges::for_each(checked_, [](auto& gains) { gains.clear(); });
  // The models are ordered from fastest to slowest. After any change of gain, checking restarts from the fastest.
  int round = 0;
  for (size_t model = 0; model < models.size();) {
    const float min_ratio = models[model]->trusted_gain_ratio(precision_for(breakpoint.gains));
    if (std::ranges::equal(breakpoint.gains, checked_[model],
                           [&](float now, float then) { return now >= min_ratio * then; })) {
      ++model;
      continue;
    }
    checked_[model] = breakpoint.gains;
    const bool passes =
        overlap_is_checked(model) &&
        !overloads(scene, *models[model], {last->checked_until, window.end}, settings.ceiling, breakpoint.gains);
    const bool changed =
        !passes && remove_overloads(scene, *models[model], window, settings.ceiling, round, breakpoint.gains);
    round += changed ? 1 : 0;
    model = changed ? 0 : model + 1;
  }
  holds_until_.resize(breakpoint.gains.size());
  for (size_t slot = 0; slot < breakpoint.gains.size(); ++slot) {
    if (breakpoint.gains[slot] < released_[slot]) {
      holds_until_[slot] = position + to_samples(hold_s, scene.frames()[0].frame.rate_hz);
    }
  }
}

void Limiter::drop_before(int64_t position) {
  int64_t first_needed = std::numeric_limits<int64_t>::min();
  for (const Breakpoint& breakpoint : breakpoints_) {
    first_needed = breakpoint.position <= position ? breakpoint.position : first_needed;
  }
  breakpoints_.remove_if([&](const Breakpoint& breakpoint) { return breakpoint.position < first_needed; });
}

float Limiter::lowest_gain(int slot, SampleRange range) const {
  float lowest = 1;
  for (size_t index = 0; index + 1 < breakpoints_.size(); ++index) {
    if (!range.intersection({breakpoints_[index].position, breakpoints_[index + 1].position}).empty()) {
      lowest = std::min({lowest, breakpoints_[index].gain(slot), breakpoints_[index + 1].gain(slot)});
    }
  }
  return lowest;
}

void Limiter::apply(int slot, int64_t position, MutableAudioView audio) const {
  const FlushedDenormals flushed;
  const SampleRange range{position, position + audio.samples};
  for (size_t index = 0; index + 1 < breakpoints_.size(); ++index) {
    const Breakpoint& from = breakpoints_[index];
    const Breakpoint& to = breakpoints_[index + 1];
    // A Send is used here only for its linear interpolation of a gain.
    const Send ramp{
        .first_gain = from.gain(slot), .next_gain = to.gain(slot), .range = {from.position, from.checked_until}};
    const Send hold{
        .first_gain = to.gain(slot), .next_gain = to.gain(slot), .range = {from.checked_until, to.position}};
    for (const Send& line : {ramp, hold}) {
      const SampleRange part = line.range.intersection(range);
      for (int channel = 0; !part.empty() && channel < audio.channels; ++channel) {
        apply_ramp(audio[channel].subspan(part.begin - position, part.size()), line.gain_at(part.begin),
                   line.gain_at(part.end));
      }
    }
  }
}

}  // namespace oa
