/// sitesink writes a folder that any static web server can serve as DASH and HLS, on demand or live. It takes IAMF,
/// coded video, and for each language a stereo rendition in AAC or Opus, on a pad such as `stereo_en`. Its pad
/// `scene` takes the scene itself, for the page that renders it in the browser.
///
///     gst-launch-1.0 -e filesrc location=match.oas ! objectdemux ! iamfenc ! sitesink location=site
///
/// A site on demand replaces the folder's earlier one at the end of the stream, and not if the stream is broken off.
/// The element does not wait for the clock. `objectaudio publish` adds a page that plays the site.

#include <list>
#include <mutex>
#include <utility>

#include <fmt/format.h>

#include <objectaudio/mp4/audio_formats.hpp>
#include <objectaudio/publish/site_writer.hpp>

#include "base/classes/element.hpp"
#include "base/gobject/projection_property.hpp"
#include "elements.hpp"
#include "iamf/coded_stream.hpp"
#include "iamf/iamf_caps.hpp"
#include "iamf/scene_stream.hpp"

namespace oa::gst {
namespace {

class SiteSink : public Element {
 public:
  static constexpr const char* type_name = "OaSiteSink";
  static constexpr bool reports_health = true;

  static ElementInfo info() {
    return {"sitesink",
            "DASH and HLS sink",
            "Sink/Muxer/File",
            "Publishes IAMF, stereo renditions and video as a folder of DASH and HLS",
            {{"iamf", GST_PAD_SINK, iamf_caps(), GST_PAD_REQUEST},
             {"stereo_%s", GST_PAD_SINK, coded_stereo_caps, GST_PAD_REQUEST},
             {"video", GST_PAD_SINK, coded_video_caps, GST_PAD_REQUEST},
             {"scene", GST_PAD_SINK, scene_caps(any_encoding), GST_PAD_REQUEST}}};
  }

  struct Settings : publish::SiteOptions, SceneSettings {
    int aac_delay = mp4::aac_frame_samples;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table.text("location", "The folder to publish to", &Settings::location, When::stopped)
        .text("title", "The programme's name, in the manifests", &Settings::title, When::stopped)
        .number("segment-duration", "The length of a segment in seconds. One of video lasts until the next key frame",
                &Settings::segment_s, 0.5, 60, When::stopped)
        .flag("live", "Show each segment as soon as it is complete", &Settings::live, When::stopped)
        .number("window", "How many seconds of a live site can be played, or 0 to keep them all", &Settings::window_s,
                0, 86400, When::stopped)
        .whole_number("aac-delay",
                      "The AAC encoder's delay in samples, which is trimmed. The default is right for avenc_aac",
                      &Settings::aac_delay, 0, 8192, When::stopped)
        .whole_number("scene-bitrate", "Opus's bitrate for each channel of the scene, in bit/s",
                      &Settings::scene_bitrate, OpusSceneEncoder::min_bitrate, OpusSceneEncoder::max_bitrate,
                      When::stopped)
        .text("rig",
              "A rig file, for the pitch's size and the panorama's viewpoint; unless set, 105 by 68 m and the scene's",
              &Settings::rig, When::stopped)
        .number("span", "The width in degrees of a video that is a panorama, or 0 if it is a flat picture",
                &Settings::span_deg, 0, 360, When::stopped);
    declare_projection(table, When::stopped);
  }

  explicit SiteSink(GstElement* element) : Element(element) { GST_OBJECT_FLAG_SET(element, GST_ELEMENT_FLAG_SINK); }

 private:
  using Kind = publish::Rendition::Kind;
  static constexpr std::string_view stereo_prefix = "stereo_";

  struct Input {
    GstPad* pad = nullptr;
    Kind kind = Kind::stereo;
    int number = 0;  ///< Its rendition's.
    CodedStream stream{""};
    GstSegment segment = default_segment();
    bool ended = false;
    std::unique_ptr<SceneStream> scene;  ///< For the pad `scene`, in place of `stream`.

    std::string name() const { return GST_PAD_NAME(pad); }
  };

  void start() override {
    const std::lock_guard lock(mutex_);
    options_ = settings.get();
    if (options_.location.empty()) {
      throw SettingsError("sitesink has no folder to publish to. Set its location.");
    }
    auto writer =
        std::make_unique<publish::SiteWriter>(options_, [this](const publish::Site& site) { announce(site); });
    for (Input& input : inputs_) {
      enrol(input, *writer);
    }
    writer_ = std::move(writer);
    latest_s_ = 0;
    shown_ = false;
  }

  /// A live site that is stopped without an EOS still gets its last segments and its final manifests, so that players
  /// do not wait for more.
  void stop() override {
    const std::lock_guard lock(mutex_);
    if (writer_ && shown_) {
      guarded(element(), false, [&] {
        std::ranges::for_each(inputs_, [this](Input& input) { end(input); });
        writer_->finish();
        return true;
      });
    }
    writer_.reset();
  }

  void enrol(Input& input, publish::SiteWriter& writer) const {
    const int number =
        writer.add(input.kind, input.kind == Kind::stereo ? input.name().substr(stereo_prefix.size()) : "");
    begin_stream(input, number, writer);
  }

  void begin_stream(Input& input, int number, publish::SiteWriter& writer) const {
    input = {input.pad, input.kind, number, CodedStream(input.name(), options_.aac_delay)};
    if (input.kind == Kind::scene) {
      input.scene = std::make_unique<SceneStream>(element(), options_, options_, writer, number);
    }
  }

  GstPad* request_pad(GstPadTemplate* pad_template, const char* given_name) override {
    const std::string pattern = GST_PAD_TEMPLATE_NAME_TEMPLATE(pad_template);
    Kind kind = pattern == "video" ? Kind::video : Kind::iamf;
    std::string name = pattern;
    if (pattern == "scene") {
      kind = Kind::scene;
    } else if (pattern.starts_with(stereo_prefix)) {
      kind = Kind::stereo;
      name = given_name != nullptr && given_name != pattern ? given_name : "stereo_und";
    }
    const std::lock_guard lock(mutex_);
    if (std::ranges::count(inputs_, name, &Input::name) > 0) {
      return nullptr;
    }
    GstPad* pad = make_pad(pattern.c_str(), name.c_str());
    const Owned<GstPad> until_added(GST_PAD_CAST(gst_object_ref_sink(pad)));
    gst_pad_set_chain_function(pad, [](GstPad* to, GstObject* parent, GstBuffer* buffer) {
      return guarded(GST_ELEMENT_CAST(parent), GST_FLOW_ERROR,
                     [&] { return from<SiteSink>(parent).receive(to, Owned<GstBuffer>(buffer)); });
    });
    Input input{pad, kind};
    if (writer_) {
      enrol(input, *writer_);
    }
    inputs_.push_back(std::move(input));
    gst_element_add_pad(element(), pad);
    return pad;
  }

  void release_pad(GstPad* pad) override {
    gst_pad_set_active(pad, FALSE);
    {
      const std::lock_guard lock(mutex_);
      if (writer_) {
        end(input_of(pad));
      }
      inputs_.remove_if([pad](const Input& input) { return input.pad == pad; });
      finish_if_all_ended();
    }
    gst_element_remove_pad(element(), pad);
  }

  Input& input_of(GstPad* pad) { return *std::ranges::find(inputs_, pad, &Input::pad); }

  GstFlowReturn receive(GstPad* pad, Owned<GstBuffer> buffer) {
    const std::lock_guard lock(mutex_);
    if (!writer_) {
      return GST_FLOW_EOS;
    }
    Input& input = input_of(pad);
    if (input.scene) {
      input.scene->push(buffer.get(), input.segment);
      advance(input.scene->end_s());
      return GST_FLOW_OK;
    }
    Warnings warnings;
    input.stream.read_tags(pad);
    input.stream.push(buffer.get(), input.segment, warnings);
    post_warnings(element(), warnings);
    drain(input);
    return GST_FLOW_OK;
  }

  void drain(Input& input) {
    while (std::optional<mp4::Sample> sample = input.stream.pop()) {
      const double end_s = input.stream.track().seconds(sample->end());
      writer_->push(input.number, input.stream.track(), std::move(*sample));
      advance(end_s);
    }
  }

  void advance(double end_s) {
    if (end_s > latest_s_) {
      health_.advance(end_s, end_s - latest_s_);
      latest_s_ = end_s;
    }
  }

  void end(Input& input) {
    if (!std::exchange(input.ended, true)) {
      if (input.scene) {
        input.scene->finish();
      }
      input.stream.finish();
      drain(input);
      writer_->end(input.number, input.stream.track().format);
    }
  }

  void finish_if_all_ended() {
    if (writer_ && !inputs_.empty() && std::ranges::all_of(inputs_, &Input::ended)) {
      writer_->finish();
      writer_.reset();
      health_.refresh();
      gst_element_post_message(element(), gst_message_new_eos(GST_OBJECT_CAST(element())));
    }
  }

  bool handle_event(GstPad* pad, Owned<GstEvent> event) override {
    if (!GST_EVENT_IS_SERIALIZED(event.get())) {
      return true;
    }
    const std::lock_guard lock(mutex_);
    if (!writer_) {
      return true;
    }
    Input& input = input_of(pad);
    switch (GST_EVENT_TYPE(event.get())) {
      case GST_EVENT_CAPS: {
        GstCaps* caps = nullptr;
        gst_event_parse_caps(event.get(), &caps);
        set_caps(input, caps);
        break;
      }
      case GST_EVENT_SEGMENT:
        gst_event_copy_segment(event.get(), &input.segment);
        break;
      case GST_EVENT_GAP:
        if (input.scene) {
          input.scene->fill_gap(event.get(), input.segment);
        }
        break;
      case GST_EVENT_FLUSH_STOP:
        restart(input);
        break;
      case GST_EVENT_EOS:
        end(input);
        finish_if_all_ended();
        break;
      default:
        break;
    }
    return true;
  }

  void set_caps(Input& input, const GstCaps* caps) {
    if (input.scene) {
      return;
    }
    input.stream.set_caps(caps);
    if (input.kind == Kind::iamf) {
      writer_->set_mixes(input.number, input.stream.configuration());
    }
  }

  /// After a seek, a site on demand holds only what follows it. A live site cannot take back what it has shown.
  void restart(Input& input) {
    if (!options_.live) {
      writer_->restart(input.number);
      begin_stream(input, input.number, *writer_);
      if (const Owned<GstCaps> caps{gst_pad_get_current_caps(input.pad)}) {
        set_caps(input, caps.get());
      }
    }
  }

  void announce(const publish::Site& site) {
    shown_ = true;
    OA_DEBUG(element(), "the manifests list {:.3f} s to {:.3f} s", site.start_s(), site.end_s());
    std::vector<Fields> renditions;
    renditions.reserve(site.renditions.size());
    for (const publish::Rendition* rendition : site.renditions) {
      renditions.push_back(std::move(Fields("rendition")
                                         .set("name", rendition->name)
                                         .set("codecs", rendition->track.format.codecs)
                                         .set("bitrate", static_cast<double>(rendition->peak_bitrate))
                                         .set("end", rendition->end_s())
                                         .set("longest-segment", rendition->longest_segment_s)
                                         .set("longest-filled", rendition->longest_filled_s)));
    }
    post_structure(element(), Fields("sitesink")
                                  .set("live", site.live)
                                  .set("start", site.start_s())
                                  .set("end", site.end_s())
                                  .set("renditions", std::move(renditions))
                                  .release());
    if (site.live) {
      std::ranges::for_each(inputs_, [this](const Input& input) { check_lag(input); });
    }
  }

  void check_lag(const Input& input) {
    // Encoders and jitter buffers differ by a few seconds, and players stay about this far behind the live edge.
    const double max_lag_s = std::max(6.0, 3 * options_.segment_s);
    const FaultId fault{"input-stalled", input.name()};
    if (const double lag_s = writer_->lag_s(input.number); lag_s > max_lag_s) {
      health_.begin_fault(fault, Severity::warning,
                          fmt::format("The site's {} is {:.0f} s behind the rest, so players that need it will wait. "
                                      "Check its source.",
                                      input.name(), lag_s));
    } else {
      health_.end_fault(fault, fmt::format("The site's {} has caught up.", input.name()));
    }
  }

  /// Guards the members below, since each pad has its own streaming thread. It is recursive because a handler of a
  /// message or of `pad-added` may call back.
  std::recursive_mutex mutex_;
  Settings options_;
  std::list<Input> inputs_;
  std::unique_ptr<publish::SiteWriter> writer_;  ///< It is null once the site is finished.
  double latest_s_ = 0;                          ///< When the latest sample of any input ends.
  bool shown_ = false;                           ///< True once the manifests have been replaced.
  Health health_{element()};
};

}  // namespace

bool register_sitesink(GstPlugin* plugin) { return register_element<SiteSink>(plugin); }

}  // namespace oa::gst
