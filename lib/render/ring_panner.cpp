#include <algorithm>

#include <fmt/core.h>

#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/mixing.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/render/ring_panner.hpp>

namespace oa {
namespace {

void normalise(std::span<float> gains) {
  const float scale = 1 / std::sqrt(energy(gains));
  apply_ramp(gains, scale, scale);
}

}  // namespace

RingPanner::RingPanner(const Layout& layout) {
  for (int channel = 0; channel < layout.size(); ++channel) {
    if (const Loudspeaker& speaker = layout.loudspeakers[channel]; !speaker.lfe) {
      ring_.push_back({wrap_degrees(speaker.direction.azimuth_deg), channel});
    }
  }
  if (ring_.empty()) {
    throw SettingsError(fmt::format("The layout \"{}\" has no full-range loudspeaker.", layout.name));
  }
  std::ranges::sort(ring_, {}, &RingSpeaker::azimuth_deg);
  front_only_ = ring_.back().azimuth_deg - ring_.front().azimuth_deg <= 180;
}

void RingPanner::pan(const Direction& direction, std::span<float> gains) const {
  std::ranges::fill(gains, 0.0F);
  pan_on_ring(wrap_degrees(direction.azimuth_deg), gains);
  normalise(gains);
  const double spread = std::min((std::abs(direction.elevation_deg) - 30) / 60, 1.0);
  if (spread > 0) {
    for (const RingSpeaker& speaker : ring_) {
      float& gain = gains[speaker.channel];
      gain = static_cast<float>(std::lerp(gain, 1 / std::sqrt(ring_.size()), spread));
    }
    normalise(gains);
  }
}

void RingPanner::pan_on_ring(double azimuth_deg, std::span<float> gains) const {
  if (ring_.size() == 1) {
    gains[ring_.front().channel] = 1;
    return;
  }
  if (front_only_) {
    const double mirrored_deg =
        std::abs(azimuth_deg) > 90 ? std::copysign(180, azimuth_deg) - azimuth_deg : azimuth_deg;
    azimuth_deg = std::clamp(mirrored_deg, ring_.front().azimuth_deg, ring_.back().azimuth_deg);
  }
  const auto above = std::ranges::upper_bound(ring_, azimuth_deg, {}, &RingSpeaker::azimuth_deg);
  const RingSpeaker& left = above == ring_.end() ? ring_.front() : *above;
  const RingSpeaker& right = above == ring_.begin() ? ring_.back() : *std::prev(above);
  const double arc_deg = std::fmod(left.azimuth_deg - right.azimuth_deg + 360, 360);
  const double offset_deg = std::fmod(azimuth_deg - right.azimuth_deg + 360, 360);
  // Two loudspeakers that face each other span no base, so they share by the sine and cosine of the way across.
  const double scale = arc_deg < 180 ? 1 : 90 / arc_deg;
  gains[left.channel] = static_cast<float>(std::sin(radians(offset_deg * scale)));
  gains[right.channel] = static_cast<float>(std::sin(radians((arc_deg - offset_deg) * scale)));
}

}  // namespace oa
