/// rtpobjectdepay takes a scene out of RTP, conceals what is lost, and gives it as `f32`.
///
///     gst-launch-1.0 udpsrc address=127.0.0.1 caps=application/x-rtp,clock-rate=48000,encoding-name=X-OBJECT-SCENE
///         ! rtpjitterbuffer ! rtpobjectdepay ! vbapdecode ! autoaudiosink
///
/// It may join at any moment, and follows a sender that restarts. Behind a jitter buffer, its latency is one frame.
/// When its input is live, its output goes on through an outage of any length.

#include <fmt/format.h>
#include <gst/rtp/rtp.h>

#include "base/classes/element.hpp"
#include "base/gobject/clock_time.hpp"
#include "base/health/liveness.hpp"
#include "elements.hpp"
#include "transport/output_deadline.hpp"
#include "transport/reception.hpp"
#include "transport/rtp_caps.hpp"

namespace oa::gst {
namespace {

/// How long to wait for packets that are out of order when there is no jitter buffer: enough for two frames of 20 ms to
/// swap places.
constexpr double reordering_s = 0.04;

/// Maps an RTP packet's payload until this object is destroyed. The payload is empty if the buffer is not RTP.
class Payload {
 public:
  explicit Payload(GstBuffer* buffer) : mapped_(gst_rtp_buffer_map(buffer, GST_MAP_READ, &rtp_) != FALSE) {}
  Payload(const Payload&) = delete;
  Payload& operator=(const Payload&) = delete;
  ~Payload() {
    if (mapped_) {
      gst_rtp_buffer_unmap(&rtp_);
    }
  }

  Bytes bytes() {
    return mapped_ ? Bytes(static_cast<const std::byte*>(gst_rtp_buffer_get_payload(&rtp_)),
                           gst_rtp_buffer_get_payload_len(&rtp_))
                   : Bytes();
  }

 private:
  GstRTPBuffer rtp_{};
  bool mapped_;
};

class RtpObjectDepay : private Reception::Destination, private OutputDeadline::Source {
 public:
  using Native = GstRTPBaseDepayload;
  using NativeClass = GstRTPBaseDepayloadClass;
  static GType native_type() { return GST_TYPE_RTP_BASE_DEPAYLOAD; }
  static constexpr const char* type_name = "OaRtpObjectDepay";
  static constexpr bool reports_health = true;

  static ElementInfo info() {
    return {"rtpobjectdepay",
            "RTP object scene depayloader",
            "Codec/Depayloader/Network/RTP",
            "Takes an object scene out of RTP packets, and conceals what is lost",
            {{"sink", GST_PAD_SINK, rtp_caps()}, {"src", GST_PAD_SRC, scene_caps()}},
            GST_RANK_SECONDARY};
  }

  using Settings = ReceptionCounts;
  SharedSettings<Settings> settings;
  static void declare(PropertyTable<Settings>& table) { declare_counts(table); }

  static void init_class(GstRTPBaseDepayloadClass* depayload_class) {
    depayload_class->set_caps = [](GstRTPBaseDepayload* self, GstCaps* caps) -> gboolean {
      gint rate_hz = 0;
      gst_structure_get_int(gst_caps_get_structure(caps, 0), "clock-rate", &rate_hz);
      self->clock_rate = rate_hz;
      return guarded(GST_ELEMENT_CAST(self), false, [&] { return from(self).set_rate(rate_hz); });
    };
    depayload_class->process = [](GstRTPBaseDepayload* self, GstBuffer* buffer) -> GstBuffer* {
      guarded(GST_ELEMENT_CAST(self), false, [&] {
        from(self).receive(buffer);
        return true;
      });
      return nullptr;
    };
    // A lost packet is concealed, so the base class must not send a gap event for it.
    depayload_class->packet_lost = [](GstRTPBaseDepayload*, GstEvent*) -> gboolean { return TRUE; };
    depayload_class->handle_event = [](GstRTPBaseDepayload* self, GstEvent* event) -> gboolean {
      log_event(self->sinkpad, event);
      return guarded(GST_ELEMENT_CAST(self), false, [&] { return from(self).handle_event(Owned<GstEvent>(event)); });
    };
    depayload_class->parent_class.change_state = [](GstElement* self, GstStateChange transition) noexcept {
      return guarded(self, GST_STATE_CHANGE_FAILURE, [&] { return from(self).change_state(transition); });
    };
  }

  explicit RtpObjectDepay(GstRTPBaseDepayload* depayload)
      : depayload_(depayload), base_chain_(GST_PAD_CHAINFUNC(depayload->sinkpad)) {
    g_object_set_data(G_OBJECT(depayload), type_name, this);
    // With its own default, the base class would drop packets that are out of order.
    g_object_set(depayload, "max-reorder", 0, nullptr);
    const GstPadChainFunction on_packet = [](GstPad*, GstObject* parent, GstBuffer* buffer) {
      return guarded(GST_ELEMENT_CAST(parent), GST_FLOW_ERROR,
                     [&] { return from(parent).chain(Owned<GstBuffer>(buffer)); });
    };
    gst_pad_set_chain_function(depayload->sinkpad, on_packet);
    const GstPadChainListFunction one_by_one = [](GstPad* pad, GstObject*, GstBufferList* list) {
      GstFlowReturn flow = GST_FLOW_OK;
      for (guint index = 0; flow == GST_FLOW_OK && index < gst_buffer_list_length(list); ++index) {
        flow = gst_pad_chain(pad, gst_buffer_ref(gst_buffer_list_get(list, index)));
      }
      gst_buffer_list_unref(list);
      return flow;
    };
    gst_pad_set_chain_list_function(depayload->sinkpad, one_by_one);
    // The base class would mark every loss as a discontinuity.
    const GstPadProbeCallback on_output = [](GstPad* pad, GstPadProbeInfo* probe, gpointer) noexcept {
      if (!from(GST_PAD_PARENT(pad)).discontinuous_) {
        GST_BUFFER_FLAG_UNSET(gst_pad_probe_info_get_buffer(probe), GST_BUFFER_FLAG_DISCONT);
      }
      return GST_PAD_PROBE_OK;
    };
    gst_pad_add_probe(depayload->srcpad, GST_PAD_PROBE_TYPE_BUFFER, on_output, nullptr, nullptr);
    const GstPadQueryFunction on_query = [](GstPad* pad, GstObject* parent, GstQuery* query) noexcept {
      const gboolean answered = gst_pad_query_default(pad, parent, query);
      if (answered != FALSE && GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) {
        from(parent).reception_.add_own_latency(query);
      }
      return answered;
    };
    gst_pad_set_query_function(depayload->srcpad, on_query);
  }

 private:
  static GstRTPBaseDepayloadClass* base_class() {
    return static_cast<GstRTPBaseDepayloadClass*>(g_type_class_peek(native_type()));
  }
  static RtpObjectDepay& from(gpointer depayload) {
    return *static_cast<RtpObjectDepay*>(g_object_get_data(static_cast<GObject*>(depayload), type_name));
  }

  GstElement* element() const { return GST_ELEMENT_CAST(depayload_); }

  GstStateChangeReturn change_state(GstStateChange transition) {
    if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
      reception_.restart();
      liveness_.reset();
    }
    deadline_.set_playing(GST_STATE_TRANSITION_NEXT(transition) == GST_STATE_PLAYING);
    const GstStateChangeReturn result = base_class()->parent_class.change_state(element(), transition);
    if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
      deadline_.stop();
    }
    return result;
  }

  GstFlowReturn chain(Owned<GstBuffer> packet) {
    const OutputDeadline::Turn turn(deadline_);
    // The base class would post a warning for each packet that is not RTP.
    if (!SliceHeader::read(Payload(packet.get()).bytes())) {
      reception_.drop();
      return GST_FLOW_OK;
    }
    ended_ = false;
    liveness_.update(default_frame_s);
    if (liveness_.is_live()) {
      deadline_.start();
    }
    return base_chain_(depayload_->sinkpad, GST_OBJECT_CAST(depayload_), packet.release());
  }

  /// The running time of timestamp 0, unless the segment is not in time.
  std::optional<GstClockTimeDiff> running_time_offset() const {
    const GstSegment& segment = depayload_->segment;
    return segment.format == GST_FORMAT_TIME
               ? std::optional(running_time_of(segment, segment.start) - signed_time(segment.start))
               : std::nullopt;
  }

  void receive(GstBuffer* packet) {
    const std::optional<GstClockTimeDiff> now = liveness_.is_live() ? running_time_now(element()) : std::nullopt;
    const std::optional<GstClockTimeDiff> offset = running_time_offset();
    reception_.push(Payload(packet).bytes(), GST_BUFFER_PTS(packet),
                    now && offset ? std::optional(*now - *offset) : std::nullopt);
  }

  bool handle_event(Owned<GstEvent> event) {
    if (!GST_EVENT_IS_SERIALIZED(event.get())) {
      return base_class()->handle_event(depayload_, event.release()) != FALSE;
    }
    const OutputDeadline::Turn turn(deadline_);
    if (GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS) {
      ended_ = true;
      reception_.finish();
      health_.refresh();
    } else if (GST_EVENT_TYPE(event.get()) == GST_EVENT_FLUSH_STOP) {
      reception_.reset();
    } else if (GST_EVENT_TYPE(event.get()) == GST_EVENT_GAP && liveness_.is_live() && next_frame()) {
      // The time of the gap is filled by the clock.
      return true;
    }
    return base_class()->handle_event(depayload_, event.release()) != FALSE;
  }

  std::optional<OutputDeadline::NextFrame> next_frame() const override {
    const std::optional<GstClockTimeDiff> timestamp = reception_.next_timestamp();
    const std::optional<GstClockTimeDiff> offset = running_time_offset();
    if (ended_ || !timestamp || !offset || GST_PAD_IS_FLUSHING(depayload_->srcpad)) {
      return std::nullopt;
    }
    return OutputDeadline::NextFrame{*timestamp + *offset, reception_.is_starved()};
  }

  void output_overdue_frame() override { reception_.output_overdue_frame(); }

  bool set_rate(int rate_hz) { return gst_pad_set_caps(depayload_->srcpad, scene_caps_for(rate_hz).get()) != FALSE; }

  void follow_rate(int rate_hz) override {
    if (static_cast<guint>(rate_hz) != depayload_->clock_rate) {
      post_warning(element(), fmt::format("The scene is at {0} Hz, but the caps say clock-rate={1}, "
                                          "so its timing will be wrong. Set clock-rate={0}.",
                                          rate_hz, depayload_->clock_rate));
    }
    set_rate(rate_hz);
  }

  const GstSegment& output_segment() const override { return depayload_->segment; }

  void deliver(Owned<GstBuffer> packet) override {
    discontinuous_ = GST_BUFFER_IS_DISCONT(packet.get());
    GST_BUFFER_DTS(packet.get()) = GST_BUFFER_PTS(packet.get());
    gst_rtp_base_depayload_push(depayload_, packet.release());
  }

  GstRTPBaseDepayload* depayload_;
  GstPadChainFunction base_chain_;
  Health health_{element()};
  Liveness liveness_{depayload_->sinkpad};
  Reception reception_{element(), settings, reordering_s, *this};
  bool discontinuous_ = false;
  bool ended_ = false;
  OutputDeadline deadline_{depayload_->srcpad, *this};
};

}  // namespace

bool register_rtpobjectdepay(GstPlugin* plugin) { return register_element<RtpObjectDepay>(plugin); }

}  // namespace oa::gst
