#include <array>
#include <cmath>

#include <fmt/core.h>

#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/error.hpp>
#include <objectaudio/iamf/decode/substream_decoder.hpp>
#include <objectaudio/iamf/opus_silence.hpp>

#ifdef OBJECTAUDIO_HAVE_OPUS
#include <opus.h>
#endif
#ifdef OBJECTAUDIO_HAVE_FLAC
#include <FLAC/stream_decoder.h>
#endif
#ifdef OBJECTAUDIO_HAVE_FAAD
#include <neaacdec.h>
#endif

namespace oa::iamf {
namespace {

class PcmSubstreamDecoder : public SubstreamDecoder {
 public:
  explicit PcmSubstreamDecoder(const CodecConfig& config)
      : format_(std::array{SampleFormat::s16, SampleFormat::s24, SampleFormat::s32}.at(config.sample_bits / 8 - 2)),
        little_endian_(config.little_endian) {}

  bool decode(Bytes coded, MutableAudioView audio) override {
    const ptrdiff_t sample_bytes = bytes_per_sample(format_);
    if (std::ssize(coded) != sample_bytes * audio.channels * audio.samples) {
      return false;
    }
    if (!little_endian_) {
      swapped_.assign(coded.begin(), coded.end());
      for (auto sample = swapped_.begin(); sample != swapped_.end(); sample += sample_bytes) {
        std::reverse(sample, sample + sample_bytes);
      }
      coded = swapped_;
    }
    deinterleave(coded.data(), format_, audio);
    return true;
  }

 private:
  SampleFormat format_;
  bool little_endian_;
  std::vector<std::byte> swapped_;
};

#ifdef OBJECTAUDIO_HAVE_OPUS

class OpusSubstreamDecoder : public SubstreamDecoder {
 public:
  OpusSubstreamDecoder(const CodecConfig& config, int channels)
      : state_(opus_decoder_create(opus_rate_hz, channels, nullptr), opus_decoder_destroy),
        interleaved_(static_cast<size_t>(config.samples_per_frame) * channels) {
    if (!state_) {
      throw Error("libopus cannot make a decoder.");
    }
  }

  bool decode(Bytes coded, MutableAudioView audio) override {
    const bool is_silent = audio.samples == opus_silence_samples && is_opus_silence(coded);
    if (is_silent && silent_packets_ == packets_to_rest) {
      silence(audio);
      return true;
    }
    silent_packets_ = is_silent ? silent_packets_ + 1 : 0;
    const int samples =
        opus_decode_float(state_.get(), static_cast<const unsigned char*>(static_cast<const void*>(coded.data())),
                          static_cast<opus_int32>(coded.size()), interleaved_.data(), audio.samples, 0);
    deinterleave(std::as_bytes(std::span(interleaved_)).data(), SampleFormat::f32, audio);
    return samples == audio.samples;
  }

  /// Opus takes an empty packet for a lost one.
  void conceal(MutableAudioView audio) override {
    if (!decode({}, audio)) {
      silence(audio);
    }
  }

  void reset() override {
    opus_decoder_ctl(state_.get(), OPUS_RESET_STATE);
    silent_packets_ = 0;
  }

 private:
  /// After this many silent packets, libopus's history holds only silence, and further ones would leave it as it is.
  static constexpr int packets_to_rest = 5;

  int silent_packets_ = 0;
  std::unique_ptr<OpusDecoder, void (*)(OpusDecoder*)> state_;
  std::vector<float> interleaved_;
};

#endif

#ifdef OBJECTAUDIO_HAVE_FLAC

class FlacSubstreamDecoder : public SubstreamDecoder {
 public:
  FlacSubstreamDecoder(const CodecConfig& config, int channels)
      : state_(FLAC__stream_decoder_new(), FLAC__stream_decoder_delete) {
    std::vector<std::byte> header;
    write_flac_stream_info(config, channels, FieldWriter(header).big_endian(four_cc("fLaC"), 4));
    input_ = header;
    if (!state_ ||
        FLAC__stream_decoder_init_stream(state_.get(), on_read, nullptr, nullptr, nullptr, nullptr, on_frame, nullptr,
                                         on_error, this) != FLAC__STREAM_DECODER_INIT_STATUS_OK ||
        FLAC__stream_decoder_process_until_end_of_metadata(state_.get()) == 0) {
      throw Error("libFLAC cannot make a decoder.");
    }
  }

  bool decode(Bytes coded, MutableAudioView audio) override {
    // Without a flush, libFLAC would keep the rest of a damaged frame, and add silence for frames that it has missed.
    FLAC__stream_decoder_flush(state_.get());
    input_ = coded;
    output_ = audio;
    decoded_ = damaged_ = false;
    shortfall_ = 0;
    FLAC__stream_decoder_process_single(state_.get());
    return decoded_ && !damaged_;
  }

  int shortfall() const override { return shortfall_; }

 private:
  static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder* /*state*/, FLAC__byte* to, size_t* size,
                                               void* data) {
    Bytes& input = static_cast<FlacSubstreamDecoder*>(data)->input_;
    *size = std::min(*size, input.size());
    std::ranges::copy(input.first(*size), std::as_writable_bytes(std::span(to, *size)).begin());
    input = input.subspan(*size);
    return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
  }

  static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder* /*state*/, const FLAC__Frame* frame,
                                                 const FLAC__int32* const* channels, void* data) {
    auto& self = *static_cast<FlacSubstreamDecoder*>(data);
    const auto samples = static_cast<int>(frame->header.blocksize);
    if (static_cast<int>(frame->header.channels) != self.output_.channels || samples > self.output_.samples) {
      return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
    }
    self.decoded_ = true;
    self.shortfall_ = self.output_.samples - samples;
    silence(self.output_.slice(samples, self.shortfall_));
    const MutableAudioView output = self.output_.slice(0, samples);
    const float scale = std::ldexp(1.0F, 1 - static_cast<int>(frame->header.bits_per_sample));
    for (int channel = 0; channel < output.channels; ++channel) {
      std::ranges::transform(std::span(channels[channel], output.samples), output[channel].begin(),
                             [scale](FLAC__int32 sample) { return static_cast<float>(sample) * scale; });
    }
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
  }

  static void on_error(const FLAC__StreamDecoder* /*state*/, FLAC__StreamDecoderErrorStatus /*status*/, void* data) {
    static_cast<FlacSubstreamDecoder*>(data)->damaged_ = true;
  }

  std::unique_ptr<FLAC__StreamDecoder, void (*)(FLAC__StreamDecoder*)> state_;
  Bytes input_;
  MutableAudioView output_;
  bool decoded_ = false;
  bool damaged_ = false;
  int shortfall_ = 0;
};

#endif

#ifdef OBJECTAUDIO_HAVE_FAAD

class AacSubstreamDecoder : public SubstreamDecoder {
 public:
  AacSubstreamDecoder(const CodecConfig& config, int channels) {
    write_aac_specific_config(config, channels, FieldWriter(specific_config_));
    open();
  }

  bool decode(Bytes coded, MutableAudioView audio) override {
    // FAAD2 takes its input as writable, and reads up to a word beyond it.
    input_.assign(coded.begin(), coded.end());
    input_.resize(coded.size() + 2 * sizeof(uint64_t));
    NeAACDecFrameInfo info{};
    const auto* samples =
        static_cast<const float*>(NeAACDecDecode(state_.get(), &info, as_chars(input_), coded.size()));
    // It may give a mono frame as two equal channels.
    if (samples == nullptr || info.error != 0 || info.channels < audio.channels ||
        info.samples != static_cast<size_t>(audio.samples) * info.channels) {
      open();
      return false;
    }
    for (int channel = 0; channel < audio.channels; ++channel) {
      for (int index = 0; index < audio.samples; ++index) {
        audio[channel][index] = samples[index * info.channels + channel];
      }
    }
    return true;
  }

  void reset() override { open(); }

 private:
  static unsigned char* as_chars(std::vector<std::byte>& bytes) {
    return static_cast<unsigned char*>(static_cast<void*>(bytes.data()));
  }

  void open() {
    state_.reset(NeAACDecOpen());
    NeAACDecConfiguration settings = *NeAACDecGetCurrentConfiguration(state_.get());
    settings.outputFormat = FAAD_FMT_FLOAT;
    settings.dontUpSampleImplicitSBR = 1;
    NeAACDecSetConfiguration(state_.get(), &settings);
    unsigned long rate_hz = 0;  // NOLINT(google-runtime-int): FAAD2's own type.
    unsigned char channels = 0;
    if (NeAACDecInit2(state_.get(), as_chars(specific_config_), specific_config_.size(), &rate_hz, &channels) != 0) {
      throw UnsupportedError("FAAD2 cannot decode AAC-LC at this stream's rate.");
    }
    // FAAD2 withholds what it takes for the first frame. In IAMF, trimming removes the codec's delay.
    NeAACDecPostSeekReset(state_.get(), 1);
  }

  std::vector<std::byte> specific_config_;
  std::vector<std::byte> input_;
  std::unique_ptr<void, void (*)(NeAACDecHandle)> state_{nullptr, NeAACDecClose};
};

#endif

}  // namespace

std::unique_ptr<SubstreamDecoder> make_substream_decoder(const CodecConfig& config, [[maybe_unused]] int channels) {
  switch (config.codec) {
    case Codec::pcm:
      return std::make_unique<PcmSubstreamDecoder>(config);
#ifdef OBJECTAUDIO_HAVE_OPUS
    case Codec::opus:
      return std::make_unique<OpusSubstreamDecoder>(config, channels);
#endif
#ifdef OBJECTAUDIO_HAVE_FLAC
    case Codec::flac:
      return std::make_unique<FlacSubstreamDecoder>(config, channels);
#endif
#ifdef OBJECTAUDIO_HAVE_FAAD
    case Codec::aac_lc:
      return std::make_unique<AacSubstreamDecoder>(config, channels);
#endif
    default:
      throw UnsupportedError(fmt::format(
          "The stream is coded with {}, which this build was made without. See the options in docs/installing.md.",
          name_of(config.codec)));
  }
}

}  // namespace oa::iamf
