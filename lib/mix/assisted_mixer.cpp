#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/mix/assisted_mixer.hpp>
#include <objectaudio/scene/frame.hpp>

namespace oa {
namespace {

double max_microphone_delay_s(const Rig& rig) {
  double max_s = 0;
  for (const Microphone& microphone : rig.microphones) {
    max_s = std::max(max_s, microphone.delay_s);
  }
  return max_s;
}

}  // namespace

AssistedMixer::AssistedMixer(Rig rig, int rate_hz, int64_t start, int outputs, double look_ahead_s)
    : rig_(std::move(rig)),
      rate_hz_(rate_hz),
      step_samples_(step_samples(rate_hz)),
      frame_samples_(static_cast<int>(default_frame_s * rate_hz)),
      delay_samples_(std::llround(latency_s(rig_, look_ahead_s) / step_s) * step_samples_),
      aligner_(rig_, rate_hz, step_samples_),
      mixer_(rig_.size(), outputs, step_samples_),
      mix_(outputs, step_samples_),
      start_(start),
      mixed_until_(start) {
  // A step is rounded down to whole samples, so at some sample rates the steps add up to slightly less than the longest
  // channel delay.
  delay_samples_ = std::max(delay_samples_, to_samples(max_microphone_delay_s(rig_), rate_hz));
  input_.reset(rig_.size(), start);
  input_.reserve(2 * (static_cast<int>(delay_samples_) + aligner_.history_samples() + frame_samples_ + step_samples_));
}

double AssistedMixer::look_ahead_s(const Rig& rig) {
  return step_s * std::ceil((Locator::delay_s(ArrayModel(rig)) + default_frame_s + CueList::fade_s) / step_s +
                            PowerMixer::lag_steps);
}

double AssistedMixer::latency_s(const Rig& rig, double look_ahead_s) {
  constexpr double rounding_steps = 1e-9;  // Keeps rounding error from adding a step to a delay of whole steps.
  return std::max(look_ahead_s, step_s * std::ceil(max_microphone_delay_s(rig) / step_s - rounding_steps));
}

void AssistedMixer::set_rig(Rig rig) {
  rig_ = std::move(rig);
  aligner_.set_rig(rig_, static_cast<int>(delay_samples_));
  if (locator_) {
    locator_.reset();
    begin_locating();
  }
}

void AssistedMixer::begin_locating() {
  if (!locator_) {
    located_until_ = input_.end();
    locator_ = std::make_unique<Locator>(rig_, rate_hz_, located_until_);
  }
}

void AssistedMixer::inherit(const AssistedMixer& earlier) {
  if (locator_ && earlier.locator_) {
    locator_->inherit(*earlier.locator_);
  }
}

void AssistedMixer::add_candidate(const Candidate& candidate) {
  if (locator_) {
    locator_->add_candidate(candidate);
  }
}

void AssistedMixer::on_sound(const LocatedSound& sound) {
  cues_.add(sound, to_seconds(mixed_until_, rate_hz_) + PowerMixer::lag_steps * step_s);
  observer_->on_sound(sound);
}

void AssistedMixer::mix_until(int64_t end) {
  while (mixed_until_ < end) {
    const auto offset = static_cast<int>((mixed_until_ % step_samples_ + step_samples_) % step_samples_);
    if (offset == 0 || mixed_until_ == start_) {
      mixer_.push_target(observer_->powers_for(to_seconds(mixed_until_ - offset, rate_hz_) +
                                               PowerMixer::lag_steps * to_seconds(step_samples_, rate_hz_)));
    }
    const AudioView microphones =
        input_.view(mixed_until_, static_cast<int>(std::min<int64_t>(step_samples_ - offset, end - mixed_until_)));
    const MutableAudioView mix = mix_.view().slice(0, microphones.samples);
    mixer_.mix(aligner_.read(input_, mixed_until_, microphones.samples), offset, mix);
    observer_->on_mix(mix, microphones, mixed_until_);
    mixed_until_ += microphones.samples;
  }
}

void AssistedMixer::locate_pending() {
  locator_->process(input_.view(located_until_, static_cast<int>(input_.end() - located_until_)), locator_controls_,
                    {*this, *observer_});
  located_until_ = input_.end();
}

void AssistedMixer::process(AudioView audio, MixObserver& observer) {
  observer_ = &observer;
  for (int done = 0; done < audio.samples;) {
    // The locator is fed frames of the same length as in the Extractor, so that both locate the same sounds.
    const int64_t room = locator_ ? located_until_ + frame_samples_ - input_.end() : frame_samples_;
    const AudioView piece = audio.slice(done, static_cast<int>(std::min<int64_t>(audio.samples - done, room)));
    done += piece.samples;
    const MutableAudioView added = input_.extend(piece.samples);
    copy(piece, added);
    silence_invalid_samples(added);
    mix_until(input_.end() - delay_samples_);
    if (locator_ && piece.samples == room) {
      locate_pending();
    }
    const int64_t needed_from = mixed_until_ - aligner_.history_samples();
    input_.drop_before(locator_ ? std::min(needed_from, located_until_) : needed_from);
  }
}

void AssistedMixer::finish(MixObserver& observer) {
  observer_ = &observer;
  if (locator_) {
    locate_pending();
    locator_->finish(locator_controls_, {*this, *observer_});
  }
  mix_until(input_.end());
}

}  // namespace oa
