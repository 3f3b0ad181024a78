#include <objectaudio/detect/cheer_meter.hpp>
#include <objectaudio/detect/detector.hpp>
#include <objectaudio/detect/end_detector.hpp>
#include <objectaudio/detect/sustained_detector.hpp>
#include <objectaudio/detect/transient_detector.hpp>
#include <objectaudio/detect/whistle_tracker.hpp>
#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

/// The assumed height of a whistle or a shout: the mouth of a standing adult.
constexpr double mouth_height_m = 1.6;
/// The cheer gate multiplies each confidence by this factor, which keeps it under the 0.5 that an event needs.
constexpr double gated_confidence_factor = 0.49;
/// An onset that WhistleTracker finds within this time after a whistle's end is ignored. It is taken for the whistle's
/// reverberation, or its echo from a stand up to 50 m farther away.
constexpr double max_echo_delay_s = 0.3;

/// The state of the latest event of one type in one channel.
struct EventState {
  bool active = false;  ///< True until the event has ended.
  /// True if the whistle tracker found the event and will find its end. Otherwise `decay` finds the end.
  bool tracked = false;
  Event event;
  Band band;
  int64_t next_frame = 0;
  EndDetector decay;
};

}  // namespace

struct Detector::Channel {
  int index = 0;
  std::optional<double> sensitivity;
  Spectrogram spectrogram;
  std::optional<TransientDetector> transients;
  std::vector<SustainedDetector> sustained;
  std::optional<WhistleTracker> tracker;
  CheerMeter cheer;
  std::array<EventState, all_sound_types.size()> states;

  EventState& state_of(SoundType type) { return states[static_cast<size_t>(type)]; }

  /// The channel's sensitivity, mapped to the range from -1 to 1.
  double signed_sensitivity(const DetectorControls& controls) const {
    return sensitivity_offset(sensitivity.value_or(controls.sensitivity));
  }

  bool cheering(const DetectorControls& controls) const {
    return controls.cheer_gate_db > 0 && cheer.excess_db() > controls.cheer_gate_db;
  }

  double confidence(const Detection& detection, const DetectorControls& controls) const {
    const double margin_db = detection.event_margin_db + signed_sensitivity(controls) * event_threshold_range_db;
    return (cheering(controls) ? gated_confidence_factor : 1) * logistic(margin_db / margin_db_per_log_odds);
  }

  EventState& begin_event(const Detection& detection, uint64_t id, int64_t position, double event_confidence) {
    EventState& begun = state_of(detection.type);
    begun = {.active = true,
             .band = detection.band,
             .next_frame = std::llround(detection.onset_frame),
             .decay = {detection.type, sum_of(detection.band.of(spectrogram.floor())), spectrogram.frame_s()}};
    begun.event.id = id;
    begun.event.type = name_of(detection.type);
    begun.event.start = position;
    begun.event.confidence = event_confidence;
    begun.event.channel = index + 1;
    return begun;
  }
};

Detector::Detector(const DetectorSettings& settings, int rate_hz, int channels, int64_t start)
    : preset_(preset_for(settings.sport)),
      audio_(channels, rate_hz, start, 2 * PowerSpectrum::default_window_s, rate_hz / 40),
      spectrum_(audio_.decimated_rate_hz()) {
  if (settings.rig) {
    settings.rig->require_channels(channels);
  }
  const SoundTypes types = settings.types.value_or(preset_.types);
  for (int index = 0; index < channels; ++index) {
    const Microphone microphone = settings.rig ? settings.rig->microphones[index] : Microphone{};
    if (microphone.off) {
      continue;
    }
    Channel& channel = channels_.emplace_back(
        Channel{index, microphone.sensitivity, {spectrum_, audio_.highest_hz()}, {}, {}, {}, {}, {}});
    if (contains(types, SoundType::kick) || contains(types, SoundType::impact)) {
      channel.transients.emplace(channel.spectrogram, types, preset_.kick_below_hz);
    }
    for (const SoundType type : all_sound_types) {
      if (is_sustained(type) && contains(types, type)) {
        channel.sustained.emplace_back(channel.spectrogram, type);
      }
    }
    if (contains(types, SoundType::whistle)) {
      channel.tracker.emplace(channel.spectrogram);
    }
  }
}

Detector::~Detector() = default;

int64_t Detector::next_frame_due() const {
  return audio_.start() + (frames_ * hop() + spectrum_.size() - 1) * audio_.factor() + audio_.look_ahead_samples();
}

void Detector::process(AudioView audio, const DetectorControls& controls, DetectorObserver& observer) {
  const FlushedDenormals flushed;
  for (int done = 0; done < audio.samples;) {
    const auto samples = static_cast<int>(std::min<int64_t>(audio.samples - done, next_frame_due() - audio_.end()));
    audio_.append(audio.slice(done, samples));
    done += samples;
    if (controls.inhibit) {
      inhibited_until_ = audio_.end();
    }
    if (audio_.end() == next_frame_due()) {
      add_frame();
      while (analysed_frames_ < frames_ && (channels_.empty() || channels_.front().spectrogram.ready())) {
        analyse_frame(analysed_frames_++, controls, observer);
      }
    }
  }
}

void Detector::finish(const DetectorControls& controls, DetectorObserver& observer) {
  for (Channel& channel : channels_) {
    channel.spectrogram.flush();
  }
  while (frames_ > 0 && analysed_frames_ <= frames_ + SustainedDetector::delay_frames) {
    analyse_frame(analysed_frames_++, controls, observer);
  }
  for (Channel& channel : channels_) {
    detect_ends(channel, true, observer);
  }
}

/// Here and in `analyse_frame`, each stage runs over all the channels before the next begins. Reading a spectrum
/// straight after writing it would stall the processor, since the vectors that are read straddle those that were
/// written.
void Detector::add_frame() {
  const AudioView window = audio_.decimated().view(frames_++ * hop(), spectrum_.size());
  for (Channel& channel : channels_) {
    channel.spectrogram.add(spectrum_, window[channel.index]);
  }
  for (Channel& channel : channels_) {
    if (channel.spectrogram.update_floor()) {
      channel.cheer.update(channel.spectrogram);
    }
  }
}

void Detector::analyse_frame(int64_t frame, const DetectorControls& controls, DetectorObserver& observer) {
  for (Channel& channel : channels_) {
    for (SustainedDetector& detector : channel.sustained) {
      detector.measure(channel.spectrogram, frame);
    }
  }
  for (Channel& channel : channels_) {
    if (const auto detection =
            channel.transients ? channel.transients->step(channel.spectrogram, frame) : std::nullopt) {
      report(channel, *detection, controls, observer);
    }
    for (SustainedDetector& detector : channel.sustained) {
      if (const auto detection = detector.step(channel.spectrogram, frame)) {
        report(channel, *detection, controls, observer);
      }
    }
    if (channel.tracker) {
      track_whistle(channel, frame, controls, observer);
    }
    detect_ends(channel, false, observer);
  }
}

int64_t Detector::position_of(double frame) const {
  return to_samples(audio_.time_s(std::max(frame + 1, 0.0) * hop()), audio_.rate_hz());
}

Rejection Detector::rejection(Rejection::Reason reason, const Channel& channel, const Detection& detection) const {
  return {reason, detection.type, channel.index, to_seconds(position_of(detection.onset_frame), audio_.rate_hz()),
          detection.strength_db};
}

void Detector::report(Channel& channel, const Detection& detection, const DetectorControls& controls,
                      DetectorObserver& observer) {
  const double offset = channel.signed_sensitivity(controls);
  const int64_t position = position_of(detection.onset_frame);
  const double threshold_shift_db = offset * (offset > 0 ? candidate_threshold_range_db : event_threshold_range_db);
  if (const bool weak = detection.candidate_margin_db + threshold_shift_db < 0; weak || position < inhibited_until_) {
    observer.on_rejection(
        rejection(weak ? Rejection::Reason::below_threshold : Rejection::Reason::inhibited, channel, detection));
    return;
  }
  const Candidate candidate{.id = ++last_id_,
                            .type = detection.type,
                            .channel = channel.index,
                            .time_s = to_seconds(position, audio_.rate_hz()),
                            .known_at_s = to_seconds(audio_.end(), audio_.rate_hz()),
                            .strength_db = detection.strength_db,
                            .confidence = channel.confidence(detection, controls),
                            .frequency_hz = detection.frequency_hz,
                            .height_m = is_sustained(detection.type) ? mouth_height_m : preset_.strike_height_m,
                            .sensitivity = channel.sensitivity.value_or(controls.sensitivity)};
  observer.on_candidate(candidate);
  if (channel.cheering(controls)) {
    observer.on_rejection(rejection(Rejection::Reason::cheer_gate, channel, detection));
  }
  if (candidate.believed() && !channel.state_of(detection.type).active) {
    observer.on_event(channel.begin_event(detection, candidate.id, position, candidate.confidence).event);
  }
}

/// A whistle from the tracker becomes an event but not a candidate, because it is found too late for the locator.
void Detector::track_whistle(Channel& channel, int64_t frame, const DetectorControls& controls,
                             DetectorObserver& observer) {
  const EventState& last = channel.state_of(SoundType::whistle);
  const bool wanted = !last.active && !channel.cheering(controls);
  const double min_margin_db = -channel.signed_sensitivity(controls) * event_threshold_range_db;
  const auto detection =
      channel.tracker->step(channel.spectrogram, frame, wanted ? std::optional(min_margin_db) : std::nullopt);
  if (!detection) {
    return;
  }
  const int64_t position = position_of(detection->onset_frame);
  const bool echo = last.event.duration_samples && position < last.event.start + *last.event.duration_samples +
                                                                  to_samples(max_echo_delay_s, audio_.rate_hz());
  if (!echo && position >= inhibited_until_) {
    EventState& state = channel.begin_event(*detection, ++last_id_, position, channel.confidence(*detection, controls));
    state.tracked = true;
    channel.tracker->follow();
    observer.on_event(state.event);
  } else {
    observer.on_rejection(
        rejection(echo ? Rejection::Reason::echo : Rejection::Reason::inhibited, channel, *detection));
  }
}

void Detector::detect_ends(Channel& channel, bool end_of_stream, DetectorObserver& observer) const {
  for (EventState& state : channel.states) {
    if (!state.active) {
      continue;
    }
    bool ended = state.tracked && !channel.tracker->following();
    while (!state.tracked && !ended && state.next_frame < frames_) {
      ended = state.decay.add(sum_of(state.band.of(channel.spectrogram[state.next_frame++])));
    }
    if (ended || end_of_stream) {
      state.active = false;
      state.event.duration_samples =
          state.tracked ? position_of(static_cast<double>(std::min(channel.tracker->end_frame(), frames_) - 1)) -
                              state.event.start
                        : to_samples(state.decay.duration_s(), audio_.rate_hz());
      observer.on_event(state.event);
    }
  }
}

}  // namespace oa
