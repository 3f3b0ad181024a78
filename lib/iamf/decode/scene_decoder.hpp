// Turns the temporal units of one IA sequence into the frames of a scene. Each audio element becomes a track, and each
// mix presentation a mix (mix_plan.hpp).
//
// IAMF's gains follow curves, while a scene's mix gains are straight over a frame. In a scene with one mix, the gains
// are therefore applied to the samples. With several, a unit is cut into frames that are short enough for straight
// lines.
#pragma once

#include <objectaudio/iamf/decode/element_decoder.hpp>
#include <objectaudio/iamf/decode/gain_curve.hpp>
#include <objectaudio/iamf/decode/mix_plan.hpp>
#include <objectaudio/scene/mix_gains.hpp>

namespace oa::iamf {

class SceneDecoder {
 public:
  /// How far a straight line may be from a gain's curve, as a fraction of the line's larger end: -74 dB.
  static constexpr float gain_tolerance = 2e-4F;
  /// The limit on the samples in a unit, summed over all the tracks' channels and all the gains.
  static constexpr int64_t max_unit_values = int64_t{1} << 24;

  /// `mix` chooses one presentation, as for `plan_mixes`, which also says what this throws. The tracks' ids count from
  /// `first_track_id`.
  SceneDecoder(const Descriptors& descriptors, std::string_view mix, uint64_t first_track_id, Warnings& warnings);

  const CodecConfig& codec() const { return codec_; }
  size_t track_count() const { return sources_.size(); }

  /// Decodes a unit, whose first sample after trimming has the position `position()`. Returns false if a part of it was
  /// damaged, and has been concealed.
  bool decode(Bytes obus, FrameSink& sink);
  /// Makes `samples` samples in place of units that are lost.
  void conceal(int64_t samples, FrameSink& sink);

  int64_t position() const { return position_; }
  void set_position(int64_t position) { position_ = position; }
  /// Forgets the units so far, as after a seek.
  void reset();

 private:
  /// A track's gain in one mix, as the indexes of the element's curve and the mix's. Nothing if it is not in the mix.
  using GainPath = std::optional<std::pair<size_t, size_t>>;

  /// An audio element as it is played. If presentations differ on whether it is head-locked, it has two sources.
  struct Source {
    uint32_t element_id = 0;
    bool head_locked = false;
    size_t decoder = 0;
    std::vector<GainPath> gains;  ///< For each mix.
    float level = 1;              ///< A factor on all of them, which undoes our encoder's trim (world_trim.hpp).
  };

  void add_part(const Descriptors& descriptors, const MixedElement& part, const SubMix& sub_mix, size_t mix);
  size_t curve_for(const MixGainDefinition& definition);
  void name_languages(const MixPlan& plan);

  float gain_at(const GainPath& path, int sample) const;
  bool moves(const GainPath& path) const;
  GainRamp line_over(const GainPath& path, int first, int samples) const;
  bool lines_fit(int first, int samples) const;
  void apply_gains_to_samples();
  bool play_unit(bool is_lost, FrameSink& sink);
  void send_frame(int first, int samples, bool is_last, FrameSink& sink);

  CodecConfig codec_;
  UnitCodec units_;
  TemporalUnit unit_;
  std::vector<ElementDecoder> decoders_;
  std::vector<GainCurve> curves_;
  std::vector<Source> sources_;  ///< One for each of the frame's tracks.
  MixFader fader_;
  Frame frame_;
  int64_t position_ = 0;
  bool has_sent_ = false;
};

}  // namespace oa::iamf
