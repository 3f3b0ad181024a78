// Turns the microphones' audio and the detector's candidates into a scene. The locator positions each sound on the
// pitch, and each located sound becomes an audio object and an event, at the position and the time at which it was
// made. The rest of what the microphones hear can become the crowd.
#pragma once

#include <list>
#include <memory>
#include <optional>
#include <vector>

#include <objectaudio/extract/ambience.hpp>
#include <objectaudio/extract/ambience/crowd_ambience.hpp>
#include <objectaudio/extract/sound_object.hpp>

namespace oa {

/// Settings that an operator may change while the stream runs.
struct ExtractorControls {
  bool enhance = false;
  LocatorControls locator;
};

class ExtractorObserver : public FrameSink, public ArrayObserver {
 public:
  /// Called once for each candidate, with the locator's verdict on it.
  virtual void on_decision(const Decision& /*decision*/) {}
};

/// The first frame starts at the first input sample. The output does not depend on how the input is divided into
/// blocks.
class Extractor : private SoundObserver {
 public:
  /// `start` is the position of the first sample. Throws SettingsError if the rig is too large.
  Extractor(const Rig& rig, int rate_hz, int64_t start, const LocatorSettings& settings = {},
            Ambience ambience = Ambience::none);

  /// The time from the input of a frame's first sample to the output of that frame.
  static double latency_s(const Rig& rig);

  /// Takes over what was learnt before a break in the stream, as `Locator::inherit` does.
  void inherit(const Extractor& earlier) { stages_.back().locator.inherit(earlier.stages_.back().locator); }

  /// True if `set_rig` can take this rig: it has the same number of microphones, and needs nearly the same latency.
  bool can_change_to(const Rig& rig) const;
  /// Changes to another rig without a break in the scene. A second locator and a second crowd start beside the present
  /// ones, and take over once they have settled, after `handover_s`. The marks must be set again.
  void set_rig(const Rig& rig);
  static constexpr double handover_s = 2;

  /// Add each candidate no later than the block of audio in which it was detected.
  void add_candidate(const Candidate& candidate);
  void set_marks(std::span<const Mark> marks) { stages_.back().locator.set_marks(marks); }
  void process(AudioView audio, const ExtractorControls& controls, ExtractorObserver& observer);
  /// Outputs the remaining frames at the end of the stream, so that all frames add up to exactly the input's length.
  void finish(const ExtractorControls& controls, ExtractorObserver& observer);

  /// The locator's current self-calibration of the rig. This call allocates.
  Survey survey() const { return stages_.back().locator.survey(); }

 private:
  /// All that depends on the rig. There is one stage, except for some seconds after a change of rig.
  struct Stage {
    Stage(const Rig& rig, int rate_hz, int64_t start, const LocatorSettings& settings, Ambience ambience,
          int frame_samples);

    bool covers(int64_t position) const { return position >= from && position < until; }

    Locator locator;
    ObjectContext context;
    std::optional<Viewpoint> viewpoint;
    std::vector<SoundObject> objects;
    std::unique_ptr<CrowdAmbience> crowd;  ///< Null with `Ambience::none`.
    /// The stream positions between which the scene's crowd and new objects come from this stage.
    int64_t from = INT64_MIN;
    int64_t until = INT64_MAX;
  };

  struct Unheeded : ArrayObserver {
    void on_air(const Air& /*air*/) override {}
    void on_fault(int /*channel*/, Fault /*fault*/) override {}
  };

  /// Notes that this stage's locator is about to run, and returns its observers. Only the newest stage reports on the
  /// array, since the others' reports are about a rig that has gone.
  LocatorObservers begin_locating(Stage& stage);
  void on_sound(const LocatedSound& sound) override;
  void on_decision(const Decision& decision) override;

  int64_t located_until() const { return stages_.back().locator.audio().full().end(); }
  void locate(AudioView audio, const LocatorControls& controls);
  void add_crowd(bool last);
  void output_frame(int samples, bool last, const ExtractorControls& controls);

  int rate_hz_;
  LocatorSettings settings_;
  Ambience ambience_;
  int frame_samples_;
  std::list<Stage> stages_;    ///< Oldest first.
  Stage* locating_ = nullptr;  ///< The stage whose locator is running.
  int64_t latency_samples_;
  AudioBuffer partial_frame_;
  int partial_samples_ = 0;
  AudioBuffer crossfaded_crowd_;
  Frame frame_;
  int64_t next_frame_;
  uint64_t last_id_ = 0;
  /// The observer that was passed to the running call of `process` or `finish`.
  ExtractorObserver* observer_ = nullptr;
  Unheeded unheeded_;
};

}  // namespace oa
