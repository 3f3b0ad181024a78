/// aes67src receives AES67 (SMPTE ST 2110-30) streams by their SDP files, and gives them as one stream with every
/// channel in order, aligned to the sample by the media clock. Loss is concealed in place, a missing stream is silent
/// until it returns, and redundant legs (ST 2022-7) are merged.
///
///     gst-launch-1.0 aes67src sdp=near.sdp,far.sdp ! opaedetect ! tdoalocate rig=rig.json ! vbapdecode ! autoaudiosink
///
/// It follows the pipeline's clock if that is a PTP clock, and otherwise the senders' pace. It never resamples, so
/// audio that arrives is passed on bit for bit.

#include <objectaudio/aes67/sdp_reader.hpp>

#include "base/audio/raw_audio.hpp"
#include "base/classes/source.hpp"
#include "elements.hpp"
#include "plant/receive/receive_thread.hpp"

namespace oa::gst {
namespace {

class Aes67Src : public Source {
 public:
  static constexpr const char* type_name = "OaAes67Src";
  static constexpr bool reports_health = true;

  static ElementInfo info() {
    return {"aes67src",
            "AES67 receiver",
            "Source/Network/Audio",
            "Receives AES67 (SMPTE ST 2110-30) streams as one, aligned to the sample",
            {{"src", GST_PAD_SRC, raw_caps()}}};
  }

  struct Settings {
    std::string sdp;
    std::string interface;
    double latency_ms = 20;
    Pace pace = Pace::automatic;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .text("sdp",
              "The streams' SDP files, with commas between them, and + between two legs of one stream; it must be set",
              &Settings::sdp, When::stopped)
        .text("interface",
              "The interface for multicast, by name or address, or one for each leg with a comma between; if unset, "
              "routing decides",
              &Settings::interface, When::stopped)
        .number("latency", "How long packets are waited for (the link offset), in milliseconds", &Settings::latency_ms,
                aes67::ReceiverSettings::min_latency_ms, aes67::ReceiverSettings::max_latency_ms, When::stopped)
        .choice("pace", "Whose time the output keeps", &Settings::pace, "OaAes67Pace",
                {{Pace::automatic, "auto", "The pipeline's clock if it is a PTP or TAI clock, and else the senders"},
                 {Pace::clock, "clock", "The pipeline's clock, which is the senders' reference clock"},
                 {Pace::sender, "sender", "The senders, by when their packets arrive"}},
                When::stopped);
  }

  static void init_class(GstBaseSrcClass* source_class) {
    Source::init_class(source_class);
    source_class->unlock = [](GstBaseSrc* self) noexcept -> gboolean {
      from<Aes67Src>(self).queue_.set_interrupted(true);
      return TRUE;
    };
    source_class->unlock_stop = [](GstBaseSrc* self) noexcept -> gboolean {
      from<Aes67Src>(self).queue_.set_interrupted(false);
      return TRUE;
    };
    source_class->get_caps = [](GstBaseSrc* self, GstCaps* filter) {
      return guarded<GstCaps*>(GST_ELEMENT_CAST(self), nullptr,
                               [&] { return from<Aes67Src>(self).caps_within(filter).release(); });
    };
  }

  explicit Aes67Src(GstBaseSrc* source) : Source(source) { gst_base_src_set_live(source, TRUE); }

 private:
  /// What the SDP files and the properties make of the output. Queries read it from any thread.
  struct Output {
    int rate_hz = 0;
    int channels = 0;
    uint64_t channel_mask = 0;
    GstClockTime latency = 0;
  };

  void start() override {
    const Settings now = settings.get();
    Warnings warnings;
    ReceiveSession session{.streams = aes67::read_sdp_files(now.sdp, warnings),
                           .latency_ns = signed_time(seconds_to_time(now.latency_ms / 1000)),
                           .pace = now.pace};
    post_warnings(element(), warnings);
    session.sockets = open_receive_sockets(session.streams, now.interface);
    session_ = std::move(session);
    report_.start(session_.streams, now.latency_ms / 1000);

    // A block leaves once its last sample is due.
    const int rate_hz = session_.streams.front().rate_hz;
    const int block_samples = aes67::ReceiverSettings{session_.latency_ns}.block_samples(rate_hz);
    const GstClockTime latency = session_.latency_ns + samples_to_time(block_samples, rate_hz);
    // One stream of two channels is stereo, as a file of two is. audioconvert could not play it otherwise.
    const int channels = aes67::total_channels(session_.streams);
    const uint64_t channel_mask = channels == 2 && session_.streams.size() == 1 ? 3 : 0;
    output_.access([&](Output& output) { output = {rate_hz, channels, channel_mask, latency}; });
    OA_INFO(element(), "latency {:.3f} ms, in blocks of {} samples", 1000 * time_to_seconds(signed_time(latency)),
            block_samples);
    offset_ = 0;
  }

  void stop() override {
    thread_.reset();
    health_.refresh();
    session_ = {};
    queue_.clear();
    output_.access([](Output& output) { output = {}; });
  }

  void set_playing(bool is_playing) override {
    thread_.reset();
    if (is_playing && !session_.streams.empty()) {
      thread_.emplace(element(), session_, queue_, report_, health_);
    }
  }

  bool answer(GstQuery* query) const noexcept override {
    if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY) {
      return false;
    }
    const GstClockTime latency = output_.get().latency;
    gst_query_set_latency(query, TRUE, latency, latency + BlockQueue::capacity);
    return true;
  }

  Owned<GstCaps> caps_within(GstCaps* filter) const {
    const Output output = output_.get();
    Owned<GstCaps> caps =
        output.channels > 0 ? raw_caps_for(output.channels, output.channel_mask) : parse_caps(raw_caps());
    if (output.channels > 0) {
      gst_caps_set_simple(caps.get(), "rate", G_TYPE_INT, output.rate_hz, nullptr);
    }
    return filter != nullptr ? Owned<GstCaps>(gst_caps_intersect_full(filter, caps.get(), GST_CAPS_INTERSECT_FIRST))
                             : std::move(caps);
  }

  Owned<GstCaps> choose_caps() override {
    const Output output = output_.get();
    Owned<GstCaps> caps = agree_on_raw_caps(GST_BASE_SRC_PAD(source()),
                                            raw_caps_for(output.channels, output.channel_mask), output.rate_hz);
    sample_format_ = RawFormat::from_caps(caps.get()).sample_format;
    return caps;
  }

  Owned<GstBuffer> next_buffer() override {
    const std::optional<ReceivedBlock> block = queue_.pop();
    if (!block) {
      return nullptr;
    }
    Owned<GstBuffer> buffer = interleaved_buffer(pool_, block->audio.view(), sample_format_);
    GST_BUFFER_PTS(buffer.get()) = block->running_time;
    GST_BUFFER_DURATION(buffer.get()) = block->duration;
    GST_BUFFER_OFFSET(buffer.get()) = offset_;
    GST_BUFFER_OFFSET_END(buffer.get()) = offset_ += block->audio.samples();
    if (block->is_discontinuous) {
      GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    }
    return buffer;
  }

  Health health_{element()};
  StreamReport report_{element(), health_};
  SharedSettings<Output> output_;
  ReceiveSession session_;
  BlockQueue queue_;
  std::optional<ReceiveThread> thread_;
  SampleFormat sample_format_ = SampleFormat::f32;
  uint64_t offset_ = 0;
  BufferPool pool_;
};

}  // namespace

bool register_aes67src(GstPlugin* plugin) { return register_element<Aes67Src>(plugin); }

}  // namespace oa::gst
