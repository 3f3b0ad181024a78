// Works round a deadlock in GStreamer's `queue` (seen in 1.22). Once downstream has returned GST_FLOW_EOS, the queue
// drops any query that it holds, and does not wake the thread that waits for the answer. A source sends such a query
// after each RECONFIGURE event, so linking a demuxer's pad near the end of a file can hang the pipeline.

#pragma once

#include <gst/gst.h>

namespace oa::gst {

/// Stops RECONFIGURE events from leaving through `sink_pad`, which receives a file's bytes and so has nothing to
/// negotiate. They still pass after a push has failed for want of a link, since they then restart upstream.
void hold_back_reconfigure_events(GstPad* sink_pad);

}  // namespace oa::gst
