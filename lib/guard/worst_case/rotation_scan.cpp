#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/nonzero.hpp>
#include <objectaudio/guard/worst_case/rotation_scan.hpp>
#include <objectaudio/space/harmonics.hpp>

namespace oa {
namespace {

/// The scan is assumed to find at least this fraction of the level at the best nearby rotation, even where sources
/// cancel. Hits below this fraction of the highest level are therefore dropped.
constexpr float min_scanned_fraction = 0.4F;
/// For speed, the scan omits a point source from any direction for which its gain is no more than this (-24 dB). For a
/// wide source, it is relative to the source's highest gain.
constexpr float min_scanned_gain = 0.06F;

}  // namespace

RotationScan::RotationScan(const GainPatterns& patterns) {
  for (const Vec3 direction : fibonacci_sphere(directions)) {
    const Direction angles = direction_of(direction);
    for (size_t part = 0; part < 3; ++part) {
      fronts_[part][rotations_.size()] = floats_of(direction)[part];
    }
    rotations_.push_back(rotation_of(Axes::of({angles.azimuth_deg, angles.elevation_deg, 0})));
  }
  for (const Vec3 point : grid_directions()) {
    grid_gains_.push_back(gains_for(patterns[GainPatterns::point], floats_of(point)));
  }
  grid_terms_.reserve(grid_points);
}

RotationScan::ScannedGains RotationScan::gains_for(const GainPatterns::Pattern& pattern,
                                                   const Source::Vector& direction) const {
  const auto [x, y, z] = direction;
  std::array<uint8_t, directions> angles{};
  for (size_t row = 0; row < directions; ++row) {
    angles[row] = GainPatterns::angle_index(fronts_[0][row] * x + fronts_[1][row] * y + fronts_[2][row] * z);
  }
  ScannedGains gains{};
  std::ranges::transform(angles, gains.begin(), [&](uint8_t angle) { return pattern.by_angle[angle]; });
  return gains;
}

RotationScan::ScannedGains RotationScan::gains_for(const GridValues& footprint) {
  grid_terms_.clear();
  for_each_nonzero(footprint, [&](int point) { grid_terms_.push_back({grid_gains_[point].data(), footprint[point]}); });
  ScannedGains gains;
  mix_ramps(grid_terms_, Write::replace, gains);
  return gains;
}

void RotationScan::plan(const GainPatterns& patterns, const SourceFrame& frame, int stride, ScanPlan& plan) {
  const size_t signals = frame.sources.size() + frame.wide.size();
  plan.terms.resize(std::max(plan.terms.size(), directions * signals));
  for (size_t row = 0; row < directions; ++row) {
    plan.rows.push_back({plan.terms.data() + row * signals, 0});
  }
  int offset = 0;
  const auto add_signal = [&](ScannedGains gains, float min_gain) {
    for (float& gain : gains) {
      gain = std::abs(gain) > min_gain ? gain : 0;
    }
    for_each_nonzero(gains, [&](int row) { plan.rows[row].first[plan.rows[row].count++] = {offset, gains[row]}; });
    offset += stride;
  };
  for (const Source& source : frame.sources) {
    add_signal(gains_for(patterns[source.pattern], source.direction),
               source.pattern == GainPatterns::point ? min_scanned_gain : 0);
  }
  for (int source = 0; source < frame.wide.size(); ++source) {
    const ScannedGains gains = gains_for(frame.wide.middle_footprint(source));
    add_signal(gains, min_scanned_gain * peak(gains));
  }
}

std::span<const RotationScan::Hit> RotationScan::run(const ScannedAudio& audio, float threshold) {
  hits_ = {};
  std::array<float, directions> levels{};
  float highest = threshold;
  for (int first = 0; first < audio.signals.samples; first += scan_samples) {
    scan_rows(audio.signals.data + first, audio.plan->rows, levels);
    highest = std::max(highest, peak(levels));
    const size_t half = audio.in_second_half(first) ? 1 : 0;
    for (size_t row = 0; row < directions; ++row) {
      if (const auto hits = std::span(hits_).subspan((2 * row + half) * hits_per_half, hits_per_half);
          levels[row] > std::max(hits.back().level, min_scanned_fraction * highest)) {
        size_t place = hits.size() - 1;
        for (; place > 0 && levels[row] > hits[place - 1].level; --place) {
          hits[place] = hits[place - 1];
        }
        hits[place] = {levels[row], first, static_cast<int>(row)};
      }
    }
  }
  const auto weak =
      std::ranges::remove_if(hits_, [&](const Hit& hit) { return hit.level <= min_scanned_fraction * highest; });
  const std::span strong(hits_.begin(), weak.begin());
  std::ranges::sort(strong, std::greater(), &Hit::level);
  return strong;
}

RotationCandidate RotationScan::candidate_of(const ScannedAudio& audio, const Hit& hit) const {
  const int place = index_of_peak_sum(audio.signals.data + hit.first_sample, audio.plan->rows[hit.direction].terms());
  return {hit.level, hit.first_sample + place, rotations_[hit.direction]};
}

void RotationScan::find_best_sample(const GainPatterns& patterns, const ScannedAudio& audio, std::span<const int> near,
                                    RotationCandidate& candidate) {
  const Rotation& rotation = candidate.rotation;
  const auto samples = static_cast<float>(audio.signals.samples);
  ramps_.clear();
  ramps_.reserve(audio.signals.channels);
  const auto add_blend = [&](int signal, float from_gain, float to_gain, const Blend& blend) {
    const float first = std::lerp(from_gain, to_gain, blend.share_at(audio.position));
    const float next = std::lerp(from_gain, to_gain, blend.share_at(audio.position + audio.signals.samples));
    ramps_.push_back({{static_cast<int>(signal * audio.signals.stride), first}, (next - first) / samples});
  };
  for (const int index : near) {
    const Source& source = audio.frame->sources[index];
    const auto gain_from = [&](const Source::Vector& direction) {
      return patterns[source.pattern].at({dot_product(rotation[0], direction), dot_product(rotation[1], direction),
                                          dot_product(rotation[2], direction)});
    };
    if (source.move) {
      add_blend(index, gain_from(source.move->from), gain_from(source.move->to), source.move->blend);
    } else {
      ramps_.push_back({{static_cast<int>(index * audio.signals.stride), gain_from(source.direction)}, 0});
    }
  }
  if (const WideSources& wide = audio.frame->wide; !wide.empty()) {
    const GridValues grid_gains = patterns.grid_gains(rotation);
    for (int source = 0; source < wide.size(); ++source) {
      if (const auto [from, to] = wide.gains_for(source, grid_gains); from != 0 || to != 0) {
        add_blend(static_cast<int>(audio.frame->sources.size()) + source, from, to, wide.blend(source));
      }
    }
  }
  candidate.sample = index_of_ramped_peak(audio.signals.data, audio.signals.samples, ramps_);
}

}  // namespace oa
