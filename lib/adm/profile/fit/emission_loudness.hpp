// Measures the integrated loudness (ITU-R BS.1770) that the emission profile demands for each content and programme.
// It measures the fitted channels, rendered to 4+5+0 as the EBU's ADM Toolbox renders them for this purpose.
#pragma once

#include <deque>

#include <objectaudio/adm/profile/fit/slot_plan.hpp>
#include <objectaudio/level/loudness_meter.hpp>
#include <objectaudio/render/core/scene_mixer.hpp>

namespace oa {

class EmissionLoudness {
 public:
  EmissionLoudness(int rate_hz, double headroom_db);

  /// Measures the channels that ProfileFitter has just returned.
  void process(const SlotPlan& plan, AudioView channels);

  /// Both are in LUFS. What is silent, or too short to measure, has the loudness of BS.1770's absolute gate.
  double of_stem(size_t stem) const;
  double of_mix(const SlotPlan& plan, MixKey mix) const;

 private:
  struct Stem {
    SceneMixer mixer;
    LoudnessMeter meter;
    Frame frame;  ///< It has a track for each of the stem's slots.
    AudioBuffer rendered;
    double energy = 0;  ///< That of `rendered`.
  };

  /// A mix's gains are final only at the end, so it is measured with those found so far, and then corrected.
  struct Mix {
    LoudnessMeter meter;
    std::vector<double> stem_energies;
    double energy_as_measured = 0;
  };

  void render(const SlotPlan& plan, size_t index, AudioView channels);

  int rate_hz_;
  double headroom_gain_;
  std::vector<LoudnessRole> roles_;
  std::shared_ptr<GainCalculator> gains_;
  std::deque<Stem> stems_;
  std::map<MixKey, Mix> mixes_;
  AudioBuffer sum_;
};

}  // namespace oa
