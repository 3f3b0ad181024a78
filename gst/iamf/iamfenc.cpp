/// iamfenc codes a scene as IAMF 1.1, the open format for immersive and selectable audio that browsers and televisions
/// play.
///
///     gst-launch-1.0 -e filesrc location=match.oas ! objectdemux ! iamfenc ! filesink location=match.iamf
///
/// The world becomes an Ambisonic element, each commentary a head-locked one, and each preset in each language a mix
/// presentation. The stream states the `loudness` that is set. At its end, the measured values replace that, in the
/// caps and in the file if a `filesink` follows.

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/iamf/encode/scene_encoder.hpp>
#include <objectaudio/iamf/profiles.hpp>

#include "base/audio/scene_buffers.hpp"
#include "base/classes/gapless_encoder.hpp"
#include "base/gobject/seeking.hpp"
#include "elements.hpp"
#include "iamf/iamf_caps.hpp"

namespace oa::gst {
namespace {

class IamfEnc : public GaplessEncoder, private iamf::UnitSink {
 public:
  static constexpr const char* type_name = "OaIamfEnc";

  static ElementInfo info() {
    return {"iamfenc",
            "IAMF encoder",
            "Codec/Encoder/Audio",
            "Codes an object scene as IAMF, with a mix presentation for each preset and language",
            {{"sink", GST_PAD_SINK, scene_caps()}, {"src", GST_PAD_SRC, iamf_caps()}}};
  }

  using Settings = iamf::EncoderOptions;
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .choice("codec", "How the audio is coded", &Settings::codec, "OaIamfCodec",
                {{iamf::Codec::opus, "opus", "Opus, at 48 kHz"},
                 {iamf::Codec::flac, "flac", "FLAC, of 24 bits"},
                 {iamf::Codec::pcm, "pcm", "PCM, of 24 bits"}},
                When::stopped)
        .whole_number("order", "The Ambisonic order of the world, which has (order + 1)^2 channels", &Settings::order,
                      1, iamf::max_world_order, When::stopped)
        .whole_number("bitrate", "Opus's bitrate for each channel, in bit/s, as a mean over the channels",
                      &Settings::bitrate, Settings::min_bitrate, Settings::max_bitrate, When::stopped)
        .number("loudness", "The loudness that is stated until it has been measured, and so in a live stream, in LUFS",
                &Settings::loudness_lufs, absolute_gate_lufs, 0, When::stopped);
  }

  explicit IamfEnc(GstElement* element) : GaplessEncoder(element, Output::other_media) {}

 private:
  void start() override { options_ = settings.get(); }

  void configure(const GstCaps* caps) override {
    set_latency(iamf::SceneEncoder::latency_s(options_.codec, rate_of(caps)));
  }

  void begin_sequence(const Frame& first) override {
    encoder_ = std::make_unique<iamf::SceneEncoder>(first, options_);
    const iamf::Descriptors& descriptors = encoder_->descriptors();
    OA_INFO(element(), "coding {} audio elements and {} mix presentations as {}", descriptors.elements.size(),
            descriptors.presentations.size(), iamf::codecs_parameter(descriptors));
    push(iamf_header_buffer(announce_descriptors()));
  }

  std::vector<std::byte> announce_descriptors() {
    std::vector<std::byte> obus = iamf::write_descriptors(encoder_->descriptors());
    set_output_caps(iamf_caps_for(obus, encoder_->rate_hz()).get());
    return obus;
  }

  void encode(const Frame& frame) override {
    Warnings warnings;
    encoder_->push(frame, *this, warnings);
    report(warnings);
  }

  void note_jump(double jump_s) override {
    warn(
        fmt::format("The scene's timestamps jump by {:.1f} s. IAMF has no timestamps, so its sound goes straight on, "
                    "and a picture beside it may be out of step.",
                    jump_s));
  }

  void report(const Warnings& warnings) {
    post_warnings(element(), warnings);
    if (const float peak = encoder_->pop_clipped_peak(); peak > 0) {
      health().note_fault({"clipping"}, Severity::warning,
                          fmt::format("The scene is {:.1f} dB too loud to be coded, and is clipped. Put scenelevel or "
                                      "clipguard before this element.",
                                      db_from_gain(peak)),
                          "The scene is no longer clipped.");
    }
  }

  void take(Bytes obus, int64_t position, int samples) override {
    Owned<GstBuffer> buffer = pool().acquire(obus.size());
    gst_buffer_fill(buffer.get(), 0, obus.data(), obus.size());
    stamp(buffer.get(), position, samples, encoder_->rate_hz(), sequence_origin());
    push(std::move(buffer));
  }

  void finish_sequence() override {
    Warnings warnings;
    encoder_->finish(*this, warnings);
    report(warnings);
    const std::vector<std::byte> measured = announce_descriptors();
    if (writes_to_file()) {
      const GstSegment from_start = byte_segment(0);
      gst_pad_push_event(source_pad(), gst_event_new_segment(&from_start));
      push(iamf_header_buffer(measured));
    }
  }

  /// True if the bytes go as they are to a sink that can seek. An element that reads them has caps of its own, and may
  /// pass the question of seeking on to a sink of other data.
  bool writes_to_file() const {
    const Owned<GstCaps> accepted(gst_pad_peer_query_caps(source_pad(), nullptr));
    return gst_caps_is_any(accepted.get()) != FALSE && peer_can_seek(source_pad(), GST_FORMAT_BYTES).value_or(false);
  }

  Settings options_;
  std::unique_ptr<iamf::SceneEncoder> encoder_;
};

}  // namespace

bool register_iamfenc(GstPlugin* plugin) { return register_element<IamfEnc>(plugin); }

}  // namespace oa::gst
