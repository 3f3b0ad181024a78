#pragma once

#include <vector>

#include <objectaudio/locate/calibrate/channel_calibration.hpp>
#include <objectaudio/locate/calibrate/hum_meter.hpp>
#include <objectaudio/locate/tdoa/noise_spectra.hpp>

namespace oa {

/// Watches the microphones' health, names their faults, and keeps an `ArrayModel` up to date with which of them work.
class MicrophoneMonitor {
 public:
  MicrophoneMonitor(ArrayModel& array, const AnalysisAudio& audio, const NoiseSpectra& noise_spectra,
                    ChannelCalibration& channels);

  /// Looks at what has been added to the audio.
  void update(FaultObserver& observer);
  /// Notes who should have heard a sound whose place is beyond doubt, and did not.
  void check_hearing(const Evidence& evidence, const Hypothesis& hypothesis);
  /// Notes who heard a reported sound clearly, and yet has no part in its place.
  void check_places(const Evidence& evidence, const Hypothesis& hypothesis, FaultObserver& observer);
  /// Notes whether the clear arrivals of a sound that is no echo fit its place, on the pitch or off it. `found` is null
  /// if it has none.
  void check_rig(const Evidence& evidence, const Hypothesis* found, FaultObserver& observer);

 private:
  struct Record {
    unsigned named_faults = 0;
    double level = 0;  ///< Of the background, in nepers above the other microphones'.
    double level_when_deaf = 0;
    int checks_dead = 0;
    int checks_hot = 0;
    int checks_humming = 0;
    int sounds_missed = 0;
    int misfits = 0;
    double clips = 0;  ///< A count that fades with time.
    double last_clip_s = -1e9;
  };

  double background_level(NoiseSpectra::Kind kind, int channel) const;
  /// The level of most microphones' backgrounds. Nothing if there is none to compare with.
  std::optional<double> usual_level();
  void check_clipping(FaultObserver& observer);
  void check_levels(FaultObserver& observer);
  void check_hum(FaultObserver& observer);
  void name(int channel, Fault fault, FaultObserver& observer);

  ArrayModel& array_;
  const AnalysisAudio& audio_;
  const NoiseSpectra& noise_spectra_;
  ChannelCalibration& channels_;
  HumMeter hum_;
  std::vector<Record> records_;
  std::vector<double> scratch_;
  int64_t checked_until_;
  int64_t next_check_;
  int64_t sounds_explained_ = 0;
  int64_t sounds_unexplained_ = 0;
  bool rig_named_ = false;
};

}  // namespace oa
