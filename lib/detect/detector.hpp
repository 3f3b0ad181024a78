// Detects on-pitch sounds (kicks, impacts, whistles and shouts) in each channel independently. The task is that of
// Oldfield, Shirley and Spille, but the detection methods are our own: see docs/detecting.md.
//
// Each channel has one spectrogram, which `TransientDetector` reads for kicks and impacts, and `SustainedDetector` for
// whistles and shouts. Their detections become candidates for the locator, and those with a confidence of 0.5 or more
// also become events. `WhistleTracker` integrates for longer to find faint whistles, and gives events only.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <objectaudio/detect/candidate.hpp>
#include <objectaudio/detect/decimated_audio.hpp>
#include <objectaudio/detect/detection.hpp>
#include <objectaudio/scene/event.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

struct DetectorSettings {
  Sport sport = Sport::football;
  std::optional<SoundTypes> types;  ///< The types to detect. If unset, the sport's preset chooses them.
  std::optional<Rig> rig;           ///< Only each microphone's `off` and `sensitivity` are used.
};

/// Settings that an operator may change while the stream runs.
struct DetectorControls {
  double sensitivity = 0.5;  ///< From 0 to 1. A higher value detects more sounds, and more false ones.
  bool inhibit = false;      ///< Suppresses every sound that begins, or would be detected, while this is set.
  /// While a crowd is more than this far above its usual level, the detector gives candidates but no events. 0 disables
  /// the gate.
  double cheer_gate_db = 12;
};

/// A sound that the detector noticed, and then did not report in full.
struct Rejection {
  enum class Reason : uint8_t {
    below_threshold,  ///< It is too weak to be a candidate at this sensitivity.
    inhibited,        ///< It began while `DetectorControls::inhibit` was set.
    echo,             ///< It is a faint whistle just after another, so it is taken for that whistle's echo.
    cheer_gate,       ///< It is a candidate, but the crowd is too loud for one microphone to make it an event.
  };

  Reason reason = Reason::below_threshold;
  SoundType type = SoundType::kick;
  int channel = 0;  ///< The channel's index, counted from 0.
  double time_s = 0;
  double strength_db = 0;  ///< Its level above the background.
};

class DetectorObserver {
 public:
  virtual ~DetectorObserver() = default;
  virtual void on_candidate(const Candidate& candidate) = 0;
  /// Called twice for each sound that one microphone is enough to confirm: at its start, and then with its duration.
  virtual void on_event(const Event& event) = 0;
  /// Says why a sound was not reported in full. It serves only logging, so an observer may ignore it.
  virtual void on_rejection(const Rejection& /*rejection*/) {}
};

/// The results, and the sample at which each is reported, do not depend on how the input is divided into blocks.
class Detector {
 public:
  /// `start` is the position of the first sample. Throws SettingsError if the rig does not fit the channels.
  Detector(const DetectorSettings& settings, int rate_hz, int channels, int64_t start);
  Detector(const Detector&) = delete;
  Detector& operator=(const Detector&) = delete;
  ~Detector();

  void process(AudioView audio, const DetectorControls& controls, DetectorObserver& observer);
  /// Analyses the remaining frames at the end of the stream, and ends the events that are still open.
  void finish(const DetectorControls& controls, DetectorObserver& observer);

 private:
  struct Channel;

  void add_frame();
  void analyse_frame(int64_t frame, const DetectorControls& controls, DetectorObserver& observer);
  void report(Channel& channel, const Detection& detection, const DetectorControls& controls,
              DetectorObserver& observer);
  Rejection rejection(Rejection::Reason reason, const Channel& channel, const Detection& detection) const;
  void track_whistle(Channel& channel, int64_t frame, const DetectorControls& controls, DetectorObserver& observer);
  void detect_ends(Channel& channel, bool end_of_stream, DetectorObserver& observer) const;
  int hop() const { return spectrum_.size() / 2; }
  /// The stream position, in input samples, of the centre of a spectrogram frame.
  int64_t position_of(double frame) const;
  /// The stream position that the input must reach before the next frame can be computed.
  int64_t next_frame_due() const;

  SportPreset preset_;
  DecimatedAudio audio_;
  PowerSpectrum spectrum_;
  std::vector<Channel> channels_;
  int64_t frames_ = 0;
  int64_t analysed_frames_ = 0;
  int64_t inhibited_until_ = -1;
  uint64_t last_id_ = 0;
};

}  // namespace oa
