#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/locate/tdoa/capsule_pair.hpp>

namespace oa {
namespace {

struct CapsulePairTuning {
  /// The stretch that is correlated starts this long before the candidate.
  double lead_s = 0.015;
  /// The lengths of the correlated stretch. A tone correlates at every period, so it takes a whistle's whole attack and
  /// trill to tell which lag is right.
  double transient_span_s = 0.045;
  double sustained_span_s = 0.09;
  /// The capsules may be this many times further apart than the rig says.
  double spacing_slack = 1.1;
  /// A sound is from behind only if the best correlation at a rear lag exceeds this.
  double min_correlation = 0.5;
  /// One minus the best rear correlation must also be below this fraction of one minus the best front correlation.
  double residual_fraction = 0.8;
  /// Keeps the normalisation of the correlation finite in digital silence.
  double energy_floor = 1e-30;
};
constexpr CapsulePairTuning capsules;
static_assert(capsules.sustained_span_s <= AnalysisAudio::longest_view_s);

}  // namespace

bool came_from_behind(const ArrayModel& array, const AnalysisAudio& audio, const Candidate& candidate) {
  const Sensor& front = array.sensors[candidate.channel];
  if (!front.rear_capsule || !array.sensors[*front.rear_capsule].working) {
    return false;
  }
  const int rear = *front.rear_capsule;
  const double apart_s = distance(array.place(candidate.channel), array.place(rear)) / array.air.speed_m_s;
  const auto reach = static_cast<int>(to_samples(capsules.spacing_slack * apart_s, audio.rate_hz())) + 1;
  const int64_t first = to_samples(candidate.time_s - capsules.lead_s, audio.rate_hz());
  const auto size = static_cast<int>(to_samples(
      is_sustained(candidate.type) ? capsules.sustained_span_s : capsules.transient_span_s, audio.rate_hz()));
  const int64_t rear_first =
      first + to_samples(array.delay_s(rear) - array.delay_s(candidate.channel), audio.rate_hz());
  if (std::min(first, rear_first - reach) < audio.full().begin() ||
      std::max(first, rear_first + reach) + size > audio.full().end()) {
    return false;
  }
  const std::span<const float> ahead = audio.full().view(first, size)[candidate.channel];
  const float sign = front.inverted == array.sensors[rear].inverted ? 1 : -1;
  double from_front = 0;
  double from_behind = 0;
  for (int lag = -reach; lag <= reach; ++lag) {
    const std::span<const float> behind = audio.full().view(rear_first + lag, size)[rear];
    const double correlation =
        sign * dot(ahead, behind) / std::sqrt(capsules.energy_floor + double{energy(ahead)} * energy(behind));
    // A lag counts as rear only beyond a quarter of the largest lag. A sound from along the touchline reaches both
    // capsules together, and may be from the pitch.
    double& best = 4 * lag < -reach ? from_behind : from_front;
    best = std::max(best, correlation);
  }
  return from_behind > capsules.min_correlation && 1 - from_behind < capsules.residual_fraction * (1 - from_front);
}

}  // namespace oa
