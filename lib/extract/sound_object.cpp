#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/extract/enhance.hpp>
#include <objectaudio/extract/sound_object.hpp>

namespace oa {
namespace {

constexpr double fade_in_s = 0.01;
constexpr double fade_out_s = 0.06;
constexpr double clip_s = 0.2;  ///< The length of audio that is extracted for a transient, including its lead and fade.
constexpr double level_step_s = 0.005;  ///< The time step at which a transient's end is looked for.

int samples_in(double span_s, int rate_hz) { return static_cast<int>(to_samples(span_s, rate_hz)); }

std::vector<float> fade_curve(double length_s, int rate_hz) {
  std::vector<float> gains(static_cast<size_t>(std::ceil(length_s * rate_hz)));
  for (size_t index = 0; index < gains.size(); ++index) {
    gains[index] = static_cast<float>(raised_cosine(static_cast<double>(index) / (length_s * rate_hz)));
  }
  return gains;
}

/// The gain from a microphone's signal to the level at the listener. It corrects for the 1/r law and the microphone's
/// directivity, by at most +12 dB together, and then for the microphone's estimated gain error.
double gain_for_listener(const Sensor& sensor, Vec3 source_m, Vec3 listener_m) {
  constexpr double min_directivity_gain = 0.5;  // Limits the boost of a sound near the microphone's null.
  constexpr double max_boost_db = 12;
  const double pattern = std::max(std::abs(sensor.microphone.gain_towards(source_m)), min_directivity_gain);
  const double ratio =
      std::max(distance(source_m, sensor.microphone.place_m), 1.0) / std::max(distance(source_m, listener_m), 1.0);
  return std::min(ratio / pattern, gain_from_db(max_boost_db)) * std::exp(-sensor.log_gain);
}

}  // namespace

ObjectContext::ObjectContext(const Locator& source, Vec3 listener)
    : locator(source),
      listener_m(listener),
      combiner(source.audio().rate_hz(), samples_in(SoundObject::lead_s, source.audio().rate_hz()),
               samples_in(clip_s, source.audio().rate_hz())),
      spectrum(source.audio().decimated_rate_hz()),
      stft(source.audio().rate_hz()),
      fade_in(fade_curve(fade_in_s, source.audio().rate_hz())),
      fade_out(fade_curve(fade_out_s, source.audio().rate_hz())),
      scratch(samples_in(clip_s, source.audio().rate_hz())) {}

SoundObject::SoundObject(const ObjectContext& context, int frame_samples)
    : rate_hz_(context.locator.audio().rate_hz()),
      lead_samples_(samples_in(lead_s, rate_hz_)),
      clip_(samples_in(clip_s, rate_hz_)),
      frame_audio_(frame_samples),
      reducer_(context.stft, frame_samples) {
  sources_.reserve(max_combined);
  track_.info.group = "pitch";
  track_.changes.resize(1);
}

void SoundObject::choose_sources(const LocatedSound& sound, const Locator& locator) {
  const auto source_of = [&](const LocatedSound::Heard& heard) {
    return Combiner::Source{heard.channel, to_samples(heard.arrival_s, rate_hz_)};
  };
  sources_.clear();
  for (const LocatedSound::Heard& heard : sound.heard) {
    const double from_s = heard.arrival_s - lead_s;
    const bool unusable =
        locator.array().sensors[heard.channel].humming || locator.audio().clips(heard.channel, from_s, from_s + clip_s);
    if (!unusable && sources_.size() < max_combined) {
      sources_.push_back(source_of(heard));
    }
  }
  if (sources_.empty()) {
    sources_.push_back(source_of(sound.heard.front()));
  }
}

void SoundObject::start(const LocatedSound& sound, uint64_t id, int64_t earliest, ObjectContext& context) {
  const Locator& locator = context.locator;
  const AnalysisAudio& audio = locator.audio();
  choose_sources(sound, locator);
  const Combiner::Source& source = sources_.front();
  alive_ = true;
  born_ = start_reported_ = end_reported_ = false;
  type_ = sound.type;
  duration_samples_.reset();
  end_.reset();

  event_.id = id;
  event_.type = name_of(type_);
  event_.start = std::max(to_samples(sound.time_s, rate_hz_), audio.start());
  event_.duration_samples.reset();
  event_.confidence = sound.confidence;
  event_.channel = sound.heard.front().channel + 1;
  event_.location = sound.location;
  event_.track_id = id;
  begin_ = std::max(event_.start - lead_samples_, earliest);

  const Vec3 place_m = sound.location.place_m;
  const Sensor& sensor = locator.array().sensors[source.channel];
  sign_ = sensor.inverted ? -1 : 1;
  track_.info.id = id;
  track_.info.label = name_of(type_);
  track_.changes.front() = Change::hold(
      {.position = WorldPosition{place_m}, .gain = gain_for_listener(sensor, place_m, context.listener_m)});

  if (is_sustained(type_)) {
    // The end of the sound is detected in a band around a whistle's tones, or in the band of a voice's formants.
    constexpr double whistle_half_band_hz = 600;
    constexpr HertzRange voice_band{250, 3000};
    // The high-pass filter is a fourth-order Butterworth, below a whistle's lowest tone or a shout's fundamental.
    constexpr double whistle_corner_ratio = 0.6;
    constexpr double voice_corner_hz = 130;
    constexpr std::array section_q = {0.5412, 1.3066};
    const bool whistle = type_ == SoundType::whistle;
    const double low_hz = whistle ? sound.frequency_hz - whistle_half_band_hz : voice_band.low_hz;
    const double high_hz =
        std::min(whistle ? sound.frequency_hz + whistle_half_band_hz : voice_band.high_hz, audio.highest_hz());
    const double bin_hz = context.spectrum.bin_hz();
    band_ = {static_cast<int>(low_hz / bin_hz), static_cast<int>(high_hz / bin_hz)};
    const double corner_hz = whistle ? whistle_corner_ratio * sound.frequency_hz : voice_corner_hz;
    high_pass_ = {Biquad::high_pass(corner_hz, rate_hz_, section_q[0]),
                  Biquad::high_pass(corner_hz, rate_hz_, section_q[1])};
    reducer_.start(type_, audio.full(), source.channel, source.onset - lead_samples_, context.stft);
    next_window_ =
        std::max<int64_t>(audio.decimated_index(to_seconds(source.onset, rate_hz_)), audio.decimated().begin());
    decay_ = {type_, locator.noise_spectra().mean_between(NoiseSpectra::Kind::steady, source.channel, low_hz, high_hz),
              1 / bin_hz};
  }
}

bool SoundObject::includes(const LocatedSound& sound) const {
  // The two positions may differ by the locator's error, plus the distance that a player can sprint between them.
  constexpr double position_tolerance_m = 2;
  constexpr double sprint_m_s = 8;
  const double later_s = sound.time_s - to_seconds(event_.start, rate_hz_);
  const bool over = duration_samples_ && to_seconds(*duration_samples_, rate_hz_) < later_s;
  const Vec3 place_m = event_.location ? event_.location->place_m : Vec3{};
  return alive_ && is_sustained(type_) && sound.type == type_ && later_s > 0 && !over &&
         distance(sound.location.place_m, place_m) < position_tolerance_m + sprint_m_s * later_s;
}

void SoundObject::set_duration(double duration_s) {
  duration_samples_ = to_samples(duration_s, rate_hz_);
  end_ = begin_ + lead_samples_ + *duration_samples_ + samples_in(fade_out_s, rate_hz_);
}

void SoundObject::make_clip(bool enhance, ObjectContext& context) {
  const double noise_power = context.combiner.combine(context.locator.audio().full(), sources_, clip_);
  const size_t step = samples_in(level_step_s, rate_hz_);
  const size_t last = clip_.size() - samples_in(fade_out_s, rate_hz_) - step;
  EndDetector decay(type_, noise_power, to_seconds(static_cast<int64_t>(step), rate_hz_));
  // The power is averaged over two steps, since one step is shorter than a period of a kick's thump.
  for (size_t at = lead_samples_; at <= last; at += step) {
    if (decay.add(energy(std::span(clip_).subspan(at - step, 2 * step)) / (2.0 * static_cast<double>(step)))) {
      break;
    }
  }
  set_duration(decay.duration_s());
  if (enhance) {
    enhance_attack(clip_, rate_hz_, context.scratch);
  }
}

void SoundObject::detect_end(ObjectContext& context) {
  const AudioFifo& audio = context.locator.audio().decimated();
  const int size = context.spectrum.size();
  const std::span<float> power = std::span(context.scratch).first(band_.end);
  for (; !end_ && next_window_ + size <= audio.end(); next_window_ += size) {
    context.spectrum.measure(audio.view(next_window_, size)[sources_.front().channel], power);
    if (decay_.add(mean_of(band_.of(power)))) {
      set_duration(decay_.duration_s());
    }
  }
}

void SoundObject::fade(std::span<float> audio, int64_t position, const ObjectContext& context) const {
  // Scales the samples that are within a curve's length of an edge of the object, and silences those beyond the edge.
  const auto fade_at = [&](int64_t edge, int inwards, std::span<const float> curve) {
    const int64_t first_inside = inwards * (position - edge);
    if (std::min(first_inside, first_inside + inwards * std::ssize(audio)) >= std::ssize(curve)) {
      return;
    }
    for (int64_t index = 0; index < std::ssize(audio); ++index) {
      const int64_t inside = first_inside + inwards * index;
      audio[index] *= inside < std::ssize(curve) ? curve[std::max<int64_t>(inside, 0)] : 1;
    }
  };
  fade_at(begin_, 1, context.fade_in);
  if (end_) {
    fade_at(*end_ - 1, -1, context.fade_out);
  }
  apply_ramp(audio, sign_, sign_);
}

void SoundObject::add_events(Frame& frame, bool last) {
  if (!start_reported_ && (event_.start < frame.end() || last)) {
    start_reported_ = true;
    frame.events.push_back(event_);
  }
  const int64_t elapsed = frame.end() - event_.start;
  if (start_reported_ && !end_reported_ && (last || (duration_samples_ && *duration_samples_ <= elapsed))) {
    end_reported_ = true;
    event_.duration_samples =
        std::clamp<int64_t>(elapsed, 0, duration_samples_.value_or(std::max<int64_t>(elapsed, 0)));
    frame.events.push_back(event_);
  }
}

void SoundObject::add_to(Frame& frame, bool last, bool enhance, ObjectContext& context) {
  if (is_sustained(type_)) {
    detect_end(context);
  }
  if (begin_ >= frame.end() && !last) {
    return;
  }
  const std::span<float> audio = std::span(frame_audio_).first(frame.samples);
  const int64_t offset = frame.position - begin_;
  if (is_sustained(type_)) {
    reducer_.read(context.locator.audio().full(), sources_.front().onset - lead_samples_ + offset, context.stft, audio);
    for (Biquad& section : high_pass_) {
      section.process(audio);
    }
  } else {
    if (!born_) {
      make_clip(enhance, context);
    }
    for (int index = 0; index < frame.samples; ++index) {
      audio[index] = offset + index >= 0 && offset + index < std::ssize(clip_) ? clip_[offset + index] : 0;
    }
  }
  fade(audio, frame.position, context);

  track_.born = !born_;
  track_.dies = last || (end_ && *end_ <= frame.end());
  track_.audio = mono_view(audio);
  frame.tracks.push_back(track_);
  add_events(frame, last);
  born_ = true;
  alive_ = !track_.dies;
}

}  // namespace oa
