#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/render/ambisonic/ambisonic_gains.hpp>

namespace oa {

AmbisonicGains::AmbisonicGains(int order, LowerOrders lower_orders)
    : format_{order},
      lower_orders_(lower_orders),
      outputs_(std::max(format_.channels(), first_output_of(0) + 1)),
      spreader_(format_.channels(), harmonics),
      point_gains_(format_.channels()),
      spread_gains_(format_.channels()),
      source_gains_(format_.channels()) {}

int AmbisonicGains::first_output_of(int order) const {
  int first = 0;
  for (int higher = order + 1; lower_orders_ == LowerOrders::apart && higher <= format_.order; ++higher) {
    first += FieldFormat{higher}.channels();
  }
  return first;
}

void AmbisonicGains::encode(const ApparentSource& sound, std::span<float> gains) {
  if (Spreader::is_point(sound)) {
    harmonics(sound.direction, gains);
    return;
  }
  const auto patches = Spreader::patches_of(sound);
  if (const double share = patches.spread_share(); share < 1) {
    harmonics(sound.direction, point_gains_);
    add_scaled(point_gains_, static_cast<float>(1 - share), gains);
  }
  for (const Spreader::Patch& patch : patches) {
    spreader_.mean_gains(sound.direction, patch, spread_gains_);
    add_scaled(spread_gains_, static_cast<float>(patch.spread_share() / patches.count), gains);
  }
}

void AmbisonicGains::encode_modified(const TrackInfo& track, const Placement& placement, const Listener& listener,
                                     std::span<float> gains) {
  for (const auto& [position, share] : ObjectSources(track, placement, listener)) {
    std::ranges::fill(source_gains_, 0.0F);
    encode(listener.hear(position, placement.extent), source_gains_);
    add_scaled(source_gains_, static_cast<float>(share), gains);
  }
}

void AmbisonicGains::calculate(const TrackInfo& track, const Placement& placement, const Listener& listener,
                               std::span<float> gains) {
  const MutableAudioView rows{gains.data(), track.channels(), format_.channels(), outputs_};
  switch (track.kind) {
    case TrackKind::object:
      if (placement.modifiers) {
        encode_modified(track, placement, listener, rows[0]);
      } else {
        encode(listener.hear(placement.position, placement.extent), rows[0]);
      }
      break;
    case TrackKind::field: {
      const AudioView heard = fields_.matrix(track, placement, listener);
      const int kept = std::min(heard.samples, format_.channels());
      copy(heard.slice(0, kept), rows.slice(first_output_of(track.field.order), kept));
      break;
    }
    case TrackKind::bed:
      for (int channel = 0; channel < rows.channels; ++channel) {
        const Loudspeaker& speaker = track.bed[channel];
        harmonics(heard_bed_direction(speaker, placement, listener),
                  speaker.lfe ? rows[channel].first(1) : rows[channel]);
      }
      break;
  }
}

}  // namespace oa
