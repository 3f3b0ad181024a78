#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/extract/extractor.hpp>

namespace oa {
namespace {

/// More objects than a match usually has at once. The pool grows if it needs more.
constexpr size_t initial_pool_size = 8;
/// An object's track has the id of its event. Those count from 1, with or without a crowd, and never get this far.
constexpr uint64_t crowd_track_id = 1'000'000'000;

int latency_frames(const ArrayModel& array) {
  // Two frames are added: one to collect a frame of input, and one because the locator decides only between frames.
  return static_cast<int>(std::ceil((Locator::delay_s(array) + SoundObject::lead_s) / default_frame_s)) + 2;
}

}  // namespace

Extractor::Stage::Stage(const Rig& rig, int rate_hz, int64_t start, const LocatorSettings& settings, Ambience ambience,
                        int frame_samples)
    : locator(rig, rate_hz, start, settings),
      context(locator, rig.viewpoint.value_or(Viewpoint{}).place_m),
      viewpoint(rig.scene_viewpoint()) {
  for (size_t index = 0; index < initial_pool_size; ++index) {
    objects.emplace_back(context, frame_samples);
  }
  if (ambience == Ambience::crowd) {
    crowd = std::make_unique<CrowdAmbience>(locator, crowd_track_id, frame_samples);
  }
}

Extractor::Extractor(const Rig& rig, int rate_hz, int64_t start, const LocatorSettings& settings, Ambience ambience)
    : rate_hz_(rate_hz),
      settings_(settings),
      ambience_(ambience),
      frame_samples_(static_cast<int>(default_frame_s * rate_hz)),
      latency_samples_(int64_t{latency_frames(ArrayModel(rig))} * frame_samples_),
      partial_frame_(rig.size(), frame_samples_),
      next_frame_(start) {
  stages_.emplace_back(rig, rate_hz, start, settings, ambience, frame_samples_);
  for (size_t index = 0; index < initial_pool_size; ++index) {
    frame_.tracks.append().changes.resize(1);
    frame_.events.append();
    frame_.events.append();
  }
  if (ambience == Ambience::crowd) {
    frame_.tracks.append().changes.resize(1);
  }
}

double Extractor::latency_s(const Rig& rig) { return latency_frames(ArrayModel(rig)) * default_frame_s; }

bool Extractor::can_change_to(const Rig& rig) const {
  // A locator keeps enough audio for a latency that is this much longer than its own. With one that is shorter, the
  // farthest sounds become objects that much too late.
  constexpr double tolerance_s = 0.2;
  return rig.size() == partial_frame_.view().channels &&
         std::abs(latency_s(rig) - to_seconds(latency_samples_, rate_hz_)) <= tolerance_s;
}

void Extractor::set_rig(const Rig& rig) {
  const int64_t start = located_until();
  if (stages_.back().from > start) {
    stages_.pop_back();
  }
  Stage& earlier = stages_.back();
  Stage& next = stages_.emplace_back(rig, rate_hz_, start, settings_, ambience_, frame_samples_);
  next.from = earlier.until = start + std::llround(handover_s / default_frame_s) * frame_samples_;
}

void Extractor::add_candidate(const Candidate& candidate) {
  for (Stage& stage : stages_) {
    if (&stage == &stages_.front() || candidate.time_s >= to_seconds(stage.locator.audio().start(), rate_hz_)) {
      stage.locator.add_candidate(candidate);
    }
  }
}

LocatorObservers Extractor::begin_locating(Stage& stage) {
  locating_ = &stage;
  return {*this, &stage == &stages_.back() ? static_cast<ArrayObserver&>(*observer_) : unheeded_};
}

void Extractor::on_sound(const LocatedSound& sound) {
  const auto plays_it = [&](const Stage& stage) {
    return std::ranges::any_of(stage.objects, [&](const SoundObject& object) { return object.includes(sound); });
  };
  if (!locating_->covers(to_samples(sound.time_s, rate_hz_)) || std::ranges::any_of(stages_, plays_it)) {
    return;
  }
  std::vector<SoundObject>& objects = locating_->objects;
  auto free = std::ranges::find(objects, false, &SoundObject::alive);
  if (free == objects.end()) {
    free = objects.emplace(free, locating_->context, frame_samples_);
  }
  free->start(sound, ++last_id_, next_frame_, locating_->context);
  for (Stage& stage : stages_) {
    if (stage.crowd) {
      stage.crowd->add_sound(sound, last_id_);
    }
  }
}

void Extractor::on_decision(const Decision& decision) {
  if (locating_->crowd) {
    locating_->crowd->note(decision);
  }
  if (locating_->covers(to_samples(decision.candidate.time_s, rate_hz_))) {
    observer_->on_decision(decision);
  }
}

void Extractor::locate(AudioView audio, const LocatorControls& controls) {
  for (Stage& stage : stages_) {
    stage.locator.process(audio, controls, begin_locating(stage));
  }
}

void Extractor::add_crowd(bool last) {
  std::optional<AudioView> fading_out;
  for (Stage& stage : stages_) {
    if (frame_.position < stage.locator.audio().start() || frame_.position > stage.until) {
      continue;
    }
    // A stage that has yet to take over makes its crowd too, so that its estimates settle.
    const Track& crowd = stage.crowd->next_track(frame_, last);
    if (frame_.position == stage.until) {
      fading_out = crowd.audio;
    } else if (stage.covers(frame_.position)) {
      frame_.tracks.push_back(crowd);
    }
  }
  if (fading_out) {
    Track& crowd = frame_.tracks[frame_.tracks.size() - 1];
    const MutableAudioView mixed = crossfaded_crowd_.resize(crowd.audio.channels, crowd.audio.samples);
    silence(mixed);
    for (int channel = 0; channel < mixed.channels; ++channel) {
      add_ramped((*fading_out)[channel], 1, 0, mixed[channel]);
      add_ramped(crowd.audio[channel], 0, 1, mixed[channel]);
    }
    crowd.audio = mixed;
  }
}

void Extractor::output_frame(int samples, bool last, const ExtractorControls& controls) {
  frame_.reset(rate_hz_, next_frame_, samples);
  for (Stage& stage : stages_) {
    if (stage.covers(next_frame_)) {
      frame_.viewpoint = stage.viewpoint;
    }
    for (SoundObject& object : stage.objects) {
      if (object.alive()) {
        object.add_to(frame_, last, controls.enhance, stage.context);
      }
    }
  }
  if (ambience_ == Ambience::crowd) {
    add_crowd(last);
  }
  next_frame_ += samples;
  observer_->take(frame_);
  stages_.remove_if([&](const Stage& stage) {
    return frame_.position > stage.until && std::ranges::none_of(stage.objects, &SoundObject::alive);
  });
}

void Extractor::process(AudioView audio, const ExtractorControls& controls, ExtractorObserver& observer) {
  observer_ = &observer;
  for (int done = 0; done < audio.samples;) {
    const int samples = std::min(audio.samples - done, frame_samples_ - partial_samples_);
    AudioView step = audio.slice(done, samples);
    done += samples;
    if (samples < frame_samples_) {
      copy(step, partial_frame_.view().slice(partial_samples_, samples));
      partial_samples_ = (partial_samples_ + samples) % frame_samples_;
      step = partial_frame_.view();
    }
    if (partial_samples_ == 0) {
      locate(step, controls.locator);
      if (located_until() - next_frame_ >= latency_samples_) {
        output_frame(frame_samples_, false, controls);
      }
    }
  }
}

void Extractor::finish(const ExtractorControls& controls, ExtractorObserver& observer) {
  observer_ = &observer;
  locate(partial_frame_.view().slice(0, partial_samples_), controls.locator);
  partial_samples_ = 0;
  for (Stage& stage : stages_) {
    stage.locator.finish(controls.locator, begin_locating(stage));
  }
  for (int64_t left = located_until() - next_frame_; left > 0; left -= frame_samples_) {
    output_frame(static_cast<int>(std::min<int64_t>(left, frame_samples_)), left <= frame_samples_, controls);
  }
}

}  // namespace oa
