// The objects of one frame that have an extent, for the worst-case search. Each is a wide source: one signal, and a
// footprint that says how much of the signal comes from each point of the ExtentGrid. The search mixes whole signals
// for only the few wide sources, and turns to the many points of the grid only for single samples.

#pragma once

#include <objectaudio/dsp/simd/nonzero.hpp>
#include <objectaudio/guard/sends.hpp>
#include <objectaudio/guard/worst_case/footprint_kernels.hpp>

namespace oa {

/// A crossfade in which one signal, with a linear gain ramp, passes from one place to another.
struct Blend {
  SampleRange range;
  float first_share = 0;  ///< The weight of the second place at the first sample of `range`.
  float next_share = 0;   ///< The weight of the second place one sample past the end of `range`.
  float gain_ratio = 1;   ///< The signal's total gain at the end of `range`, divided by that at the start.

  /// True if a Blend can describe a total gain that goes from `first_gain` to `next_gain`.
  static bool suits(float first_gain, float next_gain);
  /// The weight of the second place, from 0 to 1, at a sample position.
  float share_at(int64_t position) const;
  bool operator==(const Blend&) const = default;
};

class WideSources {
 public:
  void reset(const HeldScene::HeldFrame& held);
  /// Adds the track and the range of `send`, whose gains to the grid's points ramp from `first` to `next`. If those two
  /// footprints are alike, they make one source, and otherwise one each. Returns false, and adds nothing, if the gains
  /// are too large to be summed.
  bool add(Send send, const GridValues& first, const GridValues& next);

  int size() const { return static_cast<int>(sources_.size()); }
  bool empty() const { return sources_.empty(); }
  /// Each send's `output` is the index of a wide source. The absolute values of each footprint add up to 1.
  const SendList& sends() const { return sends_; }
  const Blend& blend(int source) const { return sources_[source].blend; }
  /// The number of the grid's points from which any sound comes.
  int points_in_use() const;

  /// A source's footprint in the middle of its range.
  GridValues middle_footprint(int source) const;
  /// Sets the value that comes from each point of the grid at one sample. `signals` has a channel for each source, and
  /// `position` is that of its sample `sample`.
  void project(AudioView signals, int sample, int64_t position, GridValues& values) const;
  /// Given a loudspeaker's gain for each point of the grid, returns its gains for the two footprints of a source.
  FootprintPair gains_for(int source, const GridValues& grid_gains) const;

 private:
  struct Source {
    Blend blend;
    size_t first_tile = 0;  ///< The source's entries in `tiles_` start here.
    size_t tile_count = 0;
  };

  void add_source(const Send& send, const GridValues& from, float from_total, const GridValues& to, float to_total);
  FootprintTiles tiles_of(int source) const;

  std::vector<Source> sources_;
  SendList sends_;
  std::vector<FootprintTile> tiles_;   ///< The tiles of the grid that each source touches, source after source.
  std::vector<uint8_t> tile_indices_;  ///< The place in the grid of each of `tiles_`.
  std::array<uint64_t, sizeof(GridValues) / sizeof(float) / nonzero_mask_bits> in_use_{};  ///< A bit for each point.
};

}  // namespace oa
