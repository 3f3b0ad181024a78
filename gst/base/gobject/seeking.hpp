// What an element must know of a seek before it acts on it or passes it on, since a refusal comes too late to undo.
// It also has what a muxer needs to go back in its file.

#pragma once

#include <optional>

#include "base/gobject/handles.hpp"

namespace oa::gst {

/// The fields of a seek event.
struct SeekFields {
  explicit SeekFields(GstEvent* event) : seqnum(gst_event_get_seqnum(event)) {
    gst_event_parse_seek(event, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  }

  Owned<GstEvent> to_event() const {
    Owned<GstEvent> event(gst_event_new_seek(rate, format, flags, start_type, start, stop_type, stop));
    gst_event_set_seqnum(event.get(), seqnum);
    return event;
  }

  bool has(GstSeekFlags flag) const { return (flags & flag) != 0; }
  bool flushing() const { return has(GST_SEEK_FLAG_FLUSH); }
  bool is_forward_in_time() const { return rate > 0 && format == GST_FORMAT_TIME; }
  bool counts_from_end() const { return start_type == GST_SEEK_TYPE_END || stop_type == GST_SEEK_TYPE_END; }

  guint32 seqnum;
  gdouble rate = 1;
  GstFormat format = GST_FORMAT_TIME;
  GstSeekFlags flags = GST_SEEK_FLAG_NONE;
  GstSeekType start_type = GST_SEEK_TYPE_NONE;
  gint64 start = 0;
  GstSeekType stop_type = GST_SEEK_TYPE_NONE;
  gint64 stop = 0;
};

/// Asks a pad's peer whether it can seek in that format. Returns nothing if there is no answer.
inline std::optional<bool> peer_can_seek(GstPad* pad, GstFormat format) {
  const Owned<GstQuery> query(gst_query_new_seeking(format));
  if (gst_pad_peer_query(pad, query.get()) == FALSE) {
    return std::nullopt;
  }
  gboolean seekable = FALSE;
  gst_query_parse_seeking(query.get(), nullptr, &seekable, nullptr, nullptr);
  return seekable != FALSE;
}

/// True if the source upstream of this sink pad says that it cannot seek.
inline bool is_unseekable(GstPad* pad) { return !peer_can_seek(pad, GST_FORMAT_TIME).value_or(true); }

/// The segment that makes a file's sink go on writing at this offset.
inline GstSegment byte_segment(uint64_t offset) {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_BYTES);
  segment.start = segment.position = offset;
  return segment;
}

}  // namespace oa::gst
