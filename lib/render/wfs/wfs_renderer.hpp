// Renders a scene by wave field synthesis (WFS), with the driving functions of wfs_array.hpp. An object with a world
// position is a point source or a focused source. An object with only a direction, and each channel of a bed, is a
// plane wave. Ambisonic fields and wide or diffuse objects are first panned to a circle of 16 fixed plane waves.

#pragma once

#include <objectaudio/dsp/filters/fractional_delay.hpp>
#include <objectaudio/render/core/diffuse_path.hpp>
#include <objectaudio/render/core/scene_mixer.hpp>
#include <objectaudio/render/core/scene_renderer.hpp>
#include <objectaudio/render/core/trims.hpp>
#include <objectaudio/render/vbap/bed_map.hpp>
#include <objectaudio/render/wfs/wfs_array.hpp>
#include <objectaudio/scene/track_states.hpp>

namespace oa {

class WfsRenderer : public SceneRenderer {
 public:
  /// `scale` is the number of metres in the listening room for each metre in the scene.
  WfsRenderer(const Layout& layout, int rate_hz, double scale = 1);

  int outputs() const override { return output_.channels(); }
  /// The latency includes the time by which loudspeakers must start early to make a focused source.
  int latency_samples() const override { return lead_samples_ + filter_latency_samples_; }
  MutableAudioView render(const Frame& frame) override;
  void reset() override;

 private:
  /// The state of one virtual source: an object, a channel of a bed, or a plane wave of the circle.
  struct Voice {
    /// The end of the previous frame's audio, followed by the current frame's. The source is played
    /// `interpolation_reach` samples late, so that the interpolator has samples on both sides.
    Delay input{1, 2 * interpolation_half_width};
    std::optional<Pose> pose;
    DrivingFunction drive;
  };

  WfsRenderer(const Layout& layout, int rate_hz, double scale, const std::shared_ptr<GainCalculator>& circle_gains);

  void play_channel(const Track& track, int channel);
  void play_lfe(const Track& track, int channel);
  /// Renders the fields and the wide or diffuse objects, through the circle of plane waves.
  void play_circle(const Frame& frame);
  bool load_interpolator(Voice& voice, int samples);
  void add_delayed(const DrivingFunction& from, const DrivingFunction& to, int offset, int samples);
  void pan(const DrivingFunction& from, const DrivingFunction& to, std::span<const float> audio, int offset);

  WfsArray array_;
  double scale_;
  double samples_per_m_;
  int lead_samples_;
  int filter_latency_samples_;
  Convolver prefilters_;
  BedMap beds_;
  SceneMixer circle_mixer_;
  SceneMixer diffuse_mixer_;  ///< Pans all diffuse sound to the circle, however narrow its object is.
  DiffusePath circle_diffuse_;
  std::vector<Voice> circle_;
  AudioBuffer circle_audio_;
  PoseTracker poses_;
  TrackStates<Voice> voices_;
  FarrowInterpolator interpolator_;
  DrivingFunction next_drive_;
  std::vector<float> lfe_gains_;
  AudioFifo pending_;  ///< The delayed loudspeaker signals that await the pre-filter, from the current frame onwards.
  AudioBuffer output_;
  Trimmer panned_delays_;
  Trimmer gains_;
};

}  // namespace oa
