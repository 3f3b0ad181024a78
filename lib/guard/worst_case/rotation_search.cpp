#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/nonzero.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/guard/worst_case/rotation_search.hpp>
#include <objectaudio/guard/worst_case/selection.hpp>
#include <objectaudio/space/harmonics.hpp>

namespace oa {
namespace {

/// The allowance for the scan's underestimate of a level, as a multiple of the root sum of squares of the sources that
/// reach the loudspeaker. A larger allowance misses fewer peaks but refines more candidates.
constexpr float scan_error_allowance = 0.45F;
/// The step size in the first round of hill climbing. Each later round multiplies it by `step_shrink`.
constexpr double first_step_deg = 6;
constexpr double step_shrink = 0.6;
/// Before this round, a moving source is approximated by one direction between the two ends of its crossfade.
constexpr int first_exact_round = 2;
/// The limit on the number of active candidates halves in each round, but not below this number.
constexpr size_t min_active_candidates = 3;
/// The search stops trying RotationScan's peaks (hits) as starting points after this many in a row have proved unable
/// to reach the threshold.
constexpr int max_consecutive_rejections = 24;
/// Pruning keeps a candidate that is within this fraction of the best, even if it is not expected to improve.
constexpr float pruning_margin = 0.99F;

/// Settings that trade a search's accuracy against its speed. docs/accuracy.md gives the measured accuracy.
struct Effort {
  size_t budget;        ///< The limit on the number of starting candidates times the number of sources.
  size_t min_starting;  ///< The number of starting candidates allowed whatever the budget.
  int rounds;
  /// The fraction by which a candidate's level is assumed able to rise, per degree of step size.
  float max_rise_per_deg;
  int first_resampled_round;  ///< The first round in which candidates may move to another sample.
};
constexpr Effort exact_effort{4000, 32, 7, 0.04F, 0};
constexpr Effort rough_effort{8000, 32, 2, 0.018F, 1};
/// After this round, a candidate's sample is fixed and only its rotation is refined.
constexpr int last_resampled_round = 3;
/// Roll steps are this much larger than tilt steps. The sources that matter lie near the loudspeaker's axis, so a roll
/// moves them less than an equal tilt does.
constexpr double roll_per_tilt = 2.2;

void set_step(RotationBatch& steps, size_t index, const Orientation& orientation) {
  const Rotation rotation = rotation_of(Axes::of(orientation));
  for (size_t axis = 0; axis < 3; ++axis) {
    for (size_t part = 0; part < 3; ++part) {
      steps[axis][part][index] = rotation[axis][part];
    }
  }
}

Rotation after_step(const Rotation& rotation, const RotationBatch& steps, size_t index) {
  Rotation result{};
  for (size_t axis = 0; axis < 3; ++axis) {
    for (size_t part = 0; part < 3; ++part) {
      for (size_t own = 0; own < 3; ++own) {
        result[axis][part] += steps[axis][own][index] * rotation[own][part];
      }
    }
  }
  return result;
}

/// The first steps from a scanned direction. Their rolls evenly cover one period of the solid's symmetry, while their
/// tilts fill a disc that extends just over half-way to the neighbouring scanned directions.
std::vector<RotationBatch> initial_steps(size_t batches, double symmetry_deg) {
  std::vector<RotationBatch> steps(batches);
  constexpr double max_tilt_spacings = 0.6;
  const size_t count = batches * rotations_per_batch;
  const double spacing_deg = degrees(std::sqrt(4 * pi / RotationScan::directions));
  for (size_t index = 0; index < count; ++index) {
    const auto number = static_cast<double>(index);
    const double tilt_deg = max_tilt_spacings * spacing_deg * std::sqrt(std::fmod(number * std::numbers::sqrt2, 1));
    const double angle = 2 * pi * number / std::numbers::phi;
    set_step(
        steps[index / rotations_per_batch], index % rotations_per_batch,
        {tilt_deg * std::cos(angle), tilt_deg * std::sin(angle), symmetry_deg * number / static_cast<double>(count)});
  }
  return steps;
}

}  // namespace

RotationSearch::RotationSearch(Solid solid)
    : patterns_(solid),
      scan_(patterns_),
      initial_steps_(initial_steps(2, patterns_.symmetry_deg())),
      rough_initial_steps_(initial_steps(1, patterns_.symmetry_deg())),
      rounds_(exact_effort.rounds) {
  // Each batch twists the same set of step directions by different, arbitrary angles, so that some step is likely to
  // follow a ridge in the level. The last step of each batch is zero, which lets a candidate stay where it is.
  std::vector<Vec3> step_directions = fibonacci_sphere(rotations_per_batch - 1);
  step_directions.emplace_back();
  for (int half = 0; half < 2 * exact_effort.rounds; ++half) {
    const int round = half / 2;
    const Axes twist = Axes::of({67.0 * half, 41.0 * half, 29.0 * half});
    for (size_t index = 0; index < rotations_per_batch; ++index) {
      const Vec3 offset_deg = twist.to_world(step_directions[index]) * (first_step_deg * std::pow(step_shrink, round));
      set_step(rounds_[round][half % 2], index, {offset_deg.x, offset_deg.y, offset_deg.z * roll_per_tilt});
    }
  }
  candidates_.reserve(RotationScan::max_hits);
  tried_.reserve(RotationScan::max_hits);
}

void RotationSearch::find_near(const RotationCandidate& candidate) {
  near_.clear();
  for_each_passing(
      static_cast<int>(audio_.frame->sources.size()),
      [&](int index) {
        const Source& source = audio_.frame->sources[index];
        return dot_product(candidate.rotation[1], source.direction) >= patterns_[source.pattern].min_cosine;
      },
      [&](int index) { near_.push_back(index); });
}

float RotationSearch::gathered_energy() const {
  float total = 0;
  for (const SourceSample& sample : std::span(gathered_).first(gathered_count_)) {
    total += square(sample.value);
  }
  return total;
}

void RotationSearch::gather_wide(const RotationCandidate& candidate) {
  const GainPatterns::Pattern& pattern = patterns_[GainPatterns::point];
  GridValues values;
  audio_.frame->wide.project(audio_.wide_signals(), candidate.sample, audio_.position + candidate.sample, values);
  keep_within(grid_, candidate.rotation[1], pattern.min_cosine, values);
  for_each_nonzero(values, [&](int point) {
    const DirectionTile& tile = grid_[point / tile_size];
    const int member = point % tile_size;
    gathered_[gathered_count_++] = {{tile.x[member], tile.y[member], tile.z[member]},
                                    values[point],
                                    pattern.table.data(),
                                    pattern.cells_per_radius};
  });
}

void RotationSearch::gather(const RotationCandidate& candidate, bool both_ends) {
  gathered_count_ = 0;
  if (!audio_.frame->wide.empty()) {
    gather_wide(candidate);
  }
  for (const int index : near_) {
    const Source& source = audio_.frame->sources[index];
    const GainPatterns::Pattern& pattern = patterns_[source.pattern];
    const float value = audio_.signals[index][candidate.sample];
    SourceSample& sample = gathered_[gathered_count_++];
    sample = {source.direction, value, pattern.table.data(), pattern.cells_per_radius};
    if (!source.move) {
      continue;
    }
    const float share = source.move->blend.share_at(audio_.position + candidate.sample);
    if (both_ends) {
      gathered_[gathered_count_++] = {source.move->to, value * share, sample.table, sample.cells_per_radius};
      sample.direction = source.move->from;
      sample.value *= 1 - share;
      continue;
    }
    for (size_t part = 0; part < 3; ++part) {
      sample.direction[part] = source.move->from[part] + share * (source.move->to[part] - source.move->from[part]);
    }
  }
}

void RotationSearch::step(RotationCandidate& candidate, std::span<const RotationBatch> steps) {
  const Rotation start = candidate.rotation;
  std::array<float, rotations_per_batch> sums{};
  candidate.level = 0;
  for (const RotationBatch& batch : steps) {
    sum_after_steps(std::span(gathered_).first(gathered_count_), start, batch, sums);
    if (const float level = peak(sums); level > candidate.level) {
      candidate.level = level;
      candidate.rotation = after_step(start, batch, index_of_peak(sums));
    }
  }
}

/// True if two samples are the same, or lie in the same half of the audio and have nearly equal source values apart
/// from an overall sign. A periodic sound gives such a duplicate in every cycle, which would crowd out other
/// candidates.
bool RotationSearch::are_similar_samples(int one_sample, int other_sample) const {
  if (one_sample == other_sample || audio_.in_second_half(one_sample) != audio_.in_second_half(other_sample)) {
    return one_sample == other_sample;
  }
  float product = 0;
  float total = 0;
  for (int index = 0; index < audio_.signals.channels; ++index) {
    const std::span<const float> signal = audio_.signals[index];
    product += signal[one_sample] * signal[other_sample];
    total += square(signal[one_sample]) + square(signal[other_sample]);
  }
  constexpr float min_similarity = 0.99F;
  return 2 * std::abs(product) > min_similarity * total;
}

void RotationSearch::start_candidates(std::span<const RotationScan::Hit> hits, float threshold, size_t max_candidates,
                                      std::span<const RotationBatch> steps) {
  candidates_.clear();
  tried_.clear();
  int rejections = 0;
  for (const RotationScan::Hit& hit : hits) {
    // The hits are sorted by level, so after a long run that cannot reach the threshold, the rest are unlikely to.
    if (rejections == max_consecutive_rejections) {
      break;
    }
    RotationCandidate candidate = scan_.candidate_of(audio_, hit);
    if (std::ranges::any_of(tried_, [&](const auto& known) {
          return known.first == hit.direction && are_similar_samples(known.second, candidate.sample);
        })) {
      continue;
    }
    tried_.emplace_back(hit.direction, candidate.sample);
    find_near(candidate);
    gather(candidate, false);
    if (candidate.level + scan_error_allowance * std::sqrt(gathered_energy()) > threshold) {
      step(candidate, steps);
      candidates_.push_back(candidate);
      rejections = 0;
    } else {
      ++rejections;
    }
    if (tried_.size() == max_candidates) {
      break;
    }
  }
  active_count_ = candidates_.size();
}

void RotationSearch::prune(float min_level, float within_deg, size_t max_candidates) {
  const auto within = static_cast<float>(radians(within_deg));
  const auto period = static_cast<float>(radians(patterns_.symmetry_deg()));
  const auto is_duplicate = [&, min_cosine = std::cos(within)](const RotationCandidate& one,
                                                               const RotationCandidate& other) {
    return dot_product(one.rotation[1], other.rotation[1]) > min_cosine &&
           std::abs(std::remainder(std::atan2(dot_product(one.rotation[0], other.rotation[2]),
                                              dot_product(one.rotation[0], other.rotation[0])),
                                   period)) < roll_per_tilt * within &&
           are_similar_samples(one.sample, other.sample);
  };
  const auto all = std::span(candidates_).first(active_count_);
  std::ranges::sort(all, std::greater(), &RotationCandidate::level);
  active_count_ = 0;
  for (RotationCandidate& candidate : all) {
    if (active_count_ < max_candidates && candidate.level >= min_level &&
        std::ranges::none_of(all.first(active_count_),
                             [&](const RotationCandidate& better) { return is_duplicate(better, candidate); })) {
      std::swap(all[active_count_++], candidate);
    }
  }
}

std::span<const RotationCandidate> RotationSearch::run(const ScannedAudio& audio, float threshold,
                                                       Precision precision) {
  // The fixed cost of refining a candidate, expressed as a number of sources.
  constexpr size_t overhead_sources = 16;
  audio_ = audio;
  gathered_.resize(std::max(gathered_.size(), 2 * audio.frame->sources.size() + grid_points));
  near_.reserve(audio.frame->sources.size());
  const size_t sources = audio.frame->sources.size() + audio.frame->wide.points_in_use();
  const bool rough = precision == Precision::rough;
  const Effort& effort = rough ? rough_effort : exact_effort;
  size_t max_candidates = std::max(effort.budget / (sources + overhead_sources), effort.min_starting);
  start_candidates(scan_.run(audio, threshold), threshold, max_candidates,
                   rough ? rough_initial_steps_ : initial_steps_);
  auto step_deg = static_cast<float>(first_step_deg);
  for (int round = 0; round < effort.rounds && active_count_ > 0; ++round) {
    max_candidates = std::max(max_candidates / 2, min_active_candidates);
    const float best =
        std::ranges::max(std::span(candidates_).first(active_count_), {}, &RotationCandidate::level).level;
    prune(std::max(best, threshold) * (pruning_margin - effort.max_rise_per_deg * step_deg), step_deg, max_candidates);
    for (RotationCandidate& candidate : std::span(candidates_).first(active_count_)) {
      find_near(candidate);
      if (round >= effort.first_resampled_round && round <= last_resampled_round) {
        scan_.find_best_sample(patterns_, audio, near_, candidate);
      }
      gather(candidate, round >= first_exact_round);
      for (const RotationBatch& steps : rounds_[round]) {
        step(candidate, {&steps, 1});
      }
    }
    step_deg *= static_cast<float>(step_shrink);
  }
  return candidates_;
}

}  // namespace oa
