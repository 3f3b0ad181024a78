#include <objectaudio/capture/source_tracker.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

/// A sighting is of the middle of the frames that it was made from, and the filter trails that.
constexpr int sighting_lag_frames = 3;
constexpr int lead_frames = 8;
constexpr int probation_frames = 10;
constexpr int smoothing_frames = 12;
constexpr double sure_evidence = 3;
constexpr double birth_evidence = 1.5;
constexpr double same_source_m = 0.3;
constexpr size_t most_candidates = 2 * SourceTracker::most_sources;
/// Shares of `sure_evidence`, and of a sighting.
constexpr double least_seen = 0.3;
constexpr float least_claim = 0.3F;
/// Of a frame's place in the smoothed path, if nothing was seen then.
constexpr double unseen_weight = 0.05;
/// How long a source may be silent. One who walks is soon lost.
constexpr double resting_patience_s = 2;
constexpr double walking_patience_s = 0.8;

}  // namespace

bool SourceTracker::Source::rests() const {
  constexpr double slowest_walk_m_s = 0.25;
  return length(drift_m_s) < slowest_walk_m_s;
}

SourceTracker::SourceTracker(double frame_s, uint64_t seed)
    : frame_s_(frame_s), random_(seed), chances_(most_candidates, PeakPicker::most_peaks) {
  sources_.reserve(most_candidates);
  told_.reserve(most_candidates);
}

/// The paper sums over every way of pairing sightings with sources, whose number is exponential. Belief propagation
/// (Williams and Lau, 2014) gives nearly the same chances in a time that grows with their product, and lets no source
/// have two.
void SourceTracker::associate(std::span<const Sighting> sightings) {
  constexpr double odds_of_known = 50;
  constexpr double unconfirmed_share = 0.2;
  constexpr int rounds = 8;
  using Row = std::array<double, PeakPicker::most_peaks>;
  std::array<Row, most_candidates> odds{};
  std::array<Row, most_candidates> claims{};
  Row all_claims{};
  for (size_t source = 0; source < sources_.size(); ++source) {
    const double share = sources_[source].confirmed ? 1 : unconfirmed_share;
    const double prior = sources_[source].ends() ? 0 : odds_of_known * share;
    for (size_t index = 0; index < sightings.size(); ++index) {
      odds[source][index] = prior * sources_[source].filter.fit(sightings[index]) *
                            std::min(sightings[index].evidence / sure_evidence, 1.0);
    }
  }
  for (int round = 0; round < rounds; ++round) {
    for (size_t source = 0; source < sources_.size(); ++source) {
      Row free{};
      double total = 1;
      for (size_t index = 0; index < sightings.size(); ++index) {
        total += free[index] = odds[source][index] / (1 + all_claims[index] - claims[source][index]);
      }
      for (size_t index = 0; index < sightings.size(); ++index) {
        const double claim = odds[source][index] / (total - free[index]);
        all_claims[index] += claim - claims[source][index];
        claims[source][index] = claim;
        chances_[static_cast<int>(source)][index] = static_cast<float>(free[index] / total);
      }
    }
  }
}

void SourceTracker::follow(Source& source, std::span<const Sighting> sightings, std::span<const float> chances,
                           double needed) {
  source.filter.update(sightings, chances, random_);
  double evidence = 0;
  for (size_t index = 0; index < sightings.size(); ++index) {
    evidence += chances[index] * sightings[index].evidence;
  }
  const double seen = std::min(evidence / sure_evidence, 1.0);
  const int64_t earlier = std::max(frame_ - memory_frames / 2, source.first_frame);
  if (seen > least_seen) {
    source.last_seen = frame_;
    source.error_m = 2 * source.filter.spread_m();
    source.drift_m_s =
        (source.filter.place_m() - source.places_m[earlier % memory_frames]) * (2 / (memory_frames * frame_s_));
  }
  source.places_m[frame_ % memory_frames] = source.filter.place_m();
  source.weights[frame_ % memory_frames] = static_cast<float>(unseen_weight + seen);
  source.belief += std::min(evidence, 3 * sure_evidence);
  const auto living =
      std::ranges::count_if(sources_, [](const Source& other) { return other.confirmed && !other.ends(); });
  source.confirmed = source.confirmed || (source.belief >= needed && static_cast<size_t>(living) < most_sources);
  const double patience_s = source.rests() ? resting_patience_s : walking_patience_s;
  if (source.confirmed && !source.ends() && static_cast<double>(frame_ - source.last_seen) * frame_s_ > patience_s) {
    source.last_frame = frame_ - look_ahead_frames / 2;
  }
}

void SourceTracker::end_doubles() {
  for (auto younger = sources_.begin(); younger != sources_.end(); ++younger) {
    const auto is_same = [&](const Source& older) {
      return !older.ends() && older.confirmed &&
             distance(older.filter.place_m(), younger->filter.place_m()) < same_source_m;
    };
    if (!younger->ends() && std::any_of(sources_.begin(), younger, is_same)) {
      younger->last_frame = frame_ - look_ahead_frames;
    }
  }
}

void SourceTracker::add_frame(std::span<const Sighting> sightings, double sensitivity) {
  // The evidence that confirms a source at the middle sensitivity, and how many times less does at 1 than at 0.
  constexpr double usual_belief = 25;
  constexpr double belief_range = 16;
  const double needed = usual_belief * std::pow(belief_range, 0.5 - sensitivity);
  ++frame_;
  std::erase_if(sources_, [this](const Source& source) {
    return source.id == 0 && (source.ends() || (!source.confirmed && frame_ > source.first_frame + probation_frames));
  });
  for (Source& source : sources_) {
    // In a pause, one who stood is taken to stay, and one who walked to walk on.
    if (!source.rests() || frame_ <= source.last_seen + sighting_lag_frames) {
      source.filter.predict(frame_s_, random_);
    }
  }
  associate(sightings);
  const size_t known = sources_.size();
  for (size_t index = 0; index < known; ++index) {
    follow(sources_[index], sightings, chances_[static_cast<int>(index)].first(sightings.size()), needed);
  }
  for (size_t index = 0; index < sightings.size() && sources_.size() < most_candidates; ++index) {
    float claimed = 0;
    for (size_t source = 0; source < known; ++source) {
      claimed += chances_[static_cast<int>(source)][index];
    }
    if (claimed < least_claim && sightings[index].evidence > birth_evidence) {
      Source& born = sources_.emplace_back(Source{.first_frame = frame_, .last_seen = frame_});
      born.filter.start(sightings[index], random_);
      born.places_m.fill(sightings[index].place_m);
      born.weights[frame_ % memory_frames] = static_cast<float>(unseen_weight);
    }
  }
  end_doubles();
}

Vec3 SourceTracker::smoothed(const Source& source, int64_t frame) const {
  const int64_t middle = std::clamp(frame + sighting_lag_frames, source.first_frame, frame_);
  Vec3 sum_m;
  double total = 0;
  for (int64_t at = std::max(middle - smoothing_frames, source.first_frame);
       at <= std::min(middle + smoothing_frames, frame_); ++at) {
    const double weight =
        source.weights[at % memory_frames] * static_cast<double>(smoothing_frames + 1 - std::abs(at - middle));
    sum_m = sum_m + source.places_m[at % memory_frames] * weight;
    total += weight;
  }
  return sum_m * (1 / total);
}

std::span<const TrackedSource> SourceTracker::sources_in(int64_t frame) {
  told_.clear();
  for (Source& source : sources_) {
    if (source.id != 0 || (source.confirmed && !source.ends() && frame >= source.first_frame - lead_frames)) {
      source.id = source.id != 0 ? source.id : ++last_id_;
      told_.push_back({source.id, smoothed(source, frame), source.error_m, frame >= source.last_frame});
    }
  }
  std::erase_if(sources_, [frame](const Source& source) { return source.id != 0 && frame >= source.last_frame; });
  return told_;
}

}  // namespace oa
