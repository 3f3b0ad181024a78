#include <algorithm>
#include <numeric>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/render/extent/extent_kernels.hpp>
#include <objectaudio/render/vbap/room_panner.hpp>

namespace oa {
namespace {

constexpr int height_axis = 2;
/// The result of `scaled_size` for an ADM size of 1.
constexpr double largest_size = 2.8;
/// The floor on a virtual source's weight, in powers of ten below 1. It equals -130 dB.
constexpr double max_attenuation_decades = 6.5;

/// BS.2127's piecewise linear mapping of an ADM size, by which an object of size 1 fills the room from any position.
double scaled_size(double size) {
  constexpr std::array sizes = {0.0, 0.2, 0.5, 0.75, 1.0};
  constexpr std::array results = {0.0, 0.3, 1.0, 1.8, largest_size};
  size = std::clamp(size, 0.0, 1.0);
  const auto above = std::lower_bound(sizes.begin() + 1, sizes.end(), size) - sizes.begin();
  return std::lerp(results[above - 1], results[above], (size - sizes[above - 1]) / (sizes[above] - sizes[above - 1]));
}

template <class Range>
double norm_of(const Range& values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
}

}  // namespace

std::optional<RoomPanner> RoomPanner::of(const Layout& layout) {
  std::vector<LoudspeakerPlace> places = places_of(layout);
  if (named_layout_of(layout.loudspeakers) == nullptr || places.size() < 2) {
    return std::nullopt;
  }
  return RoomPanner(std::move(places), layout.size());
}

RoomPanner::RoomPanner(std::vector<LoudspeakerPlace> places, int outputs)
    : places_(std::move(places)), spread_(outputs) {
  laws_.reserve(3 * places_.size());
  arrange({});
}

void RoomPanner::arrange(const ChannelSet& excluded) {
  excluded_ = excluded;
  speakers_.clear();
  for (const LoudspeakerPlace& place : places_) {
    if (const auto [x, y, z] = place.cube; !excluded[place.channel]) {
      speakers_.push_back({place.channel, {{{x, x, x}, {y, y, y}, {z, z, z}}}});
    }
  }
  std::array<bool, 3> varies{};
  bool has_three_layers = false;
  for (Speaker& own : speakers_) {
    for (const Speaker& other : speakers_) {
      // A loudspeaker's neighbours are in any layer for height, in its own layer for depth, and in its own row for x.
      int axis = height_axis;
      while (axis > 0 && other.axis_positions[axis].at == own.axis_positions[axis].at) {
        --axis;
      }
      own.axis_positions[axis].consider(other.axis_positions[axis].at);
      for (axis = 0; axis < 3; ++axis) {
        varies[axis] = varies[axis] || other.axis_positions[axis].at != own.axis_positions[axis].at;
      }
    }
    const AxisPosition& height = own.axis_positions[height_axis];
    has_three_layers = has_three_layers || (height.below < height.at && height.at < height.above);
  }
  const auto varying = static_cast<int>(std::ranges::count(varies, true));
  dimensions_ = varying > 0 ? varying : 3;
  size_axes_ = varies[height_axis] ? 3 : 1 + static_cast<int>(varies[1]);
  axes_[height_axis] = has_three_layers ? Axis{} : Axis{0, max_steps / 2};
  inside_.resize(speakers_.size());
  walls_.resize(speakers_.size());
  laws_.clear();
  for (Speaker& speaker : speakers_) {
    for (int axis = 0; axis < 3; ++axis) {
      speaker.laws[axis] = law_for(axis, speaker.axis_positions[axis]);
    }
  }
  has_log_gains_ = false;
}

size_t RoomPanner::law_for(int axis, const AxisPosition& position) {
  const auto known =
      std::ranges::find_if(laws_, [&](const AxisLaw& law) { return law.axis == axis && law.position == position; });
  const size_t index = known - laws_.begin();
  if (known == laws_.end()) {
    laws_.push_back({axis, position});
  }
  return index;
}

void RoomPanner::tabulate_laws() {
  for (AxisLaw& law : laws_) {
    const Axis& axis = axes_[law.axis];
    law.log_gains.fill(-HUGE_VALF);
    for (int step = 0; step < axis.steps; ++step) {
      // BS.2127 tapers the weights with height. That is the same for every object, so it is counted with the gains.
      const double taper = law.axis == height_axis ? std::cos(axis.at(step) * pi * 3 / 7) : 1;
      law.log_gains[step] = static_cast<float>(std::log(taper * law.position.gain(axis.at(step))));
    }
  }
  has_log_gains_ = true;
}

void RoomPanner::AxisPosition::consider(double other) {
  below = other < at && (below == at || other > below) ? other : below;
  above = other > at && (above == at || other < above) ? other : above;
}

double RoomPanner::AxisPosition::gain(double position) const {
  const double neighbour = position < at ? below : above;
  const double fraction = neighbour == at ? 0 : (position - at) / (neighbour - at);
  return fraction < 1 ? std::cos(fraction * pi / 2) : 0;
}

double RoomPanner::effective_size(Triple sizes) const {
  std::sort(sizes.begin(), sizes.begin() + std::clamp(size_axes_, 1, 3), std::greater());
  if (size_axes_ == 3) {
    return (6 * sizes[0] + 2 * sizes[1] + sizes[2]) / 9;
  }
  return size_axes_ == 2 ? (3 * sizes[0] + sizes[1]) / 4 : sizes[0];
}

/// The weight of the virtual sources inside the room, relative to those on its boundaries. It falls to 0 as the object
/// nears a wall, so that an object on a wall plays from that wall alone.
double RoomPanner::inside_share(const Triple& position, const Triple& sizes) const {
  constexpr double margin = 0.4;
  double to_wall = 1;
  for (int axis = 0; axis < dimensions_; ++axis) {
    to_wall = std::min(to_wall, 1 - std::abs(position[axis]));
  }
  double product = 1;
  for (int axis = 0; axis < dimensions_; ++axis) {
    const double reach = std::max(2 * sizes[axis], margin);
    product *=
        (to_wall >= reach ? reach * square(reach) / sizes[axis] : to_wall * square(to_wall)) / (2 * square(margin));
  }
  return std::pow(product, 1.0 / dimensions_);
}

RoomPanner::AlongAxis RoomPanner::log_weights_of(int axis, double position, double size) const {
  // BS.2127's weighting: a weight is 10 to the power of -(falloff * distance / size)^4.
  constexpr double height_falloff = 1.5;
  constexpr double horizontal_falloff = 0.75;
  const double scale = (axis == height_axis ? height_falloff : horizontal_falloff) / size;
  const double first = (axes_[axis].lowest - position) * scale;
  const double stride = axes_[axis].spacing() * scale;
  AlongAxis logs;
  for (int step = 0; step < std::ssize(logs); ++step) {
    const double decades = square(square(first + step * stride));
    logs[step] = static_cast<float>(-std::numbers::ln10 * std::min(decades, max_attenuation_decades));
  }
  return logs;
}

void RoomPanner::sum_along_axes(const Triple& position, const Triple& sizes, double exponent) {
  if (!has_log_gains_) {
    tabulate_laws();
  }
  std::array<AlongAxis, 3> log_weights;
  for (int axis = 0; axis < 3; ++axis) {
    log_weights[axis] = log_weights_of(axis, position[axis], sizes[axis]);
  }
  for (AxisLaw& law : laws_) {
    const double all = sum_of_powers(law.log_gains, log_weights[law.axis], static_cast<float>(exponent));
    law.sum_of_all = all < std::pow(10, -max_attenuation_decades) ? 0 : all;
    // The ends have no such floor, and can be too small for single precision.
    const auto term_at = [&](int step) {
      const double log_gain = law.log_gains[step];
      return std::isinf(log_gain) ? 0 : std::exp(exponent * (log_gain + log_weights[law.axis][step]));
    };
    law.sum_of_ends = term_at(0) + term_at(axes_[law.axis].steps - 1);
  }
}

void RoomPanner::spread(const Triple& position, const Triple& sizes, double exponent) {
  sum_along_axes(position, sizes, exponent);
  for (size_t index = 0; index < speakers_.size(); ++index) {
    const AxisLaw& x = laws_[speakers_[index].laws[0]];
    const AxisLaw& y = laws_[speakers_[index].laws[1]];
    const AxisLaw& z = laws_[speakers_[index].laws[2]];
    inside_[index] = x.sum_of_all * y.sum_of_all * z.sum_of_all;
    walls_[index] = x.sum_of_ends * y.sum_of_all * z.sum_of_all + x.sum_of_all * y.sum_of_ends * z.sum_of_all +
                    x.sum_of_all * y.sum_of_all * z.sum_of_ends;
  }
  std::ranges::fill(spread_, 0.0F);
  constexpr double min_norm = 1e-16;
  const double inside_norm = norm_of(inside_);
  const double share = inside_norm > min_norm ? inside_share(position, sizes) / inside_norm : 0;
  for (size_t index = 0; index < speakers_.size(); ++index) {
    spread_[speakers_[index].channel] =
        static_cast<float>(std::pow(walls_[index] + share * inside_[index], 1 / exponent));
  }
  normalise(spread_);
}

void RoomPanner::pan(Vec3 cube, const Extent& extent, const ChannelSet& excluded, std::span<float> gains) {
  if (excluded != excluded_) {
    arrange(excluded);
  }
  const bool is_point = extent == Extent{};
  Triple position = {cube.x, cube.y, cube.z};
  Triple sizes = {extent.width, extent.depth, extent.height};
  for (int axis = 0; axis < 3; ++axis) {
    position[axis] = std::clamp(position[axis], is_point ? -1 : axes_[axis].lowest, 1.0);
    sizes[axis] = std::max(scaled_size(sizes[axis]), 2.0 / (axes_[axis].steps - 1));
  }
  std::ranges::fill(gains, 0.0F);
  for (AxisLaw& law : laws_) {
    law.point_gain = law.position.gain(position[law.axis]);
  }
  for (const Speaker& speaker : speakers_) {
    const auto [x, y, z] = speaker.laws;
    gains[speaker.channel] = static_cast<float>(laws_[x].point_gain * laws_[y].point_gain * laws_[z].point_gain);
  }
  if (is_point) {
    return;
  }
  // Below this size, the gains crossfade from those of the extent to those of a point source.
  constexpr double fade_size = 0.2;
  // BS.2127's p-norm exponent is 6 up to a size of 0.5, and then falls linearly to 2 at the largest size.
  constexpr double max_exponent = 6;
  constexpr double exponent_range = 4;
  constexpr double knee_size = 0.5;
  const double size = effective_size(sizes);
  spread(position, sizes, max_exponent - exponent_range * std::max(size - knee_size, 0.0) / (largest_size - knee_size));
  const double fade = std::min(size / fade_size, 1.0) * pi / 2;
  for (size_t channel = 0; channel < gains.size(); ++channel) {
    gains[channel] = static_cast<float>(std::cos(fade) * gains[channel] + std::sin(fade) * spread_[channel]);
  }
  normalise(gains);
}

}  // namespace oa
