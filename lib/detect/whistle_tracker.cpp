#include <objectaudio/detect/decay_watch.hpp>
#include <objectaudio/detect/whistle_tracker.hpp>

namespace oa {
namespace {

/// Chosen on the tuning part of tests/bench/whistles.py. A block is about 43 ms.
struct TrackerTuning {
  /// For a pip, a usual blast and a long faint one. The floor takes a tone in after 0.7 s, so longer is of no use.
  std::array<int, 3> window_blocks{3, 6, 12};

  /// Going back, each pair of blocks counts for the whistle by how far its prominence is above this, or else against
  /// it.
  double onset_prominence_db = 3;
  /// For a loud whistle that threshold is this share of its prominence in dB, so that an earlier one's echo is left
  /// out.
  double onset_share = 0.2;
  /// The chambers sound together, so the fainter tone has most of the say. The other may have been a fan's.
  double fainter_tone_weight = 0.75;
  /// A loud harmonic of the commentary that crosses the tones counts for no more than this.
  double most_per_block_db = 1;
  /// Where the flanks are this many times the floor, something would hide the whistle, and the block counts little.
  float masked_ratio = 10;
  double masked_block_db = -0.3;
  /// A whistle that swells is hardly there at first, so an earlier block whose sum is this near the best is its onset.
  double swell_db = 1.5;
  /// The search ends when the sum has fallen this far under its best.
  double give_up_db = 3;

  /// A whistle goes on while a peak's prominence is above this, and its power above this share of its mean.
  double lasting_prominence_db = 4;
  float lasting_share = 0.25F;
  float mean_smoothing = 0.2F;  ///< The newest block's share in that mean.
  int patience_blocks = 6;      ///< Longer than a syllable.
};
constexpr TrackerTuning tracker_tuning;

}  // namespace

WhistleTracker::WhistleTracker(const Spectrogram& spectrogram)
    : history_(spectrogram.bins()), power_(spectrogram.bins()) {}

std::optional<Finding> WhistleTracker::step(const Spectrogram& spectrogram, int64_t frame,
                                            std::optional<double> least_margin_db) {
  if (!history_.add(spectrogram, frame)) {
    return std::nullopt;
  }
  if (following_) {
    watch_end(spectrogram);
    return std::nullopt;
  }
  if (!least_margin_db) {
    return std::nullopt;
  }
  std::optional<WhistlePattern> best;
  for (const int blocks : tracker_tuning.window_blocks) {
    // A longer window changes more slowly, so it is searched less often.
    if (blocks <= history_.count() && history_.count() % (blocks / tracker_tuning.window_blocks.front()) == 0) {
      const HeldSound sound{spectrogram, history_, history_.last(blocks), power_,
                            *least_margin_db / margin_db_per_log_odds};
      history_.measure(sound.blocks, power_);
      best = likelier(best, likelier(find_chord(sound), find_trill(sound)));
    }
  }
  if (!best) {
    return std::nullopt;
  }
  pattern_ = *best;
  return Finding{.type = SoundType::whistle,
                 .onset_frame = static_cast<double>(onset_block(spectrogram) * HeldSpectrum::frames_per_block - 1),
                 .strength_db = pattern_.prominence_db,
                 .belief_margin_db = pattern_.log_odds * margin_db_per_log_odds,
                 .frequency_hz = pattern_.bins[0] * spectrogram.bin_hz(),
                 .band = pattern_.shape.top(pattern_.bins[0])};
}

void WhistleTracker::follow() {
  following_ = true;
  followed_power_ = 0;
  followed_from_block_ = heard_until_block_ = history_.count();
}

WhistleTracker::Level WhistleTracker::level_in(const Spectrogram& spectrogram, const BlockRange& blocks) {
  history_.measure(blocks, power_);
  Level level;
  for (size_t index = 0; index < pattern_.bins.size(); ++index) {
    const int bin = pattern_.bins[index];
    const float power = pattern_.shape.power(power_, bin);
    const float flanks = pattern_.shape.flanks(power_, bin).between();
    level.prominences_db[index] = db_from_power(power / flanks);
    level.power += power;
    level.masking += flanks / pattern_.shape.power(spectrogram.floor(), bin) / static_cast<float>(pattern_.bins.size());
  }
  std::ranges::sort(level.prominences_db);
  return level;
}

int64_t WhistleTracker::onset_block(const Spectrogram& spectrogram) {
  const TrackerTuning& tuning = tracker_tuning;
  const double threshold_db = std::max(tuning.onset_prominence_db, tuning.onset_share * pattern_.prominence_db);
  const int64_t oldest = history_.last(RecentRows::kept).first;
  int64_t onset = history_.last(tuning.window_blocks.front()).first;
  double sum_db = 0;
  double best_db = 0;
  for (int64_t block = onset - 1; block >= oldest && sum_db > best_db - tuning.give_up_db; --block) {
    const Level level = level_in(spectrogram, {block, block + 2});
    const double prominence_db =
        std::lerp(level.prominences_db.back(), level.prominences_db.front(), tuning.fainter_tone_weight);
    const double evidence_db = level.masking > tuning.masked_ratio
                                   ? tuning.masked_block_db
                                   : std::min(prominence_db - threshold_db, tuning.most_per_block_db);
    sum_db += evidence_db;
    best_db = std::max(best_db, sum_db);
    if (evidence_db > 0 && sum_db >= best_db - tuning.swell_db) {
      onset = block;
    }
  }
  return onset;
}

void WhistleTracker::watch_end(const Spectrogram& spectrogram) {
  const TrackerTuning& tuning = tracker_tuning;
  const Level level = level_in(spectrogram, history_.last(tuning.window_blocks.front()));
  if (level.prominences_db.back() > tuning.lasting_prominence_db &&
      level.power > tuning.lasting_share * followed_power_) {
    heard_until_block_ = history_.count();
    followed_power_ += (followed_power_ > 0 ? tuning.mean_smoothing : 1) * (level.power - followed_power_);
  }
  const auto frames = static_cast<double>((history_.count() - followed_from_block_) * HeldSpectrum::frames_per_block);
  following_ = history_.count() - heard_until_block_ < tuning.patience_blocks &&
               frames * spectrogram.frame_s() < DecayWatch::longest_s;
}

}  // namespace oa
