// The Parser's events, queries and seeks. A seek is checked before anything is flushed or paused, so that one that is
// refused leaves the stream as it was.

#include <utility>

#include "base/classes/parser.hpp"
#include "base/gobject/seeking.hpp"

namespace oa::gst {
namespace {

struct Seek : SeekFields {
  using SeekFields::SeekFields;

  bool changes_rate_instantly() const { return has(GST_SEEK_FLAG_INSTANT_RATE_CHANGE); }

  /// True if the range can be worked out and does not start after it stops. gst_segment_do_seek asserts that.
  bool is_possible(const GstSegment& segment, std::optional<GstClockTime> duration) const {
    if (counts_from_end() && !duration) {
      return false;
    }
    const gint64 end = duration ? signed_time(*duration) : INT64_MAX;
    const auto resolved = [end](GstSeekType type, gint64 given, GstClockTime present) {
      if (type == GST_SEEK_TYPE_END) {
        return end + std::min<gint64>(given, 0);
      }
      return std::min(type == GST_SEEK_TYPE_SET ? given : signed_time(present), end);
    };
    const gint64 last = resolved(stop_type, stop, segment.stop);
    return last == -1 || resolved(start_type, start, segment.start) <= std::max<gint64>(last, 0);
  }

  std::optional<GstSegment> applied_to(GstSegment segment, GstClockTime position,
                                       std::optional<GstClockTime> duration) const {
    if (!is_possible(segment, duration)) {
      return std::nullopt;
    }
    segment.position = std::clamp(position, segment.start, segment.stop);
    segment.duration = duration.value_or(GST_CLOCK_TIME_NONE);
    if (gst_segment_do_seek(&segment, rate, format, flags, start_type, start, stop_type, stop, nullptr) == FALSE) {
      return std::nullopt;
    }
    // The duration is left open, because a file that is still being written may turn out longer.
    segment.duration = GST_CLOCK_TIME_NONE;
    return segment;
  }
};

}  // namespace

bool Parser::seekable() const { return pulling() || peer_can_seek(sink_, GST_FORMAT_BYTES).value_or(false); }

std::optional<GstSegment> Parser::segment_for(GstEvent* event) {
  const std::optional<GstClockTime> known_duration = duration();
  const std::lock_guard lock(mutex_);
  return Seek(event).applied_to(shared_segment_, position_, known_duration);
}

bool Parser::seek(Owned<GstEvent> event) {
  const Seek request(event.get());
  const guint32 seqnum = gst_event_get_seqnum(event.get());
  if (request.format != GST_FORMAT_TIME || request.rate <= 0 || request.changes_rate_instantly()) {
    OA_INFO(element(), "the seek is refused: only forward seeks in time are supported, and no instant changes of rate");
    return false;
  }
  // Every sink downstream sends the same seek, so a repeated sequence number has been handled already.
  if (last_seek_.exchange(seqnum) == seqnum) {
    return true;
  }
  bool done = false;
  if (!pulling() && upstream_timed_) {
    done = gst_pad_push_event(sink_, gst_event_ref(event.get())) != FALSE;
  }
  if (const std::optional<GstSegment> sought = done ? std::nullopt : segment_for(event.get())) {
    done = pulling() ? seek_by_pulling(event.get(), *sought) : seek_while_pushed(event.get(), *sought);
  }
  if (!done) {
    OA_INFO(element(), "the seek is refused: its range is impossible, or upstream cannot go there");
    last_seek_ = GST_SEQNUM_INVALID;
  }
  return done;
}

bool Parser::seek_by_pulling(GstEvent* event, const GstSegment& sought) {
  const bool flush = Seek(event).flushing();
  const guint32 seqnum = gst_event_get_seqnum(event);
  const auto send_both_ways = [&](GstEvent* flush_event) {
    gst_event_set_seqnum(flush_event, seqnum);
    gst_pad_push_event(sink_, gst_event_ref(flush_event));
    const Owned<GstEvent> owned(flush_event);
    for (const auto& source : sources()) {
      gst_pad_push_event(source->pad(), gst_event_ref(flush_event));
    }
  };
  if (flush) {
    send_both_ways(gst_event_new_flush_start());
  }
  gst_pad_pause_task(sink_);
  const StreamLock lock(sink_);
  if (flush) {
    send_both_ways(gst_event_new_flush_stop(TRUE));
  }
  // The segment is worked out again, because its running time depends on the position at which the task has paused.
  new_segment(segment_for(event).value_or(sought), seqnum);
  if ((segment().flags & GST_SEGMENT_FLAG_SEGMENT) != 0) {
    GstMessage* started =
        gst_message_new_segment_start(GST_OBJECT_CAST(element()), GST_FORMAT_TIME, signed_time(segment().start));
    gst_message_set_seqnum(started, seqnum);
    gst_element_post_message(element(), started);
  }
  sought_ = must_locate_ = true;
  finished_ = false;
  flow_ = GST_FLOW_OK;
  return start_pulling();
}

bool Parser::seek_while_pushed(GstEvent* event, const GstSegment& sought) {
  const Seek request(event);
  // A source of bytes may understand a seek in time. It is not offered one that counts from the end, because GstBaseSrc
  // flushes before it refuses that.
  if (!upstream_timed_ && !request.counts_from_end() && gst_pad_push_event(sink_, gst_event_ref(event)) != FALSE) {
    return true;
  }
  const std::optional<uint64_t> offset = offset_for(sought.start);
  if (!offset || !request.flushing()) {
    return false;
  }
  std::unique_lock lock(mutex_);
  sought_segment_ = sought;
  lock.unlock();
  OA_DEBUG(element(), "the seek to {:.3f} s goes upstream, to byte {}", time_to_seconds(signed_time(sought.start)),
           *offset);
  GstEvent* in_bytes = gst_event_new_seek(1, GST_FORMAT_BYTES, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET,
                                          static_cast<gint64>(*offset), GST_SEEK_TYPE_NONE, 0);
  gst_event_set_seqnum(in_bytes, gst_event_get_seqnum(event));
  if (gst_pad_push_event(sink_, in_bytes) != FALSE) {
    return true;
  }
  lock.lock();
  sought_segment_.reset();
  return false;
}

void Parser::handle_segment(GstEvent* event) {
  GstSegment given;
  gst_event_copy_segment(event, &given);
  awaits_segment_ = false;
  upstream_timed_ = given.format == GST_FORMAT_TIME;
  if (upstream_timed_) {
    // A demuxer or another parser has announced this stream, and playbin3 selects it by that identity.
    main_source_->continue_stream(Owned<GstEvent>(gst_pad_get_sticky_event(sink_, GST_EVENT_STREAM_START, 0)));
  }
  std::unique_lock lock(mutex_);
  const std::optional<GstSegment> sought = std::exchange(sought_segment_, std::nullopt);
  lock.unlock();
  sought_ = sought.has_value();
  new_segment(upstream_timed_ ? given : sought.value_or(default_segment()), gst_event_get_seqnum(event));
  restart_at(given.format == GST_FORMAT_BYTES ? given.start : offset_);
}

bool Parser::handle_event(GstPad* pad, Owned<GstEvent> event) {
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_SEEK:
      return seek(std::move(event));
    case GST_EVENT_STREAM_START:
    case GST_EVENT_CAPS:
      return true;
    case GST_EVENT_SEGMENT:
      handle_segment(event.get());
      return true;
    case GST_EVENT_FLUSH_STOP:
      if (pad == sink_ && !pulling()) {
        restart_at(offset_);
        awaits_segment_ = true;
        ++context_.segment_count;
      }
      break;
    case GST_EVENT_GAP:
      for (const auto& source : sources()) {
        source->announce(context_);
        if (source->has_caps()) {
          gst_pad_push_event(source->pad(), gst_event_ref(event.get()));
        }
      }
      jumped();
      return true;
    case GST_EVENT_EOS:
      // EOS goes downstream even if parsing the last bytes fails, so that no element waits for it.
      guarded(element(), false, [this] {
        parse_pushed(!stopped_early(offset_ + gst_adapter_available(adapter_.get())));
        return true;
      });
      context_.seqnum = gst_event_get_seqnum(event.get());
      end_stream();
      return true;
    case GST_EVENT_TAG:
      // A network source sends tags before this element has output caps. Tags must not precede the caps, so they are
      // dropped.
      if (!main_source_->has_caps()) {
        return true;
      }
      break;
    default:
      break;
  }
  return Element::handle_event(pad, std::move(event));
}

bool Parser::handle_query(GstPad* pad, GstQuery* query) {
  const GstQueryType type = GST_QUERY_TYPE(query);
  if (pad == sink_ || (type != GST_QUERY_DURATION && type != GST_QUERY_SEEKING && type != GST_QUERY_POSITION)) {
    return Element::handle_query(pad, query);
  }
  constexpr GstFormat format = GST_FORMAT_TIME;
  gint asked = GST_FORMAT_UNDEFINED;
  gst_structure_get_enum(gst_query_get_structure(query), "format", GST_TYPE_FORMAT, &asked);
  if (asked != format) {
    return false;
  }
  const gint64 length = signed_time(duration().value_or(GST_CLOCK_TIME_NONE));
  if (type == GST_QUERY_POSITION) {
    const std::lock_guard lock(mutex_);
    gst_query_set_position(query, format, stream_time_of(shared_segment_, position_));
  } else if (type == GST_QUERY_SEEKING && seekable()) {
    gst_query_set_seeking(query, format, TRUE, 0, length);
  } else if (type == GST_QUERY_DURATION && length >= 0) {
    gst_query_set_duration(query, format, length);
  } else {
    return Element::handle_query(pad, query);
  }
  return true;
}

}  // namespace oa::gst
