#include "base/classes/source.hpp"

namespace oa::gst {
namespace {

GstBaseSrcClass* base_source_class() { return static_cast<GstBaseSrcClass*>(g_type_class_peek(GST_TYPE_BASE_SRC)); }

}  // namespace

GQuark Source::quark() {
  static const GQuark name = g_quark_from_static_string("objectaudio-source");
  return name;
}

Source::Source(GstBaseSrc* source) : source_(source) {
  g_object_set_qdata(G_OBJECT(source), quark(), this);
  gst_base_src_set_format(source, GST_FORMAT_TIME);
}

void Source::init_class(GstBaseSrcClass* source_class) {
  source_class->parent_class.change_state = [](GstElement* self, GstStateChange transition) {
    return guarded(self, GST_STATE_CHANGE_FAILURE, [&] { return from(self).change_state(transition); });
  };
  source_class->stop = [](GstBaseSrc* self) -> gboolean {
    return guarded(GST_ELEMENT_CAST(self), false, [&] {
      from(self).stop();
      return true;
    });
  };
  source_class->negotiate = [](GstBaseSrc* self) -> gboolean {
    return guarded(GST_ELEMENT_CAST(self), false, [&] { return from(self).negotiate(); });
  };
  source_class->create = [](GstBaseSrc* self, guint64, guint, GstBuffer** buffer) {
    return guarded(GST_ELEMENT_CAST(self), GST_FLOW_ERROR, [&] { return from(self).create(buffer); });
  };
  source_class->query = [](GstBaseSrc* self, GstQuery* query) noexcept -> gboolean {
    return from(self).answer(query) || base_source_class()->query(self, query) != FALSE;
  };
  source_class->event = [](GstBaseSrc* self, GstEvent* event) noexcept -> gboolean {
    log_event(GST_BASE_SRC_PAD(self), event);
    return from(self).accepts(event) && base_source_class()->event(self, event) != FALSE;
  };
}

GstStateChangeReturn Source::change_state(GstStateChange transition) {
  // GstBaseSrc's own `start` is not used, since after a failure there it posts a second error that says nothing.
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    start();
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING || transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED) {
    set_playing(transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING);
  }
  return base_source_class()->parent_class.change_state(element(), transition);
}

bool Source::negotiate() {
  const Owned<GstCaps> caps = choose_caps();
  OA_INFO(element(), "caps {}", to_text(caps.get()));
  return gst_base_src_set_caps(source_, caps.get()) != FALSE;
}

GstFlowReturn Source::create(GstBuffer** buffer) {
  *buffer = next_buffer().release();
  if (*buffer != nullptr) {
    return GST_FLOW_OK;
  }
  return gst_base_src_is_live(source_) != FALSE ? GST_FLOW_FLUSHING : GST_FLOW_EOS;
}

void Source::send_tags(Owned<GstTagList> tags) const {
  // GstBaseSrc holds the event until it has sent the segment. Its method is called directly, because
  // gst_element_send_event takes the state lock, which a thread that is stopping this one holds.
  base_source_class()->parent_class.send_event(element(), gst_event_new_tag(tags.release()));
}

}  // namespace oa::gst
