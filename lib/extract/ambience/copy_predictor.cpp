#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/extract/ambience/copy_predictor.hpp>

namespace oa {
namespace {

struct CopyTuning {
  /// How much louder than the distance predicts the direct sound may be, as a ratio of powers (15 dB). The best
  /// microphone may have heard it from the side or through a player, and a whistle is louder ahead than behind.
  double direct_margin = 30;
  /// The same for a transient's echoes and reverberation (6 dB), which lose some of their power at each wall. A
  /// sustained sound keeps the direct sound's margin, since the echoes of a tone may add in phase.
  double echo_margin = 4;
  /// How far the other microphones may raise the best one's measurement (20 dB). The best is usually the nearest, even
  /// if it is behind the referee and a player shadows it too. Anything louder is another sound, near those microphones.
  float most_shadow = 100;
  /// The longest reverberation time that is allowed for. Roofed stadiums and arenas have 2 to 3 s.
  double rt60_s = 3;
  /// The length of a kick or an impact, and the part of it in which its spectrum is measured.
  double transient_s = 0.08;
  double attack_s = 0.04;
  /// The error of a predicted arrival, apart from that of the position: channel delays, wind and the survey.
  double arrival_error_s = 0.01;
  /// A bin holds the sound if it has this many times the background's power. A sustained sound is measured in many more
  /// windows than a transient, so the crowd has more chances to pass, and in a farther microphone it would count for
  /// more. Both need the strict threshold.
  float threshold = 2.5;
  float strict_threshold = 6;
  /// Below this fraction of its frequency, a whistle has only the noise of the breath, whose bins are about 50 dB
  /// under its tones. Anything louder there is another sound, such as an announcement.
  double whistle_lowest_ratio = 0.6;
  float breath_power = 2e-5F;
  /// An image source explains an echo, so it seems to sound within this time of the real source.
  double image_time_s = 0.06;
  /// More sounds than a rally has in one reverberation time. Beyond that, the oldest is forgotten.
  size_t max_sounds = 24;
  size_t max_spared = 16;
};
constexpr CopyTuning copies;

/// The rate at which the power of reverberation decays, in nepers of power per second.
constexpr double copy_decay_per_s = 6 * std::numbers::ln10 / copies.rt60_s;

/// The volume of a cube on the diagonal of the playing area, which is about that of the stadium or the hall round it.
double venue_volume_m3(const Area& area) { return std::pow(std::hypot(area.length_m(), area.width_m(), 1.0), 3); }

}  // namespace

CopyPredictor::CopyPredictor(const Locator& locator, ShortTimeFft& stft)
    : locator_(locator), stft_(stft), volume_m3_(venue_volume_m3(locator.array().area)), sounds_(copies.max_sounds) {
  const std::vector<float> bins(stft.bins());
  for (Sound& sound : sounds_) {
    sound.measurements.fill({.background = bins, .spectrum = bins});
    sound.spectrum = bins;
  }
  spared_.reserve(copies.max_spared);
}

void CopyPredictor::add(const LocatedSound& sound, uint64_t id) {
  Sound& slot =
      *std::ranges::min_element(sounds_, {}, [](const Sound& each) { return std::pair(each.active, each.id); });
  slot.active = true;
  slot.sustained = is_sustained(sound.type);
  slot.id = id;
  slot.place_m = sound.location.place_m;
  slot.error_m = sound.location.error_m;
  slot.time_s = sound.time_s;
  slot.duration_s = slot.sustained ? std::nullopt : std::optional(copies.transient_s);
  slot.low_bins = sound.type == SoundType::whistle
                      ? static_cast<size_t>(copies.whistle_lowest_ratio * sound.frequency_hz / stft_.bin_hz())
                      : 0;
  slot.heard = std::min(sound.heard.size(), slot.measurements.size());
  for (size_t index = 0; index < slot.heard; ++index) {
    const LocatedSound::Heard& heard = sound.heard[index];
    const Sensor& sensor = locator_.array().sensors[heard.channel];
    Measurement& measurement = slot.measurements[index];
    measurement.channel = heard.channel;
    measurement.arrival_s = heard.arrival_s;
    measurement.next_window = to_samples(heard.arrival_s, stft_.rate_hz()) - stft_.hop();
    const double distance_m = std::max(distance(slot.place_m, sensor.microphone.place_m), 1.0);
    measurement.to_source = static_cast<float>(square(distance_m * std::exp(-sensor.log_gain)));
    stft_.background_before(locator_.audio().full(), heard.channel,
                            to_samples(heard.arrival_s - copies.arrival_error_s, stft_.rate_hz()),
                            measurement.background);
    std::ranges::fill(measurement.spectrum, 0.0F);
  }
  std::ranges::fill(slot.spectrum, 0.0F);
}

void CopyPredictor::set_duration(uint64_t id, double duration_s) {
  for (Sound& sound : sounds_) {
    if (sound.id == id && sound.sustained) {
      sound.duration_s = duration_s;
    }
  }
}

void CopyPredictor::spare(Vec3 place_m, double time_s) {
  if (spared_.size() < copies.max_spared) {
    spared_.emplace_back();
  }
  spared_[next_spared_] = {place_m, time_s};
  next_spared_ = (next_spared_ + 1) % copies.max_spared;
}

bool CopyPredictor::measure(const Sound& sound, Measurement& measurement, double until_s) {
  const AudioRing& audio = locator_.audio().full();
  const double length_s =
      std::min(sound.sustained ? sound.duration_s.value_or(until_s) : copies.attack_s, until_s - sound.time_s);
  const int64_t last =
      std::min(to_samples(measurement.arrival_s + length_s, stft_.rate_hz()), audio.end()) - stft_.hop();
  const bool strict = sound.sustained || &measurement != sound.measurements.data();
  const float threshold = strict ? copies.strict_threshold : copies.threshold;
  const bool any = measurement.next_window <= last;
  for (; measurement.next_window <= last; measurement.next_window += stft_.hop()) {
    const std::span<const float> power =
        stft_.smoothed_power(stft_.analyse(audio, measurement.channel, measurement.next_window));
    for (size_t bin = 0; bin < power.size(); ++bin) {
      measurement.spectrum[bin] = std::max(
          measurement.spectrum[bin], (power[bin] - threshold * measurement.background[bin]) * measurement.to_source);
    }
  }
  return any;
}

void CopyPredictor::combine(Sound& sound) {
  const std::vector<float>& best = sound.measurements.front().spectrum;
  sound.spectrum = best;
  for (const Measurement& other : std::span(sound.measurements).first(sound.heard).subspan(1)) {
    for (size_t bin = 0; bin < best.size(); ++bin) {
      sound.spectrum[bin] =
          std::max(sound.spectrum[bin], std::min(other.spectrum[bin], copies.most_shadow * best[bin]));
    }
  }
  const float breath = copies.breath_power * peak(std::span(sound.spectrum).subspan(sound.low_bins));
  for (float& value : std::span(sound.spectrum).first(sound.low_bins)) {
    value = std::min(value, breath);
  }
}

void CopyPredictor::advance(int64_t first) {
  const double from_s = to_seconds(first, stft_.rate_hz());
  const double until_s = to_seconds(first + stft_.size(), stft_.rate_hz());
  for (Sound& sound : sounds_) {
    sound.active = sound.active && (!sound.duration_s || from_s <= sound.time_s + *sound.duration_s + copies.rt60_s);
    bool changed = false;
    for (Measurement& measurement : std::span(sound.measurements).first(sound.active ? sound.heard : 0)) {
      changed = measure(sound, measurement, until_s + copies.attack_s) || changed;
    }
    if (changed) {
      combine(sound);
    }
  }
}

double CopyPredictor::transfer(const Sound& sound, int channel, double from_s, double until_s, bool only_direct) const {
  const ArrayModel& array = locator_.array();
  const double speed_m_s = array.air.speed_m_s;
  const double arrival_s = sound.time_s + array.travel_s(sound.place_m, channel);
  // An error in the position shifts the time of emission as well as the time of flight.
  const double error_s = copies.arrival_error_s + 2 * sound.error_m / speed_m_s;
  if (until_s < arrival_s - error_s) {
    return 0;
  }
  const double distance_m = std::max(distance(sound.place_m, array.place(channel)) - sound.error_m, 1.0);
  const double after_s = sound.duration_s ? from_s - (arrival_s + error_s + *sound.duration_s) : 0;
  if (after_s <= 0) {
    return copies.direct_margin / square(distance_m);
  }
  if (only_direct) {
    return 0;
  }
  // Reverberation builds up for as long as the sound lasts, or until it decays as fast as it is fed.
  const double fed_s = std::min(sound.duration_s.value_or(0), 1 / copy_decay_per_s);
  const double diffuse = 4 * pi * speed_m_s * fed_s / volume_m3_;
  const double specular = 1 / square(distance_m + speed_m_s * after_s);
  const double margin = sound.sustained ? copies.direct_margin : copies.echo_margin;
  return margin * (specular + diffuse) * std::exp(-copy_decay_per_s * after_s);
}

bool CopyPredictor::hears_spared(int channel, double from_s, double until_s) const {
  return std::ranges::any_of(spared_, [&](const Spared& spared) {
    const double arrival_s = spared.time_s + locator_.array().travel_s(spared.place_m, channel);
    return until_s > arrival_s - copies.arrival_error_s && from_s < arrival_s + copies.transient_s &&
           std::ranges::none_of(sounds_, [&](const Sound& sound) {
             return sound.active && std::abs(sound.time_s - spared.time_s) < copies.image_time_s;
           });
  });
}

void CopyPredictor::predict(int channel, int64_t first, std::span<float> power) const {
  const double from_s = to_seconds(first, stft_.rate_hz());
  const double until_s = to_seconds(first + stft_.size(), stft_.rate_hz());
  const double channel_gain = std::exp(2 * locator_.array().sensors[channel].log_gain);
  const bool spared = hears_spared(channel, from_s, until_s);
  std::ranges::fill(power, 0.0F);
  for (const Sound& sound : sounds_) {
    const double share = sound.active ? transfer(sound, channel, from_s, until_s, spared && !sound.sustained) : 0;
    if (share > 0) {
      add_scaled(sound.spectrum, static_cast<float>(share * channel_gain), power);
    }
  }
}

}  // namespace oa
