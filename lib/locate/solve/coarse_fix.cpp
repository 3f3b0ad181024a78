#include <limits>

#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/locate/solve/coarse_fix.hpp>
#include <objectaudio/locate/solve/multilateration.hpp>

namespace oa {
namespace {

struct CoarseTuning {
  /// How finely the area and the hyperbola are sampled.
  int zone_steps = 48;
  int curve_steps = 400;
  /// Even a perfect delay leaves this much error across the curve.
  double least_error_m = 1;
  /// How softly the rule holds that the microphones which heard a sound are those that it was loudest at, in nepers.
  double level_softness = 0.25;
  /// The others may have been deaf for reasons of their own, so these floors keep any place from being ruled out.
  double least_aim = 0.1;
  double least_loudest_chance = 0.01;
  double least_missed_chance = 0.02;
  /// Weiszfeld's steps towards the geometric median, and the distance that keeps their weights finite.
  int median_rounds = 12;
  double least_distance_m = 0.2;
};
constexpr CoarseTuning coarse;

}  // namespace

CoarseFixer::CoarseFixer(const ArrayModel& array) : array_(array) { samples_.reserve(square(coarse.zone_steps) + 1); }

double CoarseFixer::chance_of_hearing_best(const Evidence& evidence, int other_channel, Vec3 place_m) const {
  const auto level = [&](int channel) { return array_.pickup(channel, place_m, evidence.frequency_hz).log_amplitude; };
  const double weaker = std::min(level(evidence.reference.channel), level(other_channel));
  const double log_source = -level(evidence.reference.channel);
  double lead = std::numeric_limits<double>::infinity();
  double all_missed = 1;
  for (int channel = 0; channel < array_.size(); ++channel) {
    if (array_.sensors[channel].in_search && !array_.sensors[channel].faces_crowd() &&
        channel != evidence.reference.channel && channel != other_channel) {
      const double log_amplitude = level(channel);
      const ChannelEvidence& heard = evidence.channels[channel];
      lead = std::min(lead, weaker - log_amplitude);
      if (heard.covers(evidence.reference_arrival().time_s)) {
        // The threshold of being clear is about twice that of being listed.
        all_missed *=
            normal_below((std::log(2 * heard.threshold) - log_source - log_amplitude) / (2 * evidence.level_deviation));
      }
    }
  }
  const double aim =
      std::max(array_.sensors[evidence.reference.channel].microphone.gain_towards(place_m), coarse.least_aim);
  return aim * (coarse.least_loudest_chance + logistic(lead / coarse.level_softness)) *
         (coarse.least_missed_chance + all_missed);
}

std::optional<Location> CoarseFixer::in_zone(const Evidence& evidence, const std::optional<Hint>& hint) {
  samples_.clear();
  const Area& area = array_.area;
  for (int row = 0; row < coarse.zone_steps; ++row) {
    for (int column = 0; column < coarse.zone_steps; ++column) {
      const Vec3 place{area.left_m + area.length_m() * (column + 0.5) / coarse.zone_steps,
                       area.near_m + area.width_m() * (row + 0.5) / coarse.zone_steps,
                       array_.ground_m + evidence.reference.height_m};
      samples_.push_back({place, chance_of_hearing_best(evidence, evidence.reference.channel, place)});
    }
  }
  // A hint that is finer than the grid would fall between its points.
  const double cell_m = std::max(area.length_m(), area.width_m()) / coarse.zone_steps;
  return summarise(Fix::zone, hint ? std::optional(Hint{hint->place_m, std::max(hint->radius_m, 1.5 * cell_m)}) : hint);
}

std::optional<Location> CoarseFixer::on_hyperbola(const Evidence& evidence, int channel, const Arrival& arrival,
                                                  const std::optional<Hint>& hint) {
  const Vec3 reference = array_.place(evidence.reference.channel);
  const Vec3 other = array_.place(channel);
  const double half_span_m = std::hypot(other.x - reference.x, other.y - reference.y) / 2;
  const Vec3 along = Vec3{other.x - reference.x, other.y - reference.y, 0} * (0.5 / half_span_m);
  const Vec3 across{-along.y, along.x, 0};
  const Vec3 centre{(reference.x + other.x) / 2, (reference.y + other.y) / 2,
                    array_.ground_m + evidence.reference.height_m};
  const double lag_s = evidence.reference_arrival().time_s - array_.delay_s(evidence.reference.channel) -
                       arrival.time_s + array_.delay_s(channel);
  // Elliptic coordinates: the delay fixes the angle, and the other coordinate runs along the curve.
  const double cosine = std::clamp(lag_s * array_.air.speed_m_s / (2 * half_span_m), -0.9995, 0.9995);
  const double reach = std::asinh(array_.farthest_m / half_span_m);

  samples_.clear();
  for (int point = 0; point <= coarse.curve_steps; ++point) {
    const double run = reach * (2.0 * point / coarse.curve_steps - 1);
    const Vec3 place =
        centre +
        (along * (std::cosh(run) * cosine) + across * (std::sinh(run) * std::sqrt(1 - square(cosine)))) * half_span_m;
    if (array_.area.distance_m(place) <= coarse.least_error_m) {
      const ArrayModel::Pickup at_seed = array_.pickup(evidence.reference.channel, place, evidence.frequency_hz);
      const ArrayModel::Pickup at_other = array_.pickup(channel, place, evidence.frequency_hz);
      const double level_misfit = std::log(arrival.amplitude) - at_other.log_amplitude + at_seed.log_amplitude;
      const double level_deviation =
          std::hypot(std::numbers::sqrt2 * evidence.level_deviation, at_seed.deviation, at_other.deviation);
      const double area = square(std::cosh(run)) - square(cosine);
      samples_.push_back({place, area * student_density(level_misfit, level_deviation) *
                                     std::sqrt(chance_of_hearing_best(evidence, channel, place))});
    }
  }
  return summarise(Fix::hyperbola, hint);
}

std::optional<Location> CoarseFixer::summarise(Fix fix, const std::optional<Hint>& hint) {
  double total = 0;
  Vec3 moment;
  for (Sample& sample : samples_) {
    sample.weight *= hint ? hint->weight(sample.place_m, array_.area) : 1;
    total += sample.weight;
    moment = moment + sample.place_m * sample.weight;
  }
  if (!(total > 0)) {
    return std::nullopt;
  }
  // The geometric median, by Weiszfeld's steps: a far tail moves it less than it would the mean.
  Vec3 centre = moment * (1 / total);
  for (int round = 0; round < coarse.median_rounds; ++round) {
    double pull = 0;
    moment = {};
    for (const Sample& sample : samples_) {
      const double weight = sample.weight / std::max(distance(sample.place_m, centre), coarse.least_distance_m);
      pull += weight;
      moment = moment + sample.place_m * weight;
    }
    centre = moment * (1 / pull);
  }
  const auto from_centre = [&](const Sample& sample) { return distance(sample.place_m, centre); };
  centre = fix == Fix::hyperbola ? std::ranges::min(samples_, {}, from_centre).place_m : centre;
  std::ranges::sort(samples_, {}, from_centre);
  double held = 0;
  const auto edge =
      std::ranges::find_if(samples_, [&](const Sample& sample) { return (held += sample.weight) >= 0.95 * total; });
  return Location{centre, from_centre(*edge) + coarse.least_error_m, fix, fix == Fix::zone ? 1 : 2};
}

}  // namespace oa
