#include "base/gobject/queue_workaround.hpp"

#include "base/gobject/handles.hpp"

namespace oa::gst {

void hold_back_reconfigure_events(GstPad* sink_pad) {
  const GstPadProbeCallback filter = [](GstPad* pad, GstPadProbeInfo* probe, gpointer /*data*/) {
    if (GST_EVENT_TYPE(gst_pad_probe_info_get_event(probe)) != GST_EVENT_RECONFIGURE) {
      return GST_PAD_PROBE_OK;
    }
    const Owned<GstPad> peer(gst_pad_get_peer(pad));
    const bool upstream_waits_for_link = peer && gst_pad_get_last_flow_return(peer.get()) == GST_FLOW_NOT_LINKED;
    return upstream_waits_for_link ? GST_PAD_PROBE_OK : GST_PAD_PROBE_DROP;
  };
  gst_pad_add_probe(sink_pad, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, filter, nullptr, nullptr);
}

}  // namespace oa::gst
