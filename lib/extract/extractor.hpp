#pragma once

#include <optional>
#include <vector>

#include <objectaudio/extract/sound_object.hpp>

namespace oa {

/// What an operator may change at any time.
struct ExtractorControls {
  bool enhance = false;
  LocatorControls locator;
};

class ExtractorObserver : public FrameSink, public LocatorReports {};

/// Turns microphones and a detector's candidates into a scene: an object and an event for each sound on the pitch, at
/// the place and the time where it was made. Frames start where the audio does, and do not depend on how it is cut.
class Extractor : private LocatorObserver {
 public:
  /// `start` is the position of the first sample. Throws SettingsError if the rig is too large.
  Extractor(const Rig& rig, int rate_hz, int64_t start, const LocatorSettings& settings = {});

  /// From the first sample of a frame going in to that frame coming out.
  static double latency_s(const Rig& rig);

  /// Before the audio that it was found in, or with it.
  void add_candidate(const Candidate& candidate) { locator_.add_candidate(candidate); }
  void set_marks(std::span<const Mark> marks) { locator_.set_marks(marks); }
  void process(AudioView audio, const ExtractorControls& controls, ExtractorObserver& observer);
  /// Gives the rest, so that the frames add up to exactly the input's length.
  void finish(const ExtractorControls& controls, ExtractorObserver& observer);

  /// What has been learnt of the rig. This allocates.
  Survey survey() const { return locator_.survey(); }

 private:
  void on_sound(const LocatedSound& sound) override;
  void on_air(const Air& air) override { observer_->on_air(air); }
  void on_fault(int channel, Fault fault) override { observer_->on_fault(channel, fault); }
  void on_unfit_rig() override { observer_->on_unfit_rig(); }
  void on_other_datum(double ground_m) override { observer_->on_other_datum(ground_m); }
  void on_decision(const Decision& decision) override { observer_->on_decision(decision); }

  void give_frame(int samples, bool last, const ExtractorControls& controls);

  Locator locator_;
  ObjectWorkshop workshop_;
  std::optional<Viewpoint> viewpoint_;
  int frame_samples_;
  int64_t latency_samples_;
  AudioBuffer gathered_;
  int gathered_samples_ = 0;
  std::vector<SoundObject> objects_;
  Frame frame_;
  int64_t next_frame_;
  uint64_t last_id_ = 0;
  ExtractorObserver* observer_ = nullptr;  ///< Of the call that is running.
};

}  // namespace oa
