#include <objectaudio/detect/decay_watch.hpp>
#include <objectaudio/detect/detector.hpp>
#include <objectaudio/detect/sustained_finder.hpp>
#include <objectaudio/detect/transient_finder.hpp>
#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

constexpr double mouth_height_m = 1.6;
/// From the usual sensitivity to either end, the threshold of belief moves this far.
constexpr double belief_reach_db = 8;

/// Follows how far the crowd is above its usual level.
class CheerMeter {
 public:
  void add(const Spectrogram& spectrogram, double step_s) {
    constexpr double drift_db_per_s = 0.5;
    const float power = mean_of(spectrogram.band(300, 2000).of(spectrogram.floor()));
    if (power > 10 * NoiseFloor::least_power) {
      level_db_ = db_from_power(power);
      const double usual_db = usual_db_.value_or(level_db_);
      usual_db_ = usual_db + std::clamp(level_db_ - usual_db, -drift_db_per_s * step_s, drift_db_per_s * step_s);
    }
  }
  double excess_db() const { return usual_db_ ? level_db_ - *usual_db_ : 0; }

 private:
  double level_db_ = 0;
  std::optional<double> usual_db_;
};

/// A believed event that has not ended.
struct Sounding {
  bool active = false;
  Event event;
  Band band;
  int64_t next_frame = 0;
  DecayWatch decay;
};

}  // namespace

struct Detector::Channel {
  int index = 0;
  std::optional<double> sensitivity;
  Spectrogram spectrogram;
  std::optional<TransientFinder> transients;
  std::vector<SustainedFinder> sustained;
  CheerMeter cheer;
  int64_t cheer_frame = 0;
  std::array<Sounding, all_sound_types.size()> sounding;
};

Detector::Detector(const DetectorSettings& settings, int rate_hz, int channels, int64_t start)
    : preset_(preset_for(settings.sport)),
      audio_(channels, rate_hz, start, 2 * PowerSpectrum::usual_window_s, rate_hz / 25),
      spectrum_(audio_.reduced_rate_hz()) {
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
        Channel{index, microphone.sensitivity, {spectrum_, audio_.highest_hz()}, {}, {}, {}, 0, {}});
    if (contains(types, SoundType::kick) || contains(types, SoundType::impact)) {
      channel.transients.emplace(channel.spectrogram, types, preset_.kick_below_hz);
    }
    for (const SoundType type : all_sound_types) {
      if (is_sustained(type) && contains(types, type)) {
        channel.sustained.emplace_back(channel.spectrogram, type);
      }
    }
  }
}

Detector::~Detector() = default;

int64_t Detector::next_frame_due() const {
  return audio_.start() + (frames_ * hop() + spectrum_.size() - 1) * audio_.factor() + audio_.reach();
}

void Detector::process(AudioView audio, const DetectorControls& controls, DetectorListener& listener) {
  const FlushedDenormals flushed;
  for (int done = 0; done < audio.samples;) {
    const auto samples =
        static_cast<int>(std::min<int64_t>(audio.samples - done, next_frame_due() - audio_.full().end()));
    audio_.append(audio.slice(done, samples));
    done += samples;
    if (controls.inhibit) {
      inhibited_until_ = audio_.full().end();
    }
    if (audio_.full().end() == next_frame_due()) {
      add_frame();
      while (examined_ < frames_ && (channels_.empty() || channels_.front().spectrogram.ready())) {
        examine(examined_++, controls, listener);
      }
    }
  }
}

void Detector::finish(const DetectorControls& controls, DetectorListener& listener) {
  for (Channel& channel : channels_) {
    channel.spectrogram.settle();
  }
  while (frames_ > 0 && examined_ <= frames_ + SustainedFinder::delay_frames) {
    examine(examined_++, controls, listener);
  }
  for (Channel& channel : channels_) {
    watch_ends(channel, true, listener);
  }
}

void Detector::add_frame() {
  const AudioView window = audio_.reduced().view(frames_++ * hop(), spectrum_.size());
  for (Channel& channel : channels_) {
    if (channel.spectrogram.add(spectrum_, window[channel.index])) {
      channel.cheer.add(channel.spectrogram,
                        static_cast<double>(frames_ - channel.cheer_frame) * channel.spectrogram.frame_s());
      channel.cheer_frame = frames_;
    }
  }
}

void Detector::examine(int64_t frame, const DetectorControls& controls, DetectorListener& listener) {
  for (Channel& channel : channels_) {
    if (const auto finding = channel.transients ? channel.transients->step(channel.spectrogram, frame) : std::nullopt) {
      report(channel, *finding, controls, listener);
    }
    for (SustainedFinder& finder : channel.sustained) {
      if (const auto finding = finder.step(channel.spectrogram, frame)) {
        report(channel, *finding, controls, listener);
      }
    }
    watch_ends(channel, false, listener);
  }
}

void Detector::report(Channel& channel, const Finding& finding, const DetectorControls& controls,
                      DetectorListener& listener) {
  const double sensitivity = channel.sensitivity.value_or(controls.sensitivity);
  const double keenness = 2 * sensitivity - 1;
  const int64_t position = to_samples(audio_.time_s(std::max(finding.onset_frame + 1, 0.0) * hop()), audio_.rate_hz());
  const double lenience_db = keenness * (keenness > 0 ? sensitivity_reach_db : belief_reach_db);
  if (finding.candidate_margin_db + lenience_db < 0 || position < inhibited_until_) {
    return;
  }
  const bool cheering = controls.cheer_gate_db > 0 && channel.cheer.excess_db() > controls.cheer_gate_db;
  const double confidence = logistic((finding.belief_margin_db + keenness * belief_reach_db) / 2.5);
  const Candidate candidate{.id = ++last_id_,
                            .type = finding.type,
                            .channel = channel.index,
                            .time_s = to_seconds(position, audio_.rate_hz()),
                            .known_at_s = to_seconds(audio_.full().end(), audio_.rate_hz()),
                            .strength_db = finding.strength_db,
                            .confidence = cheering ? 0.49 * confidence : confidence,
                            .frequency_hz = finding.frequency_hz,
                            .height_m = is_sustained(finding.type) ? mouth_height_m : preset_.strike_height_m,
                            .sensitivity = sensitivity};
  listener.on_candidate(candidate);

  Sounding& sounding = channel.sounding[static_cast<size_t>(finding.type)];
  if (!candidate.believed() || sounding.active) {
    return;
  }
  sounding.active = true;
  sounding.event = {};
  sounding.event.id = candidate.id;
  sounding.event.type = name_of(finding.type);
  sounding.event.start = position;
  sounding.event.confidence = confidence;
  sounding.event.channel = channel.index + 1;
  sounding.band = finding.band;
  sounding.next_frame = std::llround(finding.onset_frame);
  sounding.decay = {finding.type, sum_of(finding.band.of(channel.spectrogram.floor())), channel.spectrogram.frame_s()};
  listener.on_event(sounding.event);
}

void Detector::watch_ends(Channel& channel, bool last_chance, DetectorListener& listener) const {
  for (Sounding& sounding : channel.sounding) {
    bool ended = false;
    while (sounding.active && !ended && sounding.next_frame < frames_) {
      ended = sounding.decay.add(sum_of(sounding.band.of(channel.spectrogram[sounding.next_frame++])));
    }
    if (sounding.active && (ended || last_chance)) {
      sounding.active = false;
      sounding.event.duration_samples = to_samples(sounding.decay.duration_s(), audio_.rate_hz());
      listener.on_event(sounding.event);
    }
  }
}

}  // namespace oa
