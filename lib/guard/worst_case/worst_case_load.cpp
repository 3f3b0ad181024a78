#include <objectaudio/dsp/statistics.hpp>
#include <objectaudio/guard/worst_case/worst_case_load.hpp>

namespace oa {
namespace {

/// The longest range that one search covers. A longer range would need fewer searches, but would spread the same number
/// of candidate peaks over more audio.
constexpr int searched_samples = 20 * scan_samples;
/// The search may stop short of the true maximum, so loads are kept below the ceiling by these factors: 0.5 dB after a
/// rough search, and 0.1 dB after an exact one.
constexpr float rough_safety_factor = 0.94F;
constexpr float exact_safety_factor = 0.99F;

int in_whole_scan_blocks(int samples) { return (samples + scan_samples - 1) / scan_samples * scan_samples; }

}  // namespace

void WorstCaseLoad::push(const HeldScene::HeldFrame& held) {
  for (const Track& track : held.frame.tracks) {
    if (track.info.kind == TrackKind::field) {
      search_.patterns().prepare_field(track.info.field.order);
    }
  }
  PlannedFrame& frame = frames_.append();
  frame.plan.rows.clear();
  finder_.decompose(held, frame);
  if (std::ranges::count(frame.sources, GainPatterns::locked, &Source::pattern) > 0) {
    search_.patterns().prepare_locked();
  }
}

void WorstCaseLoad::drop_before(int64_t position) {
  frames_.remove_if([&](const SourceFrame& frame) { return frame.range.end <= position; });
}

void WorstCaseLoad::reset() {
  frames_.clear();
  finder_.reset();
}

float WorstCaseLoad::safety_factor(Precision precision) const {
  return precision == Precision::rough ? rough_safety_factor : exact_safety_factor;
}

float WorstCaseLoad::bound_of(const SourceFrame& frame, const SendInput& input, SampleRange chunk) {
  per_source_.assign(frame.sources.size(), 0.0F);
  frame.sends.add_bounds(input, chunk, peaks_, per_source_);
  float bound = 0;
  for (size_t index = 0; index < per_source_.size(); ++index) {
    bound += per_source_[index] * search_.patterns()[frame.sources[index].pattern].highest;
  }
  per_source_.assign(frame.wide.size(), 0.0F);
  frame.wide.sends().add_bounds(input, chunk, peaks_, per_source_);
  return bound + sum_of(per_source_) * search_.patterns()[GainPatterns::point].highest;
}

void WorstCaseLoad::find_in_chunk(PlannedFrame& frame, const SendInput& input, SampleRange chunk, float threshold,
                                  Precision precision, std::vector<Load>& loads) {
  if (bound_of(frame, input, chunk) <= threshold) {
    return;
  }
  const int stride = in_whole_scan_blocks(std::min(frame.range.size(), searched_samples));
  if (frame.plan.rows.empty()) {
    search_.plan(frame, stride, frame.plan);
  }
  const auto points = static_cast<int>(frame.sources.size());
  const MutableAudioView signals =
      signals_.resize(points + frame.wide.size(), stride).slice(0, in_whole_scan_blocks(chunk.size()));
  for (int source = 0; source < points; ++source) {
    frame.sends.mix(input, chunk, source, Write::replace, signals[source]);
  }
  for (int source = 0; source < frame.wide.size(); ++source) {
    frame.wide.sends().mix(input, chunk, source, Write::replace, signals[points + source]);
  }
  silence(signals.slice(chunk.size(), signals.samples - chunk.size()));
  for (const auto& [level, sample, rotation] :
       search_.run({&frame, &frame.plan, signals, chunk.begin}, threshold, precision)) {
    loads.push_back({.level = level,
                     .position = chunk.begin + sample,
                     .phase = input.phase,
                     .axes = {vector_of(rotation[0]), vector_of(rotation[1]), vector_of(rotation[2])},
                     .mix = input.mix});
  }
}

void WorstCaseLoad::find(const HeldScene& scene, SampleRange range, int mix, std::span<const float> gains,
                         float threshold, Precision precision, std::vector<Load>& loads) {
  for (PlannedFrame& frame : frames_) {
    const SampleRange part = frame.range.intersection(range);
    for (int64_t begin = part.begin; begin < part.end; begin += searched_samples) {
      for (int phase = 0; phase < scene.phases(); ++phase) {
        find_in_chunk(frame, {scene, gains, phase, mix}, part.intersection({begin, begin + searched_samples}),
                      threshold, precision, loads);
      }
    }
  }
}

void WorstCaseLoad::add_contributions(const HeldScene& scene, const Load& load, std::span<Contribution> contributions) {
  for (const SourceFrame& frame : frames_) {
    if (frame.range.contains(load.position)) {
      per_source_.clear();
      for (const Source& source : frame.sources) {
        const auto gain_from = [&](const Source::Vector& direction) {
          return search_.patterns()[source.pattern].at(load.axes.to_local(vector_of(direction)));
        };
        const auto& move = source.move;
        per_source_.push_back(
            move ? std::lerp(gain_from(move->from), gain_from(move->to), move->blend.share_at(load.position))
                 : gain_from(source.direction));
      }
      frame.sends.add_contributions({scene, {}, load.phase, load.mix}, load.position, per_source_, contributions);
      if (const WideSources& wide = frame.wide; !wide.empty()) {
        const GridValues grid_gains = search_.patterns().grid_gains(rotation_of(load.axes));
        per_source_.clear();
        for (int source = 0; source < wide.size(); ++source) {
          const auto [from, to] = wide.gains_for(source, grid_gains);
          per_source_.push_back(std::lerp(from, to, wide.blend(source).share_at(load.position)));
        }
        wide.sends().add_contributions({scene, {}, load.phase, load.mix}, load.position, per_source_, contributions);
      }
    }
  }
}

}  // namespace oa
