#pragma once

#include <array>
#include <string_view>
#include <vector>

#include <objectaudio/locate/calibrate/hum_meter.hpp>
#include <objectaudio/locate/solve/hypothesis.hpp>
#include <objectaudio/locate/tdoa/noise_spectra.hpp>

namespace oa {

enum class Fault : uint8_t { dead, inverted, humming, clipping, hot, misplaced };

constexpr std::string_view name_of(Fault fault) {
  return std::array{"dead", "inverted", "humming", "clipping", "hot", "misplaced"}[static_cast<size_t>(fault)];
}

/// What is done about it, to follow "microphone 3 is dead: ".
constexpr std::string_view treatment_of(Fault fault) {
  return std::array{"it is left out until it comes back. Check its cable and its power.",
                    "its polarity is corrected. Check its wiring.",
                    "it still helps to locate, but is left out of objects. Check its earthing.",
                    "it is left out of the objects that it clips on. Turn its gain down.",
                    "its level is corrected. Turn its gain down to match the others.",
                    "it hears sounds at times that do not fit its place, so events may be lost or wrong. Check the "
                    "order of the channels, and its position in the rig."}[static_cast<size_t>(fault)];
}

/// For the operator. The channel counts from 0.
std::string fault_warning(const Rig& rig, int channel, Fault fault, std::string_view advice);

std::string unfit_rig_warning(const Rig& rig);

/// A sample this large is taken to have been clipped.
inline constexpr float clipping_level = 0.98F;

class FaultObserver {
 public:
  virtual ~FaultObserver() = default;
  /// Once for each fault of each microphone. The channel counts from 0.
  virtual void on_fault(int channel, Fault fault) = 0;
  /// Once, if most of the sounds that several microphones hear clearly fit no place.
  virtual void on_unfit_rig() {}
};

/// Keeps the sensors of a ArrayModel up to date: which work, their gains and their polarities.
class MicrophoneMonitor {
 public:
  MicrophoneMonitor(ArrayModel& array, const AnalysisAudio& audio, const NoiseSpectra& noise_spectra);

  /// Looks at what has been added to the audio.
  void update(FaultObserver& observer);
  /// Learns from a sound whose place is beyond doubt.
  void learn(const Evidence& evidence, const Hypothesis& hypothesis, FaultObserver& observer);
  /// Notes who heard a reported sound clearly, and yet has no part in its place.
  void check_places(const Evidence& evidence, std::span<const Arrival* const> picks, FaultObserver& observer);
  /// Notes whether any place, on the pitch or off it, was found for a sound that is no echo.
  void check_rig(const Evidence& evidence, bool explained, FaultObserver& observer);

 private:
  struct Record {
    unsigned named_faults = 0;
    double level = 0;  ///< Of the background, in nepers above the other microphones'.
    double level_when_deaf = 0;
    double learnt_log_gain = 0;
    double polarity_votes = 0;
    int checks_dead = 0;
    int checks_hot = 0;
    int checks_humming = 0;
    int sounds_missed = 0;
    int misfits = 0;
    double clips = 0;  ///< It fades with time.
    double last_clip_s = -1e9;
  };

  void check_clipping(FaultObserver& observer);
  void check_levels(FaultObserver& observer);
  void check_hum(FaultObserver& observer);
  void learn_gain(int channel, const Evidence& evidence, const Hypothesis& hypothesis);
  void learn_polarities(const Evidence& evidence, const Hypothesis& hypothesis, FaultObserver& observer);
  void name(int channel, Fault fault, FaultObserver& observer);

  ArrayModel& array_;
  const AnalysisAudio& audio_;
  const NoiseSpectra& noise_spectra_;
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
