/// admmux writes a scene as ADM (ITU-R BS.2076), in a WAV file that becomes BW64 past 4 GiB.
///
///     gst-launch-1.0 -e filesrc location=match.oas ! objectdemux ! admmux slots=4 ! filesink location=match-adm.wav
///
/// The metadata is written at the end of the stream, so stop a live one with an EOS, as `-e` does.
///
/// Each preset in each language becomes a programme. A scene that is an unchanged ADM file is written as that file was.
/// With `profile`, the scene is fitted to the Dolby Atmos master profile, or to that of ITU-R BS.2168 for emission.

#include <objectaudio/adm/profile/write/profile_writer.hpp>

#include "base/audio/invalid_sample_watch.hpp"
#include "base/audio/scene_buffers.hpp"
#include "base/audio/track_log.hpp"
#include "base/classes/element.hpp"
#include "base/gobject/seeking.hpp"
#include "elements.hpp"

namespace oa::gst {
namespace {

std::string time_now() {
  const std::unique_ptr<GDateTime, void (*)(GDateTime*)> now(g_date_time_new_now_local(), g_date_time_unref);
  return Owned<gchar>(g_date_time_format(now.get(), "%Y-%m-%dT%H:%M:%S")).get();
}

/// True if an element upstream of the pad can have several inputs, as objectmux and concat can. Its output may then
/// stop being one file's scene at any time, which would be too late to give up copying that file's structure.
bool follows_a_join(GstPad* sink) {
  for (Owned<GstPad> peer(gst_pad_get_peer(sink)); peer;) {
    const Owned<GstElement> element(gst_pad_get_parent_element(peer.get()));
    for (const GList* item = element ? gst_element_get_pad_template_list(element.get()) : nullptr; item != nullptr;
         item = item->next) {
      const auto* pad_template = static_cast<const GstPadTemplate*>(item->data);
      if (pad_template->direction == GST_PAD_SINK && pad_template->presence == GST_PAD_REQUEST) {
        return true;
      }
    }
    const Owned<GstPad> input(element ? gst_element_get_static_pad(element.get(), "sink") : nullptr);
    peer.reset(input ? gst_pad_get_peer(input.get()) : nullptr);
  }
  return false;
}

class AdmMux : public Element, private ByteSink {
 public:
  static constexpr const char* type_name = "OaAdmMux";

  static ElementInfo info() {
    return {"admmux",
            "ADM muxer",
            "Codec/Muxer/Audio",
            "Writes an object scene as a BW64 file with ADM metadata",
            {{"sink", GST_PAD_SINK, scene_caps()}, {"src", GST_PAD_SRC, "audio/x-wav"}}};
  }

  enum class Profile : uint8_t { none, atmos, emission };
  struct Settings : AdmOptions {
    Profile profile = Profile::none;
    double headroom_db = 0;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .whole_number(
            "slots",
            "How many channels are kept for tracks that are born after the first frame, which take turns on them",
            &Settings::slots, 0, max_tracks, When::stopped)
        .text("title", "The programme's name, in the XML and in the bext chunk", &Settings::name, When::stopped)
        .choice("container", "The tag that the file starts with", &Settings::container, "OaWavContainer",
                {{WavContainer::automatic, "auto", "RIFF up to 4 GiB, and beyond that BW64, or RF64 if the source was"},
                 {WavContainer::rf64, "rf64", "RF64, at any size"},
                 {WavContainer::bw64, "bw64", "BW64, at any size"}},
                When::stopped)
        .flag("rebuild", "Give even an unchanged scene from admdemux a new structure, as setting title does",
              &Settings::rebuild, When::stopped)
        .choice("profile", "The profile of ADM that the scene is fitted to", &Settings::profile, "OaAdmProfile",
                {{Profile::none, "none", "All of ADM"},
                 {Profile::atmos, "atmos", "A Dolby Atmos master, of the default mix"},
                 {Profile::emission, "emission", "The emission profile of ITU-R BS.2168"}},
                When::stopped)
        .number("headroom", "With a profile: the dB by which all samples are lowered, so that none clips",
                &Settings::headroom_db, 0, max_headroom_db, When::stopped);
  }

  explicit AdmMux(GstElement* element) : Element(element), sink_(add_pad("sink")), source_(add_pad("src")) {
    gst_pad_use_fixed_caps(source_);
  }

 private:
  void stop() override {
    writer_.reset();
    end_bytes_ = 0;
  }

  void begin(int rate_hz) {
    gst_pad_set_caps(source_, parse_caps("audio/x-wav").get());
    const bool can_seek = peer_can_seek(source_, GST_FORMAT_BYTES).value_or(true);
    if (!can_seek) {
      warn(
          "Downstream cannot seek, so the sizes in the file will not be filled in, and its ADM will not be found. "
          "Write it with filesink.");
    }
    go_to(0);
    Settings options = settings.get();
    options.created = time_now();
    options.rebuild = options.rebuild || follows_a_join(sink_);
    ByteSink& file = *this;
    if (options.profile == Profile::none) {
      writer_ = std::make_unique<AdmWriter>(options, rate_hz, file);
    } else {
      const AdmProfile profile = options.profile == Profile::atmos ? AdmProfile::atmos : AdmProfile::emission;
      writer_ = std::make_unique<ProfileWriter>(options, profile, options.headroom_db, rate_hz, file);
    }
  }

  GstFlowReturn chain(Owned<GstBuffer> buffer) override {
    const Mapped packet(buffer.get());
    if (!writer_ || packet.bytes().empty()) {
      return writer_ ? GST_FLOW_OK : GST_FLOW_NOT_NEGOTIATED;
    }
    flow_ = GST_FLOW_OK;
    Warnings warnings;
    try {
      const Frame& frame = read_packet(reader_, packet);
      log_tracks(element(), frame);
      invalid_samples_.add(frame, false);
      writer_->write(frame, warnings);
    } catch (const Error&) {
      // The file is finished before the error is posted, so that the audio written so far stays readable.
      finish();
      throw;
    }
    post_warnings(element(), warnings);
    return flow_;
  }

  void finish() {
    invalid_samples_.finish();
    if (writer_) {
      Warnings warnings;
      flow_ = GST_FLOW_OK;
      writer_->finish(warnings);
      OA_INFO(element(), "the file is finished, with {} bytes", end_bytes_);
      post_warnings(element(), warnings);
      writer_.reset();
    }
  }

  bool handle_event(GstPad* pad, Owned<GstEvent> event) override {
    switch (GST_EVENT_TYPE(event.get())) {
      case GST_EVENT_CAPS: {
        GstCaps* caps = nullptr;
        gst_event_parse_caps(event.get(), &caps);
        if (!writer_ && end_bytes_ == 0) {
          begin(rate_of(caps));
        }
        return true;
      }
      case GST_EVENT_SEGMENT:
      case GST_EVENT_GAP:
        return true;
      case GST_EVENT_SEEK:
        return false;
      case GST_EVENT_FLUSH_STOP:
        return start_again(std::move(event));
      case GST_EVENT_EOS:
        finish();
        break;
      default:
        break;
    }
    return Element::handle_event(pad, std::move(event));
  }

  /// Starts a new file after a flush, because filesink truncates its file then.
  bool start_again(Owned<GstEvent> flush) {
    const bool passed = Element::handle_event(sink_, std::move(flush));
    stop();
    if (const Owned<GstCaps> caps{gst_pad_get_current_caps(sink_)}) {
      begin(rate_of(caps.get()));
    }
    return passed;
  }

  void go_to(uint64_t offset) {
    const GstSegment segment = byte_segment(offset);
    gst_pad_push_event(source_, gst_event_new_segment(&segment));
  }

  void send(Bytes bytes) {
    if (flow_ == GST_FLOW_OK && !bytes.empty()) {
      flow_ = gst_pad_push(source_, gst_buffer_new_memdup(bytes.data(), bytes.size()));
    }
  }

  void append(Bytes bytes) override {
    send(bytes);
    end_bytes_ += bytes.size();
  }

  void rewrite(uint64_t offset, Bytes bytes) override {
    go_to(offset);
    send(bytes);
    go_to(end_bytes_);
  }

  GstPad* sink_;
  GstPad* source_;
  PacketReader reader_;
  InvalidSampleWatch invalid_samples_{element()};
  std::unique_ptr<AdmFileWriter> writer_;
  uint64_t end_bytes_ = 0;
  GstFlowReturn flow_ = GST_FLOW_OK;
};

}  // namespace

bool register_admmux(GstPlugin* plugin) { return register_element<AdmMux>(plugin); }

}  // namespace oa::gst
