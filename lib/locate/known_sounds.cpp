#include <algorithm>

#include <objectaudio/locate/known_sounds.hpp>

namespace oa {
namespace {

constexpr size_t remembered = 48;
constexpr double never_s = -1e9;
constexpr double same_whistle_hz = 450;

/// Whether one could be mistaken for the other. The start of a whistle or a shout may pass for an impact, and a
/// loud thump for the start of a shout; a kick's low octaves are its own.
bool alike(const KnownSounds::Sound& sound, SoundType type, double frequency_hz) {
  if (sound.type == SoundType::whistle) {
    return type == SoundType::whistle ? std::abs(sound.frequency_hz - frequency_hz) < same_whistle_hz
                                      : frequency_hz > 1200;
  }
  return type != SoundType::whistle;
}

}  // namespace

KnownSounds::KnownSounds(const ArrayModel& array) : array_(array), sounds_(remembered) {
  for (Sound& sound : sounds_) {
    sound.time_s = never_s;
    sound.arrivals_s.assign(array.size(), never_s);
    sound.heard.resize(array.size());
  }
}

KnownSounds::Sound& KnownSounds::add() { return sounds_[next_++ % remembered]; }

bool KnownSounds::explains(const Candidate& candidate) const {
  return std::ranges::any_of(sounds_, [&](const Sound& sound) {
    const double late_s = candidate.time_s - sound.arrivals_s[candidate.channel];
    const double slack_s = sound.deviation_s + (is_sustained(sound.type) || is_sustained(candidate.type) ? 0.06 : 0.02);
    // The crowd is full of faint whistles, and a loud one may well arrive together with one of them.
    const bool too_loud =
        is_sustained(sound.type) && !sound.heard[candidate.channel] && candidate.strength_db > sound.strength_db + 10;
    return !too_loud && late_s > -slack_s && late_s < 2 * slack_s &&
           alike(sound, candidate.type, candidate.frequency_hz);
  });
}

bool KnownSounds::overshadows(const Candidate& candidate) const {
  const double echoes_s = 0.2 + std::min(3 * array_.span_m / array_.air.speed_m_s, 3.0);
  return std::ranges::any_of(sounds_, [&](const Sound& sound) {
    const double late_s = candidate.time_s - sound.time_s;
    return late_s > 0 && late_s < echoes_s + (is_sustained(sound.type) ? 1.5 : 0) &&
           candidate.strength_db < sound.strength_db - 3 && alike(sound, candidate.type, candidate.frequency_hz);
  });
}

bool KnownSounds::has(SoundType type, Vec3 place_m, double time_s) const {
  return std::ranges::any_of(sounds_, [&](const Sound& sound) {
    const bool same_kind = sound.type == type || (sound.type != SoundType::whistle && type != SoundType::whistle);
    return same_kind && std::abs(sound.time_s - time_s) < (is_sustained(type) ? 0.16 : 0.1) &&
           distance(sound.place_m, place_m) < 0.04 * array_.span_m;
  });
}

void KnownSounds::claim(Evidence& evidence) const {
  for (const Sound& sound : sounds_) {
    if (sound.deviation_s > 0.01 ||
        sound.time_s < evidence.reference.time_s - 3 * array_.span_m / array_.air.speed_m_s - 0.1 ||
        !alike(sound, evidence.reference.type, evidence.frequency_hz)) {
      continue;
    }
    for (int channel = 0; channel < array_.size(); ++channel) {
      for (Arrival& arrival : evidence.channels[channel].arrivals) {
        const double late_s = arrival.time_s - sound.arrivals_s[channel];
        arrival.claimed =
            arrival.claimed || (channel != evidence.reference.channel && late_s > -0.012 && late_s < 0.018);
      }
    }
  }
}

}  // namespace oa
