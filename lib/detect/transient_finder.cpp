#include <utility>

#include <objectaudio/detect/transient_finder.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

constexpr double lowest_octave_hz = 62.5;
constexpr int look_back_frames = 6;
constexpr int look_ahead_frames = 7;
constexpr int peak_wait_frames = TransientFinder::delay_frames - look_ahead_frames;

constexpr double candidate_evidence_db = 10;
constexpr double believed_kick_evidence_db = 15.5;
constexpr double believed_impact_evidence_db = 19;

/// Two frames of a band hold about as many independent values as it has bins. A crowd is far from Gaussian, though,
/// so a wide band is not as steady as that would make it.
float independent_values(const Band& band) { return std::min(1.0F + 0.6F * static_cast<float>(band.size()), 3.0F); }

/// A pip or a trill of a whistle rises and falls too, but in a few bins of its octave.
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
  return strongest > 0.6F * power(octave);
}

}  // namespace

TransientFinder::TransientFinder(const Spectrogram& spectrogram, SoundTypes types, double kick_below_hz)
    : types_(types) {
  for (int octave = 0; octave < octaves; ++octave) {
    const double centre_hz = std::ldexp(lowest_octave_hz, octave);
    bands_[octave] =
        spectrogram.band(octave == 0 ? 0 : centre_hz / std::numbers::sqrt2, centre_hz * std::numbers::sqrt2);
    low_octaves_ += centre_hz < kick_below_hz ? 1 : 0;
  }
}

TransientFinder::Levels TransientFinder::levels_of(std::span<const float> spectrum) const {
  Levels levels{};
  std::ranges::transform(bands_, levels.begin(), [&](const Band& band) { return sum_of(band.of(spectrum)); });
  return levels;
}

TransientFinder::Levels TransientFinder::mean_levels(int64_t first_frame, int frames) const {
  Levels mean{};
  for (int64_t frame = first_frame; frame < first_frame + frames; ++frame) {
    for (int octave = 0; octave < octaves; ++octave) {
      mean[octave] += levels_[frame][octave] / static_cast<float>(frames);
    }
  }
  return mean;
}

TransientFinder::Rise TransientFinder::rise_at(int64_t frame, const Levels& floor) const {
  const Levels before = mean_levels(frame - look_back_frames, look_back_frames - 1);
  const Levels level = mean_levels(frame, 2);
  const Levels after = mean_levels(frame + look_ahead_frames - 2, 3);
  // What stays up is no transient. If most octaves do, one that happens to dip is none either.
  int risen = 0;
  float kept_product = 1;
  for (int octave = 0; octave < octaves; ++octave) {
    if (level[octave] > 3 * std::max(floor[octave], before[octave])) {
      ++risen;
      kept_product *= std::min(after[octave] / level[octave], 1.0F);
    }
  }
  const bool step = risen >= 4 && kept_product > std::pow(0.4F, risen);
  // A tone that starts or stops splashes into the other octaves, up to this far under its own level.
  const float splash =
      0.002F * std::max({before[octaves - 2], before[octaves - 1], after[octaves - 2], after[octaves - 1]});
  Rise rise;
  for (int octave = 0; octave < octaves && !step; ++octave) {
    // What has fallen by 6 dB counts in full, however loud it was.
    const float kept = after[octave] / std::max(level[octave], NoiseFloor::least_power);
    const float lasting = kept < 0.25F ? 0 : after[octave] * std::min(1.0F, square(square(2 * kept)));
    const float ratio =
        level[octave] / std::max({floor[octave], before[octave], lasting, splash, NoiseFloor::least_power});
    if (ratio > 2) {
      rise.ratio[octave] = ratio;
      const float evidence = independent_values(bands_[octave]) * (ratio - 1 - std::log(ratio));
      rise.evidence += evidence;
      rise.low_evidence += octave < low_octaves_ ? evidence : 0;
    }
  }
  return rise;
}

/// Where the clearest octave passes a quarter of its peak, which is when the sound is near the middle of a window.
double TransientFinder::onset_near(int64_t frame, const Rise& rise) const {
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

Finding TransientFinder::describe(const Spectrogram& spectrogram, int64_t frame, const Rise& rise) const {
  const int octave = index_of_largest(rise.ratio);
  const double evidence_db = db_from_power(rise.evidence);
  const double low_evidence_db = db_from_power(rise.low_evidence);
  // A click with no body is no kick, however far it stands out.
  const double kick_margin_db =
      std::min(low_evidence_db - believed_kick_evidence_db, low_evidence_db - evidence_db + 25);
  const bool thump = low_evidence_db > evidence_db - 6;
  const bool kick = contains(types_, SoundType::kick) && (thump || !contains(types_, SoundType::impact));
  return {.type = kick ? SoundType::kick : SoundType::impact,
          .onset_frame = onset_near(frame, rise),
          .strength_db = db_from_power(rise.ratio[octave]),
          .candidate_margin_db = evidence_db - candidate_evidence_db,
          .belief_margin_db = kick ? kick_margin_db : evidence_db - believed_impact_evidence_db,
          .frequency_hz = std::min(std::ldexp(lowest_octave_hz, octave), spectrogram.bins() * spectrogram.bin_hz()),
          .band = bands_[octave]};
}

std::optional<Finding> TransientFinder::step(const Spectrogram& spectrogram, int64_t frame) {
  const Levels floor = levels_of(spectrogram.floor());
  for (int earlier = 1; frame == 0 && earlier < RecentRows::kept; ++earlier) {
    std::ranges::copy(floor, levels_[-earlier].begin());
  }
  std::ranges::copy(levels_of(spectrogram[frame]), levels_[frame].begin());

  const int64_t judged = frame - look_ahead_frames;
  if (const Rise rise = rise_at(judged, floor); rise.evidence > best_.evidence) {
    best_ = rise;
    best_frame_ = judged;
  }
  if (judged < best_frame_ + peak_wait_frames) {
    return std::nullopt;
  }
  const Rise found = std::exchange(best_, {});
  static const double least_evidence = power_from_db(candidate_evidence_db - sensitivity_reach_db);
  if (found.evidence < least_evidence || is_tone(spectrogram, best_frame_, bands_[index_of_largest(found.ratio)])) {
    return std::nullopt;
  }
  return describe(spectrogram, best_frame_, found);
}

}  // namespace oa
