// Codes a scene as one IA sequence (IAMF 1.1): descriptors, and then a temporal unit for each 20 ms.
//
// stream_plan.hpp says what the stream holds. The codec's delay and the padding of the last unit are trimmed, so the
// stream is exactly as long as the scene.
#pragma once

#include <utility>

#include <objectaudio/iamf/encode/element_mixer.hpp>
#include <objectaudio/iamf/encode/presentation_meter.hpp>
#include <objectaudio/iamf/encode/substream_encoder.hpp>
#include <objectaudio/iamf/temporal_unit.hpp>

namespace oa::iamf {

struct EncoderOptions {
  static constexpr int min_bitrate = 12000;
  static constexpr int max_bitrate = 256000;

  Codec codec = Codec::opus;
  int order = 3;
  /// For Opus, in bit/s: the mean over the channels. Commentary and the orders 0 and 1 get more than the higher orders.
  int bitrate = 32000;
  /// The loudness that is stated until it has been measured.
  double loudness_lufs = r128_loudness_lufs;
};

class UnitSink {
 public:
  virtual ~UnitSink() = default;
  /// Takes a temporal unit, which decodes to `samples` samples from `position`, after trimming.
  virtual void take(Bytes obus, int64_t position, int samples) = 0;
};

class SceneEncoder {
 public:
  /// Plans the stream from the scene's first frame, which must then be pushed like the others.
  SceneEncoder(const Frame& first, const EncoderOptions& options);
  SceneEncoder(const SceneEncoder&) = delete;
  SceneEncoder& operator=(const SceneEncoder&) = delete;
  ~SceneEncoder() = default;

  /// They state the options' loudness until `finish`, and then what was measured. Their size stays the same.
  const Descriptors& descriptors() const { return descriptors_; }
  int rate_hz() const { return codec_.rate_hz; }
  /// The longest time from a sample's arrival until its unit is given.
  static double latency_s(Codec codec, int scene_rate_hz);

  /// Takes the frame that follows the last one, whatever its position and its rate.
  void push(const Frame& frame, UnitSink& sink, Warnings& warnings);
  /// Gives the last units. Nothing may be pushed afterwards.
  void finish(UnitSink& sink, Warnings& warnings);

  /// Returns the highest sample that has been clipped since the last call, relative to the clipping level, or else 0.
  float pop_clipped_peak() { return std::exchange(clipped_peak_, 0); }

 private:
  struct Substream {
    int first_channel = 0;
    int channels = 0;
    std::unique_ptr<SubstreamEncoder> encoder;
  };

  void add_substreams(int bitrate);
  void apply_headroom();
  void add_gain_blocks(AudioView gains);
  void encode_unit(UnitSink& sink);

  double target_lufs_;
  CodecConfig codec_;
  StreamPlan plan_;
  Descriptors descriptors_;
  ElementMixer mixer_;
  PresentationMeter meter_;
  std::vector<Substream> substreams_;
  UnitCodec units_;

  int64_t scaled_end_ = 0;  ///< The mixer's audio has the headroom up to here.
  int64_t coded_end_ = 0;   ///< The codecs have had the audio up to here. The units end `pre_skip` earlier.
  float clipped_peak_ = 0;
  AudioBuffer input_;
  std::vector<float> padded_gains_;
  TemporalUnit unit_;
  std::vector<std::byte> obus_;
};

}  // namespace oa::iamf
