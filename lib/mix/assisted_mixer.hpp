// The audio engine of the poimix element. It mixes a rig's microphones with gains that follow a point of interest on
// the pitch: the assisted mixing of Cengarle (2012, PhD thesis, section 4.1). See docs/mixing.md.
//
// The audio passes through a look-ahead delay, a ChannelAligner and a PowerMixer. The observer supplies the gains,
// normally from Faders. The look-ahead is our own addition: it gives a Locator time to place each sound, so that the
// faders are up before the sound is mixed.

#pragma once

#include <memory>

#include <objectaudio/dsp/audio_fifo.hpp>
#include <objectaudio/locate/locator.hpp>
#include <objectaudio/mix/channel_aligner.hpp>
#include <objectaudio/mix/cue_list.hpp>
#include <objectaudio/mix/power_mixer.hpp>

namespace oa {

/// Supplies an AssistedMixer's gains, and receives its output and its locator's reports.
class MixObserver : public SoundObserver, public ArrayObserver {
 public:
  /// Called before each step. Returns the squared gains for `time_s`, with one row of microphones for each output.
  virtual std::span<const float> powers_for(double time_s) = 0;
  /// Receives a block of the mix, and the same block of the microphones before alignment and trim. `position` is the
  /// block's first sample.
  virtual void on_mix(MutableAudioView mix, AudioView microphones, int64_t position) = 0;
};

/// The mixer. Its output does not depend on how the input is divided into buffers.
class AssistedMixer : private SoundObserver {
 public:
  static constexpr double step_s = 0.01;  ///< The interval between updates of the gains.

  /// `start` is the stream position, in samples, of the first input sample. `outputs` is the mix's channel count.
  AssistedMixer(Rig rig, int rate_hz, int64_t start, int outputs, double look_ahead_s);

  /// The look-ahead that is needed to locate a sound and raise its faders before the sound is mixed. Throws
  /// SettingsError if the rig is too large.
  static double look_ahead_s(const Rig& rig);
  /// The mixer's latency: the larger of the look-ahead and the rig's longest channel delay, with that delay rounded up
  /// to whole steps.
  static double latency_s(const Rig& rig, double look_ahead_s);
  static int step_samples(int rate_hz) { return static_cast<int>(step_s * rate_hz); }
  int64_t delay_samples() const { return delay_samples_; }

  /// Goes on with another rig that has the same number of microphones, without a break in the mix. The latency stays,
  /// so if it is shorter than a channel's delay, the whole mix is late by the difference. A running locator starts
  /// afresh.
  void set_rig(Rig rig);

  /// Starts the locator at the next input sample. Does nothing if the locator is already running.
  void begin_locating();
  /// Takes over what another mixer's locator learnt before a break in the stream, as `Locator::inherit` does. It does
  /// nothing unless both mixers are locating.
  void inherit(const AssistedMixer& earlier);
  void add_candidate(const Candidate& candidate);
  /// Sets the controls for all of the locator's later decisions.
  void set_locator_controls(const LocatorControls& controls) { locator_controls_ = controls; }
  void process(AudioView audio, MixObserver& observer);
  /// Mixes the audio that is still in the delay, so that the mix has exactly the input's length.
  void finish(MixObserver& observer);

  CueList& cues() { return cues_; }
  /// True if the locator has found that a channel, which is not switched off, does not work. False without a locator.
  bool is_dead(int channel) const {
    return locator_ && !rig_.microphones[channel].off && !locator_->array().sensors[channel].working;
  }

 private:
  void on_sound(const LocatedSound& sound) override;
  void on_decision(const Decision& decision) override { observer_->on_decision(decision); }

  void mix_until(int64_t end);
  void locate_pending();

  Rig rig_;
  int rate_hz_;
  int step_samples_;
  int frame_samples_;
  int64_t delay_samples_;
  AudioFifo input_;
  ChannelAligner aligner_;
  PowerMixer mixer_;
  AudioBuffer mix_;
  int64_t start_;
  int64_t mixed_until_;
  std::unique_ptr<Locator> locator_;
  LocatorControls locator_controls_;
  int64_t located_until_ = 0;
  CueList cues_;
  MixObserver* observer_ = nullptr;  ///< The observer of the running `process` or `finish` call.
};

}  // namespace oa
