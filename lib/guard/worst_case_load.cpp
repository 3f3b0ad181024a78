#include <objectaudio/guard/worst_case_load.hpp>

namespace oa {
namespace {

constexpr int searched_samples = 20 * scan_samples;

}  // namespace

void WorstCaseLoad::push(const HeldScene::HeldFrame& held) {
  for (const Track& track : held.frame.tracks) {
    if (track.info.kind == TrackKind::field) {
      search_.patterns().prepare_field(track.info.field.order);
    }
  }
  finder_.describe(held, frames_.append());
}

void WorstCaseLoad::drop_before(int64_t position) {
  frames_.remove_if([&](const SourceFrame& frame) { return frame.range.end <= position; });
}

void WorstCaseLoad::reset() {
  frames_.clear();
  finder_.reset();
}

// The search may stop a little short of the top.
float WorstCaseLoad::headroom(Precision precision) const { return precision == Precision::rough ? 0.94F : 0.99F; }

void WorstCaseLoad::find_in_tile(const SourceFrame& frame, const FeedInput& input, SampleRange tile, float floor,
                                 Precision precision, std::vector<Load>& loads) {
  per_source_.assign(frame.sources.size(), 0.0F);
  frame.feeds.add_bounds(input, tile, peaks_, per_source_);
  float bound = 0;
  for (size_t index = 0; index < per_source_.size(); ++index) {
    bound += per_source_[index] * search_.patterns()[frame.sources[index].pattern].highest;
  }
  if (bound <= floor) {
    return;
  }
  const int padded = (tile.size() + scan_samples - 1) / scan_samples * scan_samples;
  const MutableAudioView signals = signals_.resize(static_cast<int>(frame.sources.size()), padded);
  for (int source = 0; source < signals.channels; ++source) {
    frame.feeds.mix(input, tile, source, Write::replace, signals[source]);
  }
  silence(signals.slice(tile.size(), padded - tile.size()));
  for (const auto& [level, sample, turn] :
       search_.run({frame.sources, signals_.view(), tile.begin}, floor, precision)) {
    loads.push_back({.level = level,
                     .position = tile.begin + sample,
                     .phase = input.phase,
                     .axes = {vector_of(turn[0]), vector_of(turn[1]), vector_of(turn[2])}});
  }
}

void WorstCaseLoad::find(const HeldScene& scene, SampleRange range, std::span<const float> gains, float floor,
                         Precision precision, std::vector<Load>& loads) {
  for (const SourceFrame& frame : frames_) {
    const SampleRange part = frame.range.within(range);
    for (int64_t begin = part.begin; begin < part.end; begin += searched_samples) {
      for (int phase = 0; phase < scene.phases(); ++phase) {
        find_in_tile(frame, {scene, gains, phase}, part.within({begin, begin + searched_samples}), floor, precision,
                     loads);
      }
    }
  }
}

void WorstCaseLoad::explain(const HeldScene& scene, const Load& load, std::span<Contribution> contributions) {
  for (const SourceFrame& frame : frames_) {
    if (frame.range.contains(load.position)) {
      per_source_.clear();
      for (const Source& source : frame.sources) {
        const auto gain_from = [&](const Source::Vector& direction) {
          return search_.patterns()[source.pattern].at(load.axes.to_local(vector_of(direction)));
        };
        const auto& move = source.move;
        per_source_.push_back(move
                                  ? std::lerp(gain_from(move->from), gain_from(move->to), move->share_at(load.position))
                                  : gain_from(source.direction));
      }
      frame.feeds.explain({scene, {}, load.phase}, load.position, per_source_, contributions);
    }
  }
}

}  // namespace oa
