#include <algorithm>

#include <objectaudio/locate/candidate_queue.hpp>

namespace oa {
namespace {

/// The candidates of several seconds, at the highest rate that the detector can give.
constexpr size_t entries_per_microphone = 256;

}  // namespace

CandidateQueue::CandidateQueue(int microphones) { entries_.reserve(entries_per_microphone * microphones); }

void CandidateQueue::add(const Candidate& candidate) {
  const auto same = [&](const Entry& entry) {
    const Candidate& other = entry.candidate;
    return other.id == candidate.id && other.channel == candidate.channel && other.type == candidate.type;
  };
  if (std::ranges::none_of(entries_, same)) {
    const auto time_of = [](const Entry& entry) { return entry.candidate.time_s; };
    entries_.insert(std::ranges::upper_bound(entries_, candidate.time_s, {}, time_of), {candidate});
  }
}

std::optional<Candidate> CandidateQueue::take_next(double time_s, double heard_until_s) {
  for (auto& [candidate, taken] : entries_) {
    if (candidate.time_s > time_s) {
      break;
    }
    if (!taken && candidate.known_at_s <= heard_until_s) {
      taken = true;
      return candidate;
    }
  }
  return std::nullopt;
}

void CandidateQueue::forget_before(double time_s) {
  entries_.erase(entries_.begin(),
                 std::ranges::find_if(entries_, [&](const Entry& entry) { return entry.candidate.time_s >= time_s; }));
}

SoundType CandidateQueue::likeliest_type(const ArrayModel& array, const SourceEstimate& fit, const Candidate& examined,
                                         double heard_until_s) const {
  // A kick that is taken for a sustained sound seems to start well before it does.
  const double slack_s = is_sustained(examined.type) ? 0.07 : 0.04;
  constexpr double least_strength_db = 6;
  std::array<double, all_sound_types.size()> support{};
  for (const auto& [candidate, taken] : entries_) {
    if (candidate.known_at_s <= heard_until_s &&
        (candidate == examined || std::abs(candidate.time_s - fit.arrival_s(array, candidate.channel)) < slack_s)) {
      support[static_cast<size_t>(candidate.type)] += candidate.strength_db - least_strength_db;
    }
  }
  const auto* best = std::ranges::max_element(support);
  // Unrelated sounds may fit by chance, at one microphone or two.
  return *best > support[static_cast<size_t>(examined.type)] + least_strength_db
             ? all_sound_types[best - support.begin()]
             : examined.type;
}

}  // namespace oa
