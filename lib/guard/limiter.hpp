// A look-ahead limiter that works on a scene's tracks: it chooses a gain for each track so that no loudspeaker sample
// (load) predicted by any LoadModel exceeds the ceiling in any of the scene's mixes. The method is our own.
//
// Each gain is piecewise linear between breakpoints. A breakpoint's gains are chosen so that they would be safe if held
// from the previous breakpoint to the next. A loudspeaker's signal is linear in the gains, so any blend of two adjacent
// breakpoints is safe too, even where turning one track down uncovers a peak that it had cancelled.

#pragma once

#include <memory>

#include <objectaudio/guard/load_model.hpp>

namespace oa {

class Limiter {
 public:
  struct Settings {
    static constexpr double min_ceiling_db = -120;
    static constexpr double max_ceiling_db = 60;
    static constexpr double min_release_s = 0.01;
    static constexpr double max_release_s = 10;

    float ceiling = 1;       ///< The highest allowed sample value, where 1 is full scale.
    double release_s = 0.1;  ///< The time constant with which a gain reduction, in decibels, decays.
  };

  /// Adds a breakpoint at `position` and chooses its gains. `horizon` is where the following breakpoint will be.
  void decide(const HeldScene& scene, std::span<const std::unique_ptr<LoadModel>> models, int64_t position,
              int64_t horizon, const Settings& settings);

  void drop_before(int64_t position);
  void reset() { breakpoints_.clear(); }

  /// The lowest gain of a track at any breakpoint within `range` or bordering it. `slot` is the track's index in
  /// `HeldScene::slots()`.
  float lowest_gain(int slot, SampleRange range) const;
  /// Applies the gain of the track in `slot` to `audio`, whose first sample is at `position`.
  void apply(int slot, int64_t position, MutableAudioView audio) const;

 private:
  struct Breakpoint {
    int64_t position = 0;
    /// The end of the range for which these gains were checked, where the ramp to the next breakpoint's gains must
    /// finish. It comes before that breakpoint if filters would need audio that has not arrived.
    int64_t checked_until = 0;
    /// The filters' reach that the check allowed for, or 0 if audio within that reach had not yet arrived.
    int checked_reach = 0;
    float ceiling = 1;
    std::vector<float> gains;  ///< One gain for each track's slot.

    float gain(int slot) const { return slot < std::ssize(gains) ? gains[slot] : 1; }
  };

  /// Sets a new breakpoint's starting gains: those of the `last` breakpoint, after hold and release.
  void release(const HeldScene& scene, const Breakpoint* last, double release_s, Breakpoint& breakpoint) const;
  /// True if the model finds a load above the ceiling, less the safety margin. The loads found are left in `loads_`.
  bool overloads(const HeldScene& scene, LoadModel& model, SampleRange range, float ceiling,
                 std::span<const float> gains);
  /// Lowers `gains` to remove the overloads that one model finds in `window`. Returns true if the models must be
  /// checked again, because some tracks were turned down relative to others.
  bool remove_overloads(const HeldScene& scene, LoadModel& model, SampleRange window, float ceiling, int round,
                        std::span<float> gains);
  /// Lowers the gains of the tracks most responsible for the load described by `contributions_`, so that it falls to
  /// `target`. Returns false if no reduction was needed.
  bool reduce_load(float ceiling, float target, std::span<float> gains);

  RecyclingVector<Breakpoint> breakpoints_;
  std::vector<int64_t> holds_until_;  ///< For each track's slot, the position at which its hold time ends.
  std::vector<float> released_;       ///< The newest breakpoint's gains after release, before any new reduction.
  /// The gains with which each model was last checked for the newest breakpoint.
  std::vector<std::vector<float>> checked_;
  /// The gains with which each model was last checked for the previous breakpoint.
  std::vector<std::vector<float>> checked_before_;
  std::vector<int> mixes_;  ///< The mixes that have to be checked.
  std::vector<Load> loads_;
  std::vector<Contribution> contributions_;
  std::vector<int> ranked_;
};

}  // namespace oa
