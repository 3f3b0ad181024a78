#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/guard/clip_guard.hpp>
#include <objectaudio/guard/held_mixes.hpp>
#include <objectaudio/guard/layout_load.hpp>
#include <objectaudio/guard/worst_case/worst_case_load.hpp>
#include <objectaudio/render/core/decorrelators.hpp>
#include <objectaudio/scene/mix_gains.hpp>

namespace oa {
namespace {

/// The furthest that a sample can affect a load, earlier or later, through a decorrelation filter.
constexpr int max_reach_samples = decorrelator_taps / 2;

/// Converts a block length to samples. One block is both the limiter's attack time and its look-ahead. Blocks end where
/// frames end, so at 48 kHz and above a frame of 8 to 25 ms needs only one frame of look-ahead. At lower rates a block
/// has as many samples as at 48 kHz, because it must be longer than the decorrelation filters' reach.
int64_t block_samples(double length_s, int rate_hz) { return to_samples(length_s, std::max(rate_hz, 48000)); }
constexpr double min_block_s = 0.008;
constexpr double max_block_s = 0.025;

}  // namespace

void GuardOptions::check() const {
  if (!worst_case && layouts.empty()) {
    throw SettingsError("There is nothing to check: the worst case is none, and no layout is named. Set one of them.");
  }
}

ClipGuard::ClipGuard(GuardOptions options, int rate_hz)
    : rate_hz_(rate_hz),
      limit_(options.limit),
      scene_(options.true_peak),
      meter_(static_cast<int>(options.layouts.size()) + (options.worst_case ? 1 : 0), rate_hz, options.interval_s) {
  options.check();
  const auto add = [&](std::unique_ptr<LoadModel> model, size_t layout) {
    models_.push_back(std::move(model));
    layouts_of_models_.push_back(static_cast<int>(layout));
  };
  if (options.worst_case) {
    // The worst-case search ignores LFE channels, which are never panned, so a separate model checks an LFE
    // loudspeaker.
    Layout& solid = layouts_.emplace_back(regular_layout(*options.worst_case));
    solid.loudspeakers.push_back(nominal_loudspeaker("LFE1"));
    add(std::make_unique<LayoutLoad>(solid, false, *peaks_, LayoutLoad::Channels::lfe_only), 0);
  }
  for (Layout& layout : options.layouts) {
    add(std::make_unique<LayoutLoad>(layout, options.compensate_distance, *peaks_), layouts_.size());
    layouts_.push_back(std::move(layout));
  }
  // The worst-case model is the slowest, so it goes last, where the limiter calls it least often.
  if (options.worst_case) {
    add(std::make_unique<WorstCaseLoad>(*options.worst_case, *peaks_), 0);
  }
  meter_.reset();
}

int ClipGuard::latency_samples(int frame_samples, int rate_hz) {
  const auto frames_per_block = static_cast<int>((block_samples(min_block_s, rate_hz) - 1) / frame_samples + 1);
  return (2 * frames_per_block - 1) * frame_samples;
}

void ClipGuard::cut_blocks() {
  const int64_t begin = boundaries_.back();
  const int64_t blocks = (end_ - begin - 1) / block_samples(max_block_s, rate_hz_) + 1;
  for (int64_t block = 1; block <= blocks; ++block) {
    boundaries_.push_back(begin + (end_ - begin) * block / blocks);
  }
}

void ClipGuard::hold_frame(const Frame& frame) {
  // Denormals are flushed here and not in all of `push`, so that the observer's code runs in the caller's
  // floating-point mode.
  const FlushedDenormals flushed;
  end_ = frame.end();
  const HeldScene::HeldFrame& held = scene_.push(frame);
  const bool is_mixed = has_mix_gains(frame);
  if (is_mixed) {
    copy_with_own_gains(held, unmixed_);
  }
  for (const auto& model : models_) {
    model->push(is_mixed ? unmixed_ : held);
  }
}

void ClipGuard::push(const Frame& frame, const Limiter::Settings& settings, GuardObserver& observer) {
  if (boundaries_.empty()) {
    boundaries_.push_back(frame.position);
    output_until_ = frame.position;
  }
  hold_frame(frame);
  if (end_ - boundaries_.back() >= block_samples(min_block_s, rate_hz_)) {
    cut_blocks();
    process_blocks(settings, false, observer);
  }
}

void ClipGuard::finish(const Limiter::Settings& settings, GuardObserver& observer) {
  if (!boundaries_.empty()) {
    scene_.finish();
    if (end_ > boundaries_.back()) {
      cut_blocks();
    }
    process_blocks(settings, true, observer);
    meter_.finish(observer);
  }
  reset();
}

void ClipGuard::process_blocks(const Limiter::Settings& settings, bool at_end, GuardObserver& observer) {
  for (; decided_boundaries_ + (at_end ? 0 : 1) < boundaries_.size(); ++decided_boundaries_) {
    if (limit_) {
      limiter_.decide(scene_, models_, boundaries_[decided_boundaries_],
                      boundaries_[std::min(decided_boundaries_ + 1, boundaries_.size() - 1)], settings);
    }
  }
  if (limit_) {
    output_frames(observer);
  }
  while (decided_boundaries_ > 1 && (at_end || boundaries_[1] + max_reach_samples <= scene_.known_until())) {
    meter_.measure({scene_, models_, layouts_of_models_, limiter_}, {boundaries_[0], boundaries_[1]}, settings.ceiling,
                   observer);
    boundaries_.erase(boundaries_.begin());
    --decided_boundaries_;
  }
  const int64_t needed = limit_ ? std::min(boundaries_.front(), output_until_) : boundaries_.front();
  limiter_.drop_before(needed);
  scene_.drop_before(needed - max_reach_samples);
  for (const auto& model : models_) {
    model->drop_before(needed - max_reach_samples);
  }
}

void ClipGuard::output_frames(GuardObserver& observer) {
  for (HeldScene::HeldFrame& held : scene_.frames()) {
    const SampleRange range = held.range();
    if (range.begin < output_until_ || range.end > boundaries_[decided_boundaries_ - 1]) {
      continue;
    }
    output_until_ = range.end;
    bool changed = !held.faults.empty();
    limited_.clear();
    for (size_t index = 0; index < held.slots.size(); ++index) {
      const int slot = held.slots[index];
      AudioView& audio = held.frame.tracks[index].audio;
      audio = scene_.slots()[slot].samples.view(range.begin, range.size());
      if (limiter_.lowest_gain(slot, range) < 1) {
        const MutableAudioView limited = limited_.append().resize(audio.channels, audio.samples);
        copy(audio, limited);
        limiter_.apply(slot, range.begin, limited);
        audio = limited;
        changed = true;
      }
    }
    observer.frame_limited(held.frame, changed);
  }
}

void ClipGuard::reset() {
  scene_.reset();
  peaks_->clear();
  limiter_.reset();
  meter_.reset();
  for (const auto& model : models_) {
    model->reset();
  }
  boundaries_.clear();
  decided_boundaries_ = 0;
}

}  // namespace oa
