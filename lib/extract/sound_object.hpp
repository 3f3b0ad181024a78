// Makes the audio object and the event of one located sound. The audio is shifted back to the time of emission, and
// faded in and out. A transient is combined from several microphones. A sustained sound may be moving, so it is taken
// from the best microphone alone, with a high-pass filter for the crowd below it and a `NoiseReducer` for the rest.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include <objectaudio/detect/end_detector.hpp>
#include <objectaudio/detect/spectrum/spectrogram.hpp>
#include <objectaudio/dsp/filters/biquad.hpp>
#include <objectaudio/extract/combiner.hpp>
#include <objectaudio/extract/noise_reducer.hpp>
#include <objectaudio/locate/locator.hpp>
#include <objectaudio/scene/frame.hpp>

namespace oa {

/// The locator, the listener's position and the working buffers, which all the objects of one stream share.
struct ObjectContext {
  ObjectContext(const Locator& source, Vec3 listener);

  const Locator& locator;
  Vec3 listener_m;
  Combiner combiner;
  PowerSpectrum spectrum;
  ShortTimeFft stft;
  /// The gains of the two fades, each from the object's edge inwards.
  std::vector<float> fade_in;
  std::vector<float> fade_out;
  std::vector<float> scratch;
};

/// A reusable slot for one object at a time, from `start` until `alive` becomes false.
class SoundObject {
 public:
  /// An object starts this long before its sound.
  static constexpr double lead_s = 0.015;

  SoundObject(const ObjectContext& context, int frame_samples);

  /// Starts an object for `sound`. If the sound was made before stream position `earliest`, the object is delayed to
  /// it.
  void start(const LocatedSound& sound, uint64_t id, int64_t earliest, ObjectContext& context);

  /// Adds the object's track and events to `frame`, once the object has begun. `last` marks the stream's last frame.
  void add_to(Frame& frame, bool last, bool enhance, ObjectContext& context);

  bool alive() const { return alive_; }
  /// True if `sound` is only a new swell of the whistle or shout that this object is already playing.
  bool includes(const LocatedSound& sound) const;

 private:
  void choose_sources(const LocatedSound& sound, const Locator& locator);
  void make_clip(bool enhance, ObjectContext& context);
  void detect_end(ObjectContext& context);
  void set_duration(double duration_s);
  void fade(std::span<float> audio, int64_t position, const ObjectContext& context) const;
  void add_events(Frame& frame, bool last);

  int rate_hz_;
  int lead_samples_;
  bool alive_ = false;
  bool born_ = false;
  bool start_reported_ = false;
  bool end_reported_ = false;
  SoundType type_ = SoundType::kick;
  Event event_;
  Track track_;
  std::vector<Combiner::Source> sources_;
  float sign_ = 1;
  int64_t begin_ = 0;
  std::optional<int64_t> duration_samples_;
  std::optional<int64_t> end_;

  std::vector<float> clip_;
  std::vector<float> frame_audio_;
  NoiseReducer reducer_;
  std::array<Biquad, 2> high_pass_;
  Band band_;
  int64_t next_window_ = 0;
  EndDetector decay_;
};

}  // namespace oa
