#include <bit>
#include <utility>

#include <objectaudio/simulate/simulator.hpp>

namespace oa {
namespace {

constexpr double stands_m = 8;
constexpr double reverberation_s = 1.2;
constexpr int late_reflections = 24;
/// Against a gale, in the coldest air that a rig may have.
constexpr double slowest_sound_m_s = 280;

double farthest_path_m(const Venue& venue, const std::vector<SimulatedSound>& sounds) {
  const Area area = venue.rig.area().grown(stands_m);
  double farthest_m = 0;
  for (const SimulatedSound& sound : sounds) {
    for (const Microphone& microphone : venue.rig.microphones) {
      farthest_m = std::max(farthest_m, distance(sound.place_m, microphone.place_m));
    }
  }
  return farthest_m + 2 * std::max(area.length_m(), area.width_m());
}

/// Lagrange's, through four points, between the middle two.
float interpolate(const float* four, float fraction) {
  const float third = (four[3] - four[0]) / 6 + (four[1] - four[2]) / 2;
  const float second = (four[0] + four[2]) / 2 - four[1];
  const float first = four[2] - four[1] - second - third;
  return four[1] + fraction * (first + fraction * (second + fraction * third));
}

}  // namespace

Simulator::Simulator(Venue venue, std::vector<SimulatedSound> sounds, int rate_hz, uint64_t seed)
    : venue_(std::move(venue)),
      sounds_(std::move(sounds)),
      rate_hz_(rate_hz),
      source_rate_hz_(std::max(rate_hz, 48000)),
      random_(seed) {
  std::ranges::stable_sort(sounds_, {}, &SimulatedSound::time_s);
  double longest_s = 0;
  for (const SimulatedSound& sound : sounds_) {
    longest_s = std::max(longest_s, sound.duration_s);
  }
  const size_t ring = std::bit_ceil<size_t>(
      to_samples(1.2 * longest_s + reverberation_s + farthest_path_m(venue_, sounds_) / slowest_sound_m_s, rate_hz));
  for (int index = 0; index < venue_.rig.size(); ++index) {
    channels_.push_back({Random(random_.bits()), Biquad::low_pass(1100, rate_hz), Biquad::high_pass(400, rate_hz),
                         Biquad::low_pass(200, rate_hz), std::vector<float>(ring)});
  }
  if (venue_.crowd_db) {
    // The crowd's filters pass as much as a band about 870 Hz wide would.
    crowd_gain_ = gain_from_db(*venue_.crowd_db - full_scale_spl_db) * std::sqrt(rate_hz / (2 * 870.0));
  }
}

bool Simulator::audible(const SimulatedSound& sound) const {
  return std::ranges::any_of(venue_.rig.microphones, [&](const Microphone& microphone) {
    const double gain = microphone.gain_towards(sound.place_m) / distance(sound.place_m, microphone.place_m);
    return !venue_.crowd_db ||
           sound.level_db + db_from_gain(gain) > *venue_.crowd_db + db_from_gain(roar_gain(venue_.roars, sound.time_s));
  });
}

void Simulator::add_delayed(int channel, double arrival_s, double stretch, double gain, double corner_hz) {
  std::vector<float>& ring = channels_[channel].coming;
  const double step = source_rate_hz_ / (stretch * rate_hz_);
  const auto smoothing = static_cast<float>(-std::expm1(-2 * pi * corner_hz / rate_hz_));
  int64_t position = std::max(static_cast<int64_t>(std::ceil(arrival_s * rate_hz_)), position_);
  float filtered = 0;
  double at = (static_cast<double>(position) - arrival_s * rate_hz_) * step;
  while (at + 4 < static_cast<double>(source_.size())) {
    const auto whole = static_cast<size_t>(at);
    filtered +=
        smoothing * (interpolate(&source_[whole], static_cast<float>(at - static_cast<double>(whole))) - filtered);
    ring[static_cast<size_t>(position++) & (ring.size() - 1)] += static_cast<float>(gain) * filtered;
    at += step;
  }
}

void Simulator::add_path(const SimulatedSound& sound, Vec3 image_m, double gain, double corner_hz, int channel) {
  const Microphone& microphone = venue_.rig.microphones[channel];
  const double distance_m = std::max(distance(image_m, microphone.place_m), 0.3);
  const Vec3 way = (microphone.place_m - image_m) * (1 / distance_m);
  const double speed_m_s = speed_of_sound_m_s(venue_.rig.temperature_c) + dot(venue_.wind_m_s, way);
  // Air takes 3 dB from 5 kHz over 100 m, and its loss grows with the square of frequency.
  const double air_corner_hz = 5000 * std::sqrt(100 / distance_m);
  add_delayed(channel, sound.time_s + distance_m / speed_m_s, 1 - dot(sound.velocity_m_s, way) / speed_m_s,
              gain * microphone.gain_towards(image_m) / distance_m, std::min(corner_hz, air_corner_hz));
}

/// A few scattered copies, which fall by 30 dB and add up to the direct sound's level at 150 m.
void Simulator::add_reverberation(const SimulatedSound& sound, int channel) {
  const double first_s = sound.time_s + distance(sound.place_m, venue_.rig.microphones[channel].place_m) / 330;
  for (int reflection = 0; reflection < late_reflections; ++reflection) {
    const double share = random_.between(0, 1);
    const double gain = gain_from_db(-30 * share) * std::sqrt(6.9 / late_reflections) / 150;
    add_delayed(channel, first_s + 0.08 + share * (reverberation_s - 0.08), 1, reflection % 2 == 0 ? gain : -gain,
                2500);
  }
}

void Simulator::play(const SimulatedSound& sound) {
  source_ = synthesise(sound, source_rate_hz_, std::min(0.42 * rate_hz_, 12000.0));
  source_.insert(source_.begin(), 0);
  const Area walls = venue_.rig.area().grown(stands_m);
  const auto [x, y, z] = sound.place_m;
  for (int channel = 0; channel < venue_.rig.size(); ++channel) {
    add_path(sound, sound.place_m, 1, 1e6, channel);
    if (!venue_.reflections) {
      continue;
    }
    add_path(sound, {x, y, -z}, 0.6, 700, channel);
    for (const Vec3 image : {Vec3{2 * walls.left_m - x, y, z},
                             {2 * walls.right_m - x, y, z},
                             {x, 2 * walls.near_m - y, z},
                             {x, 2 * walls.far_m - y, z}}) {
      if (walls.distance_m(sound.place_m) == 0) {
        add_path(sound, image, 0.4, 4000, channel);
      }
    }
    add_reverberation(sound, channel);
  }
}

float Simulator::background(Channel& channel, double swell) const {
  const double noise = crowd_gain_ * channel.noise.normal();
  return static_cast<float>(
      swell * (channel.crowd_high.process(channel.crowd_low.process(noise)) + 0.6 * channel.rumble.process(noise)) +
      0.02 * noise);
}

void Simulator::render(MutableAudioView audio) {
  for (int index = 0; index < audio.samples; ++index, ++position_) {
    const double time_s = to_seconds(position_, rate_hz_);
    while (next_sound_ < sounds_.size() && sounds_[next_sound_].time_s <= time_s) {
      play(sounds_[next_sound_++]);
    }
    const double swell =
        (1 + 0.15 * std::sin(0.9 * time_s) + 0.1 * std::sin(2.3 * time_s)) * roar_gain(venue_.roars, time_s);
    for (int number = 0; number < audio.channels; ++number) {
      Channel& channel = channels_[number];
      float& coming = channel.coming[static_cast<size_t>(position_) & (channel.coming.size() - 1)];
      audio[number][index] = std::exchange(coming, 0.0F) + background(channel, swell);
    }
  }
}

}  // namespace oa
