#include <utility>

#include <objectaudio/detect/transient_detector.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

constexpr double lowest_octave_hz = 62.5;
constexpr int look_back_frames = 6;
constexpr int look_ahead_frames = 7;
constexpr int peak_wait_frames = TransientDetector::delay_frames - look_ahead_frames;

// Thresholds on the log-likelihood ratio, expressed as 10 log10 of it: for a candidate, and for each type of event.
constexpr double candidate_evidence_db = 10;
constexpr double kick_event_evidence_db = 15.5;
constexpr double impact_event_evidence_db = 19;

/// Empirical limits that trade missed kicks against false candidates. All ratios are of power.
struct TransientTuning {
  float min_rise_ratio = 2;  ///< An octave adds evidence only if it exceeds its background by this ratio.

  // A step in level is rejected. It is a rise by `step_rise_ratio` in at least `step_octaves` octaves, after which
  // their geometric mean keeps more than `step_remaining_ratio` of its power.
  float step_rise_ratio = 3;
  int step_octaves = 4;
  float step_remaining_ratio = 0.4F;

  /// An octave that falls under this fraction of its peak (-6 dB) has decayed, however loud it still is.
  float decayed_ratio = 0.25F;
  /// A tone that starts or stops splatters up to this fraction of its power (-27 dB) into the other octaves.
  float splatter_ratio = 0.002F;
  float tone_fraction = 0.6F;  ///< An octave with more than this fraction of its power in five bins holds a tone.

  /// A sound is a thump if the low octaves' evidence is within this many dB of the total.
  double thump_within_db = 6;
  /// A kick is an event only if the low octaves' evidence is within this many dB of the total.
  double kick_within_db = 25;
};
constexpr TransientTuning transient_tuning;

/// The least evidence that makes a candidate, at the highest sensitivity.
double min_candidate_evidence() {
  static const double evidence = power_from_db(candidate_evidence_db - candidate_threshold_range_db);
  return evidence;
}

/// The effective number of independent values in a band's mean power over two frames. In Gaussian noise it would be
/// about the number of bins. Crowd noise is far from Gaussian, so the number grows more slowly and is capped.
float independent_values(const Band& band) {
  constexpr float values_per_bin = 0.6F;
  constexpr float max_values = 3.0F;
  return std::min(1.0F + values_per_bin * static_cast<float>(band.size()), max_values);
}

/// True if a few adjacent bins hold most of an octave's power. A short blast or a trill of a whistle rises and falls
/// like a transient, but is narrowband.
bool is_tone(const Spectrogram& spectrogram, int64_t frame, const Band& octave) {
  constexpr int tone_bins = 5;
  if (octave.size() < 5 * tone_bins) {
    return false;
  }
  const auto power = [&](const Band& band) {
    return sum_of(band.of(spectrogram[frame])) + sum_of(band.of(spectrogram[frame + 1]));
  };
  float strongest = 0;
  for (int first = octave.first - 2; first + tone_bins <= std::min(octave.end + 2, spectrogram.bins()); ++first) {
    strongest = std::max(strongest, power({first, first + tone_bins}));
  }
  return strongest > transient_tuning.tone_fraction * power(octave);
}

}  // namespace

TransientDetector::TransientDetector(const Spectrogram& spectrogram, SoundTypes types, double kick_below_hz)
    : types_(types) {
  for (int octave = 0; octave < octaves; ++octave) {
    const double centre_hz = std::ldexp(lowest_octave_hz, octave);
    bands_[octave] =
        spectrogram.band(octave == 0 ? 0 : centre_hz / std::numbers::sqrt2, centre_hz * std::numbers::sqrt2);
    low_octaves_ += centre_hz < kick_below_hz ? 1 : 0;
  }
}

TransientDetector::Levels TransientDetector::levels_of(std::span<const float> spectrum) const {
  Levels levels{};
  std::ranges::transform(bands_, levels.begin(), [&](const Band& band) { return sum_of(band.of(spectrum)); });
  return levels;
}

TransientDetector::Levels TransientDetector::mean_levels(int64_t first_frame, int frames) const {
  const float share = 1 / static_cast<float>(frames);
  Levels mean{};
  for (int64_t frame = first_frame; frame < first_frame + frames; ++frame) {
    for (int octave = 0; octave < octaves; ++octave) {
      mean[octave] += levels_[frame][octave] * share;
    }
  }
  return mean;
}

/// May return no rise at all for one that is too weak to be a candidate, or weaker than `best_`.
TransientDetector::Rise TransientDetector::rise_at(int64_t frame) const {
  const Levels before = mean_levels(frame - look_back_frames, look_back_frames - 1);
  const Levels level = mean_levels(frame, 2);
  // The rest can only lower an octave's ratio and the evidence, so it is skipped if even this bound is of no use.
  float most_evidence = 0;
  for (int octave = 0; octave < octaves; ++octave) {
    const float background = std::max({floor_[octave], before[octave], NoiseFloor::min_power});
    if (level[octave] > transient_tuning.min_rise_ratio * background) {
      most_evidence += independent_values(bands_[octave]) * (level[octave] / background - 1);
    }
  }
  if (most_evidence < std::max<double>(best_.evidence, min_candidate_evidence())) {
    return {};
  }
  const Levels after = mean_levels(frame + look_ahead_frames - 2, 3);
  // A level that stays up is a step, not a transient. If most octaves step up, the whole rise is rejected, even if one
  // octave happens to dip afterwards.
  int risen = 0;
  float remaining_product = 1;
  for (int octave = 0; octave < octaves; ++octave) {
    if (level[octave] > transient_tuning.step_rise_ratio * std::max(floor_[octave], before[octave])) {
      ++risen;
      remaining_product *= std::min(after[octave] / level[octave], 1.0F);
    }
  }
  const bool step = risen >= transient_tuning.step_octaves &&
                    remaining_product > std::pow(transient_tuning.step_remaining_ratio, risen);
  // The splatter of a whistle in the top two octaves counts as background in every octave.
  const float splatter = transient_tuning.splatter_ratio *
                         std::max({before[octaves - 2], before[octaves - 1], after[octaves - 2], after[octaves - 1]});
  Rise rise;
  for (int octave = 0; octave < octaves && !step; ++octave) {
    // Power that remains after the rise counts as background, unless the octave has decayed.
    const float remaining = after[octave] / std::max(level[octave], NoiseFloor::min_power);
    const float lasting =
        remaining < transient_tuning.decayed_ratio ? 0 : after[octave] * std::min(1.0F, square(square(2 * remaining)));
    const float ratio =
        level[octave] / std::max({floor_[octave], before[octave], lasting, splatter, NoiseFloor::min_power});
    if (ratio > transient_tuning.min_rise_ratio) {
      rise.ratio[octave] = ratio;
      const float evidence = independent_values(bands_[octave]) * (ratio - 1 - std::log(ratio));
      rise.evidence += evidence;
      rise.low_evidence += octave < low_octaves_ ? evidence : 0;
    }
  }
  return rise;
}

/// The onset, in fractional frames: where the octave that rose most passes a quarter of its peak power. At that moment
/// the sound's start is near the centre of the analysis window.
double TransientDetector::onset_near(int64_t frame, const Rise& rise) const {
  const int octave = index_of_largest(rise.ratio);
  const auto level = [&](int64_t at) { return std::sqrt(levels_[at][octave]); };
  const float threshold = 0.5F * std::max({level(frame), level(frame + 1), level(frame + 2)});
  int64_t first = frame - 1;
  while (level(first) < threshold) {
    ++first;
  }
  const double step = level(first) - level(first - 1);
  return static_cast<double>(first) - (step > 0 ? std::min(1.0, (level(first) - threshold) / step) : 0) + 0.25;
}

Detection TransientDetector::classify(const Spectrogram& spectrogram, int64_t frame, const Rise& rise) const {
  const int octave = index_of_largest(rise.ratio);
  const double evidence_db = db_from_power(rise.evidence);
  const double low_evidence_db = db_from_power(rise.low_evidence);
  // A click without low-frequency energy is not a kick, however strong it is.
  const double kick_margin_db = std::min(low_evidence_db - kick_event_evidence_db,
                                         low_evidence_db - evidence_db + transient_tuning.kick_within_db);
  const bool thump = low_evidence_db > evidence_db - transient_tuning.thump_within_db;
  const bool kick = contains(types_, SoundType::kick) && (thump || !contains(types_, SoundType::impact));
  return {.type = kick ? SoundType::kick : SoundType::impact,
          .onset_frame = onset_near(frame, rise),
          .strength_db = db_from_power(rise.ratio[octave]),
          .candidate_margin_db = evidence_db - candidate_evidence_db,
          .event_margin_db = kick ? kick_margin_db : evidence_db - impact_event_evidence_db,
          .frequency_hz = std::min(std::ldexp(lowest_octave_hz, octave), spectrogram.bins() * spectrogram.bin_hz()),
          .band = bands_[octave]};
}

std::optional<Detection> TransientDetector::step(const Spectrogram& spectrogram, int64_t frame) {
  if (std::exchange(floor_updates_, spectrogram.floor_updates()) != spectrogram.floor_updates()) {
    floor_ = levels_of(spectrogram.floor());
  }
  for (int earlier = 1; frame == 0 && earlier < RecentRows::kept; ++earlier) {
    std::ranges::copy(floor_, levels_[-earlier].begin());
  }
  std::ranges::copy(levels_of(spectrogram[frame]), levels_[frame].begin());

  const int64_t judged = frame - look_ahead_frames;
  if (const Rise rise = rise_at(judged); rise.evidence > best_.evidence) {
    best_ = rise;
    best_frame_ = judged;
  }
  if (judged < best_frame_ + peak_wait_frames) {
    return std::nullopt;
  }
  const Rise found = std::exchange(best_, {});
  if (found.evidence < min_candidate_evidence() ||
      is_tone(spectrogram, best_frame_, bands_[index_of_largest(found.ratio)])) {
    return std::nullopt;
  }
  return classify(spectrogram, best_frame_, found);
}

}  // namespace oa
