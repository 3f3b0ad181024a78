#include <utility>

#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/guard/worst_case/sources.hpp>
#include <objectaudio/render/core/gain_calculator.hpp>

namespace oa {
namespace {

/// A crossfade becomes one moving source if its directions are within this angle of each other.
constexpr double max_move_deg = 10;
/// Each stretch of an object makes a wide source of its own. So an object with more changes in a frame than this is
/// mixed to the points of the grid instead, whose number is fixed.
constexpr size_t max_changes_of_wide_source = 4;

Source source_at(Vec3 direction, int pattern) { return {floats_of(direction), pattern, std::nullopt}; }

/// Returns the index of the frame's source that matches `wanted`, adding one if none does.
int cluster_of(const Source& wanted, SourceFrame& frame) {
  // Directions match if their coordinates differ by less than this. That is about 0.03 degrees, over which no gain
  // changes by as much as 0.01 dB.
  constexpr float tolerance = 5e-4F;
  const auto found = std::ranges::find_if(frame.sources, [&](const Source& known) {
    return std::max({std::abs(known.direction[0] - wanted.direction[0]),
                     std::abs(known.direction[1] - wanted.direction[1]),
                     std::abs(known.direction[2] - wanted.direction[2])}) < tolerance &&
           known.pattern == wanted.pattern && known.move == wanted.move;
  });
  const auto index = static_cast<int>(found - frame.sources.begin());
  if (found == frame.sources.end()) {
    frame.sources.push_back(wanted);
  }
  return index;
}

/// The renderer adds the sources of a divergent object in power, and the search adds them in amplitude, which gives up
/// to 4.8 dB more where they overlap. This is the highest ratio of the two sums at a loudspeaker that stands on a
/// source. It takes the overlap for less than it is on any of the solids, so that the search errs towards too high a
/// peak.
double power_to_amplitude_ratio(const ObjectSources& sources, const Listener& listener) {
  constexpr double narrowest_spacing_deg = 41.8;  // Between neighbours on a dodecahedron.
  double highest = 0;
  for (const ObjectSources::Source& on_loudspeaker : sources) {
    const Vec3 loudspeaker = listener.hear(on_loudspeaker.position).direction;
    double power = 0;
    double amplitude = 0;
    for (const auto& [position, share] : sources) {
      const double overlap =
          std::max(1 - angle_between_deg(loudspeaker, listener.hear(position).direction) / narrowest_spacing_deg, 0.0);
      power += share * square(overlap);
      amplitude += std::sqrt(share) * overlap;
    }
    highest = std::max(highest, std::sqrt(power) / amplitude);
  }
  return highest;
}

}  // namespace

SourceFinder::SourceFinder(Solid solid)
    : solid_(regular_layout(solid)),
      solid_panner_(solid_),
      solid_gains_(solid_.size()),
      extent_grid_(solid_panner_.points()) {
  for (int order = 0; order <= max_ambisonic_order; ++order) {
    const SphereGrid grid(order + 1);
    Lattice& lattice = field_lattices_.emplace_back(Lattice{.waves = plane_waves_on(grid, order)});
    for (const Vec3 direction : grid.directions) {
      lattice.points.push_back(source_at(direction, GainPatterns::of_field(order)));
    }
  }
  for (const Vec3 direction : grid_directions()) {
    extent_lattice_.points.push_back(source_at(direction, GainPatterns::point));
  }
}

void SourceFinder::add_rows(Lattice& lattice, AudioView first, AudioView next, Send send, SourceFrame& frame) {
  for (int channel = 0; channel < first.channels; ++channel) {
    for (int point = 0; point < std::ssize(lattice.points); ++point) {
      if (first[channel][point] == 0 && next[channel][point] == 0) {
        continue;
      }
      int& source = lattice.sources[point];
      if (source < 0) {
        source = static_cast<int>(frame.sources.size());
        frame.sources.push_back(lattice.points[point]);
      }
      frame.sends.add({send.slot, channel, source, first[channel][point], next[channel][point], send.range});
    }
  }
}

void SourceFinder::add_points(Send send, SourceFrame& frame) {
  const auto add = [&](const Source& source, float first_gain, float next_gain) {
    frame.sends.add({send.slot, send.channel, cluster_of(source, frame), first_gain, next_gain, send.range});
  };
  if (points_.size() == 2) {
    const Point& from = points_[0];
    const Point& to = points_[1];
    const float first = from.first_gain + to.first_gain;
    const float next = from.next_gain + to.next_gain;
    const double cosine = dot(from.direction, to.direction);
    const bool steady =
        std::min({from.first_gain, to.first_gain, from.next_gain, to.next_gain}) >= 0 && Blend::suits(first, next);
    const bool plain = from.pattern == GainPatterns::point && to.pattern == GainPatterns::point;
    if (steady && plain && from.direction != to.direction && cosine > std::cos(radians(max_move_deg))) {
      add({floats_of(normalised(from.direction + to.direction)), GainPatterns::point,
           Source::Move{floats_of(from.direction),
                        floats_of(to.direction),
                        {send.range, to.first_gain / first, to.next_gain / next, next / first}}},
          first, next);
      points_.clear();
    }
  }
  for (const auto& [direction, first_gain, next_gain, pattern] : points_) {
    add(source_at(direction, pattern), first_gain, next_gain);
  }
  points_.clear();
}

void SourceFinder::add_sound(const ApparentSource& sound, int pattern, float first_gain, float next_gain) {
  const float share = Spreader::is_point(sound) ? 0 : static_cast<float>(Spreader::patches_of(sound).spread_share());
  if (share < 1) {
    points_.push_back({sound.direction, first_gain * (1 - share), next_gain * (1 - share), pattern});
  }
  if (share > 0) {
    if (!std::exchange(has_extent_, true)) {
      first_footprint_ = {};
      next_footprint_ = {};
    }
    const GridValues& gains = extent_grid_.spread(sound, slot_);
    add_scaled(gains, first_gain * share, first_footprint_);
    add_scaled(gains, next_gain * share, next_footprint_);
  }
}

void SourceFinder::add_modified(const TrackInfo& track, const Placement& placement, const Listener& listener,
                                float first_gain, float next_gain) {
  if (!placement.modifiers->excluded_zones.empty()) {
    std::ranges::fill(solid_gains_, 0.0F);
    solid_panner_.pan(track, placement, listener, solid_gains_);
    for (int channel = 0; channel < solid_.size(); ++channel) {
      if (const float gain = solid_gains_[channel]; gain > 0) {
        points_.push_back({unit_vector(solid_.loudspeakers[channel].direction), first_gain * gain, next_gain * gain});
      }
    }
    return;
  }
  const ObjectSources sources(track, placement, listener);
  const double scale = power_to_amplitude_ratio(sources, listener);
  for (const auto& [position, share] : sources) {
    ApparentSource sound = listener.hear(position, placement.extent);
    const bool locks = placement.modifiers->channel_lock.has_value();
    sound.distance = locks ? 1 : sound.distance;
    const auto gain = static_cast<float>(std::sqrt(share) * scale);
    add_sound(sound, locks ? GainPatterns::locked : GainPatterns::point, first_gain * gain, next_gain * gain);
  }
}

void SourceFinder::add_object(const Track& track, const Stretch& stretch, Send send, SourceFrame& frame) {
  has_extent_ = false;
  slot_ = send.slot;
  crossfades_.for_each_part(track, stretch, SignalPart::both,
                            [&](const Placement& placement, const Listener& listener, float first, float next) {
                              if (placement.modifiers) {
                                add_modified(track.info, placement, listener, first, next);
                              } else {
                                add_sound(listener.hear(placement.position, placement.extent), GainPatterns::point,
                                          first, next);
                              }
                            });
  add_points(send, frame);
  if (!has_extent_) {
    return;
  }
  if (track.changes.size() > max_changes_of_wide_source || !frame.wide.add(send, first_footprint_, next_footprint_)) {
    add_rows(extent_lattice_, mono_view(first_footprint_), mono_view(next_footprint_), send, frame);
  }
}

void SourceFinder::add_bed(const Track& track, const Stretch& stretch, Send send, SourceFrame& frame) {
  for (const Loudspeaker& channel : track.info.bed) {
    crossfades_.for_each_part(track, stretch, SignalPart::both,
                              [&](const Placement& placement, const Listener& listener, float first, float next) {
                                if (!channel.lfe) {
                                  points_.push_back({heard_bed_direction(channel, placement, listener), first, next});
                                }
                              });
    add_points(send, frame);
    ++send.channel;
  }
}

void SourceFinder::add_field(const Track& track, const Stretch& stretch, Send send, SourceFrame& frame) {
  Lattice& lattice = field_lattices_[track.info.field.order];
  silence(first_.resize(track.info.channels(), lattice.waves.samples()));
  silence(next_.resize(track.info.channels(), lattice.waves.samples()));
  crossfades_.for_each_part(track, stretch, SignalPart::both,
                            [&](const Placement& placement, const Listener& listener, float first, float next) {
                              const AudioView heard = fields_.matrix(track.info, placement, listener);
                              for (int channel = 0; channel < heard.channels; ++channel) {
                                for (int acn = 0; acn < heard.samples; ++acn) {
                                  add_scaled(lattice.waves[acn], first * heard[channel][acn], first_[channel]);
                                  add_scaled(lattice.waves[acn], next * heard[channel][acn], next_[channel]);
                                }
                              }
                            });
  add_rows(lattice, first_.view(), next_.view(), send, frame);
}

void SourceFinder::decompose(const HeldScene::HeldFrame& held, SourceFrame& frame) {
  crossfades_.advance(held.frame);
  frame.range = held.range();
  frame.sources.clear();
  frame.sends.reset(held);
  frame.wide.reset(held);
  extent_lattice_.sources.assign(grid_points, -1);
  for (Lattice& lattice : field_lattices_) {
    lattice.sources.assign(lattice.points.size(), -1);
  }
  for (size_t index = 0; index < held.slots.size(); ++index) {
    const Track& track = held.frame.tracks[index];
    for_each_stretch(track, [&](const Stretch& stretch) {
      const int64_t begin = held.frame.position + stretch.offset;
      const Send send{.slot = held.slots[index], .range = {begin, begin + stretch.samples}};
      if (track.info.kind == TrackKind::object) {
        add_object(track, stretch, send, frame);
      } else if (track.info.kind == TrackKind::bed) {
        add_bed(track, stretch, send, frame);
      } else {
        add_field(track, stretch, send, frame);
      }
    });
  }
}

}  // namespace oa
