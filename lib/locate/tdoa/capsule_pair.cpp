#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/locate/tdoa/capsule_pair.hpp>

namespace oa {

bool came_from_behind(const ArrayModel& array, const AnalysisAudio& audio, const Candidate& candidate) {
  constexpr double lead_s = 0.015;
  const Sensor& front = array.sensors[candidate.channel];
  if (!front.rear_capsule || !array.sensors[*front.rear_capsule].working) {
    return false;
  }
  const int rear = *front.rear_capsule;
  const double apart_s = distance(array.place(candidate.channel), array.place(rear)) / array.air.speed_m_s;
  const auto reach = static_cast<int>(to_samples(1.1 * apart_s, audio.rate_hz())) + 1;
  const int64_t first = to_samples(candidate.time_s - lead_s, audio.rate_hz());
  // A tone fits at every period, so it takes its whole attack and trill to tell which is right.
  const auto size = static_cast<int>(to_samples(is_sustained(candidate.type) ? 0.09 : 0.045, audio.rate_hz()));
  if (first - reach < audio.full().begin() || first + size + reach > audio.full().end()) {
    return false;
  }
  const std::span<const float> ahead = audio.full().view(first, size)[candidate.channel];
  const float sign = front.inverted == array.sensors[rear].inverted ? 1 : -1;
  double from_front = 0;
  double from_behind = 0;
  for (int lag = -reach; lag <= reach; ++lag) {
    const std::span<const float> behind = audio.full().view(first + lag, size)[rear];
    const double likeness = sign * dot(ahead, behind) / std::sqrt(1e-30 + double{energy(ahead)} * energy(behind));
    // A sound from along the line, which reaches both together, may be from the pitch.
    double& best = 4 * lag < -reach ? from_behind : from_front;
    best = std::max(best, likeness);
  }
  return from_behind > 0.5 && 1 - from_behind < 0.8 * (1 - from_front);
}

}  // namespace oa
