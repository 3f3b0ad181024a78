#include <array>
#include <utility>

#include <fmt/core.h>

#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/iamf/encode/substream_encoder.hpp>
#include <objectaudio/iamf/opus_silence.hpp>

#ifdef OBJECTAUDIO_HAVE_FLAC
#include <FLAC/stream_encoder.h>
#endif
#ifdef OBJECTAUDIO_HAVE_OPUS
#include <opus.h>
#endif

namespace oa::iamf {
namespace {

constexpr int units_per_second = 50;
constexpr int lossless_bits = 24;
constexpr std::array pcm_rates_hz = {16000, 32000, 44100, 48000, 96000};
/// The delay of libopus in its restricted low-delay mode: 2.5 ms.
constexpr int celt_delay_samples = 120;

AudioView without_lookahead(AudioView audio) {
  return audio.slice(0, audio.samples - SubstreamEncoder::lookahead_samples);
}

class PcmFrameEncoder : public SubstreamEncoder {
 public:
  Bytes encode(AudioView audio) override {
    audio = without_lookahead(audio);
    coded_.resize(static_cast<size_t>(audio.channels) * audio.samples * bytes_per_sample(SampleFormat::s24));
    interleave(audio, SampleFormat::s24, coded_.data());
    return coded_;
  }

 private:
  std::vector<std::byte> coded_;
};

#ifdef OBJECTAUDIO_HAVE_OPUS
class OpusFrameEncoder : public SubstreamEncoder {
 public:
  /// The low-delay mode uses only CELT. Opus's speech modes shift phases, which would move the sounds in a field.
  OpusFrameEncoder(int channels, int bitrate)
      : state_(opus_encoder_create(opus_rate_hz, channels, OPUS_APPLICATION_RESTRICTED_LOWDELAY, nullptr),
               opus_encoder_destroy) {
    if (!state_) {
      throw Error("libopus cannot start an encoder.");
    }
    opus_encoder_ctl(state_.get(), OPUS_SET_BITRATE(bitrate));
    opus_encoder_ctl(state_.get(), OPUS_SET_VBR_CONSTRAINT(1));
    // At low rates libopus would give the higher orders less bandwidth than the lower, and code a pair as mono.
    opus_encoder_ctl(state_.get(), OPUS_SET_BANDWIDTH(OPUS_BANDWIDTH_FULLBAND));
    opus_encoder_ctl(state_.get(), OPUS_SET_FORCE_CHANNELS(channels));
    opus_encoder_ctl(state_.get(), OPUS_SET_COMPLEXITY(complexity));
  }

  Bytes encode(AudioView audio) override {
    audio = without_lookahead(audio);
    interleaved_.resize(static_cast<size_t>(audio.channels) * audio.samples);
    interleave(audio, SampleFormat::f32, std::as_writable_bytes(std::span(interleaved_)).data());
    if (const bool is_silent = peak(interleaved_) == 0; !is_silent || !is_at_rest_) {
      const int bytes = opus_encode_float(state_.get(), interleaved_.data(), audio.samples, coded_.data(), max_bytes);
      if (bytes < 0) {
        throw Error(fmt::format("libopus cannot code a frame: {}.", opus_strerror(bytes)));
      }
      packet_ = std::as_bytes(std::span(coded_).first(bytes));
      is_at_rest_ = is_silent && is_opus_silence(packet_);
    }
    return packet_;
  }

 private:
  /// The highest setting without the analysis that chooses between speech and music, which takes half the time.
  static constexpr int complexity = 6;
  /// A packet with one frame, from RFC 6716.
  static constexpr int max_bytes = 1276;

  std::unique_ptr<OpusEncoder, void (*)(OpusEncoder*)> state_;
  std::vector<float> interleaved_;
  std::array<unsigned char, max_bytes> coded_{};
  Bytes packet_;
  bool is_at_rest_ = false;  ///< True once silence has been coded as such. Further silence repeats that packet.
};
#endif

#ifdef OBJECTAUDIO_HAVE_FLAC
class FlacFrameEncoder : public SubstreamEncoder {
 public:
  FlacFrameEncoder(const CodecConfig& config, int channels)
      : state_(FLAC__stream_encoder_new(), FLAC__stream_encoder_delete) {
    // No frame is as large as this, so that libFLAC's callback never allocates.
    coded_.reserve(sizeof(int32_t) * channels * config.samples_per_frame);
    FLAC__StreamEncoder* state = state_.get();
    if (state != nullptr) {
      FLAC__stream_encoder_set_channels(state, channels);
      FLAC__stream_encoder_set_bits_per_sample(state, config.sample_bits);
      FLAC__stream_encoder_set_sample_rate(state, config.rate_hz);
      FLAC__stream_encoder_set_blocksize(state, config.samples_per_frame);
      // IAMF allows only independent channels.
      FLAC__stream_encoder_set_do_mid_side_stereo(state, 0);
    }
    if (state == nullptr || FLAC__stream_encoder_init_stream(state, keep_frame, nullptr, nullptr, nullptr, this) !=
                                FLAC__STREAM_ENCODER_INIT_STATUS_OK) {
      throw Error("libFLAC cannot start an encoder.");
    }
  }

  Bytes encode(AudioView audio) override {
    constexpr long full_scale = 1L << (lossless_bits - 1);
    const int first = std::exchange(has_started_, true) ? lookahead_samples : 0;
    interleaved_.clear();
    for (int sample = first; sample < audio.samples; ++sample) {
      for (int channel = 0; channel < audio.channels; ++channel) {
        const long value = std::lrint(audio[channel][sample] * float{full_scale});
        interleaved_.push_back(static_cast<int32_t>(std::clamp(value, -full_scale, full_scale - 1)));
      }
    }
    coded_.clear();
    if (FLAC__stream_encoder_process_interleaved(state_.get(), interleaved_.data(), audio.samples - first) == 0 ||
        coded_.empty()) {
      throw Error("libFLAC cannot code a frame.");
    }
    return coded_;
  }

 private:
  static FLAC__StreamEncoderWriteStatus keep_frame(const FLAC__StreamEncoder* /*state*/, const FLAC__byte* data,
                                                   size_t size, uint32_t samples, uint32_t /*number*/,
                                                   void* self) noexcept {
    if (samples > 0) {
      const Bytes frame = std::as_bytes(std::span(data, size));
      static_cast<FlacFrameEncoder*>(self)->coded_.assign(frame.begin(), frame.end());
    }
    return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
  }

  std::vector<std::byte> coded_;  ///< It outlives `state_`, whose end may call `keep_frame`.
  std::unique_ptr<FLAC__StreamEncoder, void (*)(FLAC__StreamEncoder*)> state_;
  std::vector<int32_t> interleaved_;
  bool has_started_ = false;
};
#endif

}  // namespace

CodecConfig codec_config_for(Codec codec, int scene_rate_hz) {
  CodecConfig config{.codec = codec};
  if (codec == Codec::opus) {
    config.pre_skip = celt_delay_samples;
  } else {
    config.sample_bits = lossless_bits;
    config.rate_hz = std::ranges::count(pcm_rates_hz, scene_rate_hz) > 0 ? scene_rate_hz : config.rate_hz;
  }
  config.samples_per_frame = config.rate_hz / units_per_second;
  return config;
}

std::unique_ptr<SubstreamEncoder> SubstreamEncoder::create(const CodecConfig& config, [[maybe_unused]] int channels,
                                                           [[maybe_unused]] int bitrate) {
  switch (config.codec) {
    case Codec::pcm:
      return std::make_unique<PcmFrameEncoder>();
#ifdef OBJECTAUDIO_HAVE_OPUS
    case Codec::opus:
      return std::make_unique<OpusFrameEncoder>(channels, bitrate);
#endif
#ifdef OBJECTAUDIO_HAVE_FLAC
    case Codec::flac:
      return std::make_unique<FlacFrameEncoder>(config, channels);
#endif
    default:
      throw UnsupportedError(fmt::format("This build cannot write {}. Use the codec pcm, or build with its library.",
                                         name_of(config.codec)));
  }
}

}  // namespace oa::iamf
