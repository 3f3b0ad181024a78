/// viewcrop cuts a scene's view out of a panorama, in true perspective and in step with the sound.
///
///     gst-launch-1.0 viewcrop name=crop ! video/x-raw,width=1280 ! videoconvert ! autovideosink
///         filesrc location=panorama.mp4 ! decodebin ! crop.video
///         filesrc location=match.oas ! objectdemux ! sceneview fov=40 yaw=20 pitch=-10 ! crop.scene
///         crop.scene_src ! queue ! vbapdecode ! audioconvert ! autoaudiosink
///
/// The picture has the size that downstream asks for, or else 1920 by 1080, and the panorama's format and frame rate. A
/// view past the panorama's edge is held inside it. The pad `scene_src` passes the scene on with that held view, so
/// that the sound stops where the picture does.

#include <utility>

#include "base/audio/scene_buffers.hpp"
#include "base/classes/element.hpp"
#include "base/gobject/projection_property.hpp"
#include "base/health/input_watchdog.hpp"
#include "elements.hpp"
#include "picture/scene_relay.hpp"
#include "picture/scene_views.hpp"
#include "picture/video_frames.hpp"

namespace oa::gst {
namespace {

class ViewCrop : public Element {
 public:
  static constexpr const char* type_name = "OaViewCrop";
  static constexpr bool reports_health = true;

  static ElementInfo info() {
    return {"viewcrop",
            "Panorama view cutter",
            "Filter/Effect/Video",
            "Cuts an object scene's view out of a panorama",
            {{"video", GST_PAD_SINK, reprojectable_caps},
             {"scene", GST_PAD_SINK, scene_caps()},
             {"src", GST_PAD_SRC, reprojectable_caps},
             {"scene_src", GST_PAD_SRC, scene_caps(), GST_PAD_REQUEST}}};
  }

  struct Settings {
    double span_deg = default_span_deg;
    Projection projection = Projection::equirectangular;
    std::optional<double> yaw_deg;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .number("span", "The panorama's width, in degrees; its height follows from that", &Settings::span_deg, 10, 360,
                When::playing)
        .number("yaw",
                "Where the panorama's middle faces, in degrees, positive to the left; unless set, the scene's heading",
                &Settings::yaw_deg, -360, 360, When::playing);
    declare_projection(table, When::playing);
  }

  explicit ViewCrop(GstElement* element) : Element(element) {
    for (GstPad* pad : {video_, scene_}) {
      GST_PAD_SET_ACCEPT_TEMPLATE(pad);
      GST_PAD_SET_ACCEPT_INTERSECT(pad);
    }
    gst_pad_set_chain_function(scene_, [](GstPad*, GstObject* parent, GstBuffer* buffer) {
      return guarded(GST_ELEMENT_CAST(parent), GST_FLOW_ERROR,
                     [&] { return from<ViewCrop>(parent).chain_scene(Owned<GstBuffer>(buffer)); });
    });
  }

 private:
  /// What only the video's streaming thread uses.
  struct VideoState {
    GstSegment segment = default_segment();
    Owned<GstCaps> caps;
    GstVideoInfo panorama{};
    GstVideoInfo picture{};
    Reprojector reprojector;
    BufferPool pool;
    bool held = false;
  };

  void start() override { health_.count("held", 0); }

  void stop() override {
    video_state_ = {};
    scene_relay_.reset();
    views_.reset();
  }

  GstPad* request_pad(GstPadTemplate* /*pad_template*/, const char* /*name*/) override {
    if (scene_source()) {
      return nullptr;
    }
    GstPad* pad = make_pad("scene_src", "scene_src");
    gst_element_add_pad(element(), pad);
    const GstPadStickyEventsForeachFunction copy = [](GstPad*, GstEvent** event, gpointer to) -> gboolean {
      gst_pad_store_sticky_event(static_cast<GstPad*>(to), *event);
      return TRUE;
    };
    gst_pad_sticky_events_foreach(scene_, copy, pad);
    return pad;
  }

  void release_pad(GstPad* pad) override {
    gst_pad_set_active(pad, FALSE);
    gst_element_remove_pad(element(), pad);
  }

  Owned<GstPad> scene_source() const { return Owned<GstPad>(gst_element_get_static_pad(element(), "scene_src")); }

  /// The pad on the other side of the same stream. For `scene`, there may be none.
  Owned<GstPad> opposite(GstPad* pad) const {
    if (pad == video_ || pad == source_) {
      return share_object(pad == video_ ? source_ : video_);
    }
    return pad == scene_ ? scene_source() : share_object(scene_);
  }

  /// Chooses the picture's caps. Returns false if downstream takes none that are possible.
  bool negotiate() {
    gst_pad_check_reconfigure(source_);
    Owned<GstCaps> allowed(gst_pad_peer_query_caps(source_, at_any_size(video_state_.caps.get()).get()));
    if (gst_caps_is_empty(allowed.get()) != FALSE) {
      OA_INFO(source_, "downstream takes no size of {}", to_text(video_state_.caps.get()));
      gst_pad_mark_reconfigure(source_);
      return false;
    }
    const Owned<GstCaps> caps = fixate_picture(std::move(allowed), video_state_.panorama);
    video_state_.picture = video_info_of(caps.get());
    announce_bounds(next_cutout(0));
    if (const Owned<GstCaps> current(gst_pad_get_current_caps(source_));
        !current || gst_caps_is_equal(current.get(), caps.get()) == FALSE) {
      OA_INFO(source_, "caps {}", to_text(caps.get()));
      gst_pad_push_event(source_, gst_event_new_caps(caps.get()));
    }
    return true;
  }

  /// The cutout that the caps and the properties now give, looking straight ahead, for a scene with this heading.
  Cutout next_cutout(double heading_deg) const {
    const Settings now = settings.get();
    const double yaw_deg = now.yaw_deg.value_or(heading_deg);
    const GstVideoInfo& panorama = video_state_.panorama;
    const GstVideoInfo& picture = video_state_.picture;
    return {{panorama.width, panorama.height, now.span_deg, now.projection, yaw_deg, pixel_aspect_of(panorama)},
            {.orientation = {yaw_deg}},
            picture.width,
            picture.height,
            pixel_aspect_of(picture)};
  }

  ViewBounds announce_bounds(const Cutout& cutout) {
    const ViewBounds bounds{cutout.panorama, cutout.aspect_ratio(), !settings.get().yaw_deg};
    views_.set_bounds(bounds);
    return bounds;
  }

  GstFlowReturn chain(Owned<GstBuffer> buffer) override {
    const GstFlowReturn flow = guarded(element(), GST_FLOW_ERROR, [&] { return chain_video(buffer.get()); });
    views_.set_video_flowing(flow == GST_FLOW_OK || flow == GST_FLOW_FLUSHING);
    return flow;
  }

  GstFlowReturn chain_video(GstBuffer* panorama) {
    if (!video_state_.caps) {
      return GST_FLOW_NOT_NEGOTIATED;
    }
    const GstClockTime timestamp = GST_BUFFER_PTS(panorama);
    const SceneViews::Found found = views_.view_at(
        is_valid(timestamp) ? std::optional(running_time_of(video_state_.segment, timestamp)) : std::nullopt);
    if (GST_PAD_IS_FLUSHING(video_)) {
      return GST_FLOW_FLUSHING;
    }
    if (gst_pad_needs_reconfigure(source_) != FALSE && !negotiate()) {
      return GST_PAD_IS_FLUSHING(source_) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
    }
    report_stall(found.missing_s);
    if (is_valid(timestamp)) {
      const GstClockTimeDiff stream_time = stream_time_of(video_state_.segment, timestamp);
      gst_object_sync_values(GST_OBJECT_CAST(element()), std::max<GstClockTimeDiff>(stream_time, 0));
    }
    Cutout cutout = next_cutout(found.view ? found.view->heading_deg : 0);
    const Viewpoint wanted = found.view.value_or(cutout.view);
    cutout.view = announce_bounds(cutout).hold(wanted);
    note_holding(cutout.view != wanted, timestamp);
    Owned<GstBuffer> picture = cut(cutout, panorama);
    if (is_valid(timestamp) && GST_BUFFER_DURATION_IS_VALID(panorama)) {
      health_.advance(time_to_seconds(stream_time_of(video_state_.segment, timestamp + panorama->duration)),
                      time_to_seconds(signed_time(panorama->duration)));
    }
    return gst_pad_push(source_, picture.release());
  }

  Owned<GstBuffer> cut(const Cutout& cutout, GstBuffer* panorama) {
    Owned<GstBuffer> picture = video_state_.pool.acquire(video_state_.picture.size);
    copy_frame_metadata(panorama, picture.get());
    const MappedFrame input(video_state_.panorama, panorama, GST_MAP_READ);
    const MappedFrame output(video_state_.picture, picture.get(), GST_MAP_WRITE);
    for (int plane = 0; plane < input.planes(); ++plane) {
      video_state_.reprojector.cut(cutout, input.paired_with(output, plane));
    }
    return picture;
  }

  void note_holding(bool held, GstClockTime timestamp) {
    health_.count("held", held ? 1 : 0);
    if (std::exchange(video_state_.held, held) != held) {
      OA_DEBUG(element(), "at {:.3f} s the view {}", time_to_seconds(signed_time(timestamp)),
               held ? "passes the panorama's edge, and is held inside it" : "is free again");
    }
  }

  void report_stall(std::optional<double> missing_s) {
    const FaultId stall{"input-stalled", "scene"};
    if (!missing_s) {
      health_.end_fault(stall, "The scene is on time again, and the picture follows its view.");
    } else if (*missing_s >= InputWatchdog::timeout_s && !InputWatchdog::is_stalled_upstream(scene_)) {
      health_.begin_fault(stall, Severity::warning,
                          "The scene has stalled or is late, so the picture keeps its latest view. Check its source.");
    }
  }

  GstFlowReturn chain_scene(Owned<GstBuffer> buffer) {
    const Owned<GstPad> onwards = scene_source();
    if (gst_buffer_get_size(buffer.get()) > 0) {
      if (Owned<GstBuffer> held = scene_relay_.read(buffer.get(), onwards != nullptr)) {
        buffer = std::move(held);
      }
    }
    if (GST_PAD_IS_FLUSHING(scene_)) {
      return GST_FLOW_FLUSHING;
    }
    // The video's end is never reported here, since it would stop a tee that also plays the scene.
    const GstFlowReturn flow = onwards ? gst_pad_push(onwards.get(), buffer.release()) : GST_FLOW_OK;
    const bool released = onwards && !scene_source();
    return released || flow == GST_FLOW_NOT_LINKED ? GST_FLOW_OK : flow;
  }

  bool handle_event(GstPad* pad, Owned<GstEvent> event) override {
    const GstEventType type = GST_EVENT_TYPE(event.get());
    if (pad == source_ && type == GST_EVENT_SEEK && gst_pad_is_linked(scene_) != FALSE) {
      return views_.seek_both(event.get());
    }
    if (pad == source_ && type == GST_EVENT_LATENCY) {
      gst_pad_push_event(scene_, gst_event_ref(event.get()));
    }
    if (pad == video_ && type == GST_EVENT_CAPS) {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event.get(), &caps);
      video_state_.panorama = video_info_of(caps);
      video_state_.caps.reset(gst_caps_ref(caps));
      return negotiate();
    }
    if (pad == video_ && type == GST_EVENT_SEGMENT) {
      video_state_.segment = time_segment_of(event.get());
    }
    if (pad == video_ && type == GST_EVENT_EOS) {
      health_.refresh();
    }
    if (pad == scene_) {
      scene_relay_.follow(event.get());
    }
    if (GST_PAD_IS_SINK(pad)) {
      views_.follow(pad, event.get());
    }
    const Owned<GstPad> onwards = opposite(pad);
    return !onwards || gst_pad_push_event(onwards.get(), event.release()) != FALSE;
  }

  bool handle_query(GstPad* pad, GstQuery* query) override {
    const GstQueryType type = GST_QUERY_TYPE(query);
    const bool of_video = pad == video_ || pad == source_;
    if (pad == source_ && type == GST_QUERY_LATENCY) {
      return views_.answer_latency(query);
    }
    if (pad == video_ && type == GST_QUERY_ALLOCATION) {
      gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
      return true;
    }
    const Owned<GstPad> onwards = opposite(pad);
    if (of_video && type == GST_QUERY_CAPS) {
      Owned<GstCaps> possible = at_any_size(Owned<GstCaps>(gst_pad_peer_query_caps(onwards.get(), nullptr)).get());
      GstCaps* filter = nullptr;
      gst_query_parse_caps(query, &filter);
      if (filter != nullptr) {
        possible.reset(gst_caps_intersect_full(filter, possible.get(), GST_CAPS_INTERSECT_FIRST));
      }
      gst_query_set_caps_result(query, possible.get());
      return true;
    }
    if (type == GST_QUERY_CAPS || type == GST_QUERY_ACCEPT_CAPS) {
      return Element::handle_query(pad, query);
    }
    return onwards && gst_pad_peer_query(onwards.get(), query) != FALSE;
  }

  GstPad* video_ = add_pad("video");
  GstPad* scene_ = add_pad("scene");
  GstPad* source_ = add_pad("src");
  Health health_{element()};
  SceneViews views_{video_, scene_};
  VideoState video_state_;
  SceneRelay scene_relay_{scene_, views_};
};

}  // namespace

bool register_viewcrop(GstPlugin* plugin) { return register_element<ViewCrop>(plugin); }

}  // namespace oa::gst
