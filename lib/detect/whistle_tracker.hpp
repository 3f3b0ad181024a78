#pragma once

/// Finds whistles that their first tenth of a second does not give away: faint ones, those that swell slowly, and those
/// under commentary.
///
/// After each block it looks for a chord or a trill in the held spectrum of the last eighth, quarter and half of a
/// second. It then traces the pattern back to its onset with a cumulative sum (Page's test, run backwards), and, if the
/// detector believes it, forward to its end.

#include <optional>
#include <vector>

#include <objectaudio/detect/finding.hpp>
#include <objectaudio/detect/whistle_pattern.hpp>

namespace oa {

class WhistleTracker {
 public:
  explicit WhistleTracker(const Spectrogram& spectrogram);

  /// Call it for each frame in turn. It returns a whistle whose margin of belief is at least `least_margin_db`.
  /// Without that margin, or while it follows a whistle, it only keeps up.
  std::optional<Finding> step(const Spectrogram& spectrogram, int64_t frame, std::optional<double> least_margin_db);

  /// Follows the whistle that `step` has just returned, until it ends.
  void follow();
  bool following() const { return following_; }
  /// How many frames there were up to where the followed whistle was last heard.
  int64_t end_frame() const { return heard_until_block_ * HeldSpectrum::frames_per_block; }

 private:
  /// The pattern's peaks in some blocks.
  struct Level {
    float power = 0;
    std::array<double, 2> prominences_db{};  ///< Over the flanks, the fainter peak's first.
    float masking = 0;                       ///< The mean power ratio of the flanks to the floor.
  };

  Level level_in(const Spectrogram& spectrogram, const BlockRange& blocks);
  int64_t onset_block(const Spectrogram& spectrogram);
  void watch_end(const Spectrogram& spectrogram);

  HeldSpectrum history_;
  std::vector<float> power_;
  WhistlePattern pattern_;
  bool following_ = false;
  float followed_power_ = 0;
  int64_t followed_from_block_ = 0;
  int64_t heard_until_block_ = 0;
};

}  // namespace oa
