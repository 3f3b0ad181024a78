#pragma once

#include <memory>

#include <objectaudio/guard/load_model.hpp>

namespace oa {

/// Chooses a gain for each track, such that no model's load is above the ceiling.
///
/// Gains move in straight lines between knots. Those of a knot would keep the ceiling if they were held from the knot
/// before to the knot after. A load is linear in the gains, so every blend of two knots keeps it too, whatever cancels.
class Limiter {
 public:
  struct Settings {
    float ceiling = 1;  ///< Linear.
    double release_s = 0.1;
  };

  /// Sets the next knot. It holds up to `horizon`, where the one after it will be.
  void decide(const HeldScene& scene, std::span<const std::unique_ptr<LoadModel>> models, int64_t position,
              int64_t horizon, const Settings& settings);

  void drop_before(int64_t position);
  void reset() { knots_.clear(); }

  /// The lowest gain that a slot has in a range between knots.
  float lowest_gain(int slot, SampleRange range) const;
  /// The audio starts at `position`.
  void apply(int slot, int64_t position, MutableAudioView audio) const;

 private:
  struct Knot {
    int64_t position = 0;
    int64_t held_until = 0;  ///< The ramp to the next ends here, where the filters let it see no further.
    float ceiling = 1;
    std::vector<float> gains;

    float gain(int slot) const { return slot < std::ssize(gains) ? gains[slot] : 1; }
  };

  void release(const HeldScene& scene, const Knot* last, double release_s, Knot& knot) const;
  /// It leaves what it has found in `loads_`.
  bool overloads(const HeldScene& scene, LoadModel& model, SampleRange range, float ceiling,
                 std::span<const float> gains);
  /// These say whether they have turned some tracks down, so that all has to be checked again.
  bool satisfy(const HeldScene& scene, LoadModel& model, SampleRange window, float ceiling, int round,
               std::span<float> gains);
  bool relieve(float ceiling, float target, std::span<float> gains);

  RecyclingVector<Knot> knots_;
  std::vector<int64_t> holds_until_;  ///< For each slot.
  std::vector<float> released_;
  std::vector<std::vector<float>> checked_;         ///< The gains that each model last saw.
  std::vector<std::vector<float>> checked_before_;  ///< The same for the knot before.
  std::vector<Load> loads_;
  std::vector<Contribution> contributions_;
  std::vector<int> ranked_;
};

}  // namespace oa
