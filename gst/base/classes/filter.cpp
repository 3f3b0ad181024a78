#include "base/classes/filter.hpp"

#include <utility>

#include "base/audio/scene_buffers.hpp"
#include "base/audio/scene_tags.hpp"

namespace oa::gst {
namespace {

/// A custom query, sent downstream, that any element answers which does not simply pass its input through.
constexpr const char* watcher_query_name = "OaInputWatcher";

/// Returns the caps `own`, restricted to the sample rates that the caps `other` allow.
Owned<GstCaps> at_rates_of(GstCaps* own, GstCaps* other) {
  if (gst_caps_is_any(other) != FALSE) {
    return Owned<GstCaps>(gst_caps_ref(own));
  }
  GstCaps* rates = gst_caps_new_empty();
  for (guint index = 0; index < gst_caps_get_size(other); ++index) {
    const GValue* rate = gst_structure_get_value(gst_caps_get_structure(other, index), "rate");
    for (guint kind = 0; kind < gst_caps_get_size(own); ++kind) {
      GstStructure* allowed = gst_structure_new_id_empty(gst_structure_get_name_id(gst_caps_get_structure(own, kind)));
      if (rate != nullptr) {
        gst_structure_set_value(allowed, "rate", rate);
      }
      rates = gst_caps_merge_structure(rates, allowed);
    }
  }
  return Owned<GstCaps>(gst_caps_intersect_full(own, Owned<GstCaps>(rates).get(), GST_CAPS_INTERSECT_FIRST));
}

}  // namespace

Filter::Filter(GstElement* element, Output output)
    : Element(element), output_(output), sink_(add_pad("sink")), source_(add_pad("src")) {
  GST_PAD_SET_ACCEPT_TEMPLATE(sink_);
  if (output == Output::same_as_input) {
    GST_PAD_SET_PROXY_CAPS(sink_);
    GST_PAD_SET_PROXY_CAPS(source_);
    GST_PAD_SET_PROXY_ALLOCATION(sink_);
  }
}

Owned<GstCaps> Filter::possible_output() { return Owned<GstCaps>(gst_pad_get_pad_template_caps(source_)); }

void Filter::stop() {
  watchdog_.stop();
  watches_input_.reset();
  liveness_.reset();
  screen_.reset();
  invalid_samples_.reset();
  deferred_segment_.reset();
  reset();
  input_caps_.reset();
  pool_ = {};
  waiting_segment_.reset();
  segment_ = default_segment();
  flow_ = GST_FLOW_OK;
  failed_ = false;
  discontinuous_ = true;
}

void Filter::set_output_caps(GstCaps* caps) {
  const Owned<GstCaps> current(gst_pad_get_current_caps(source_));
  if (!current || gst_caps_is_equal(current.get(), caps) == FALSE) {
    OA_INFO(source_, "caps {}", to_text(caps));
    gst_pad_push_event(source_, gst_event_new_caps(caps));
  }
  if (waiting_segment_) {
    gst_pad_push_event(source_, waiting_segment_.release());
    // The tags that came meanwhile go on, apart from those of a container's stream, which describe the input's format.
    const bool is_scene =
        input_caps_ && gst_structure_has_name(gst_caps_get_structure(input_caps_.get(), 0), scene_media_type) != FALSE;
    for (const GstTagScope scope : {GST_TAG_SCOPE_GLOBAL, GST_TAG_SCOPE_STREAM}) {
      if (Owned<GstTagList> tags = tags_on(sink_, scope); tags && (is_scene || scope == GST_TAG_SCOPE_GLOBAL)) {
        gst_pad_push_event(source_, gst_event_new_tag(tags.release()));
      }
    }
  }
}

void Filter::push(Owned<GstBuffer> buffer) {
  if (std::exchange(discontinuous_, false) && output_ != Output::same_as_input) {
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
  }
  if (flowing()) {
    flow_ = gst_pad_push(source_, buffer.release());
    if (flow_ != GST_FLOW_OK) {
      OA_DEBUG(source_, "a push returned {}", gst_flow_get_name(flow_));
    }
  }
}

void Filter::set_latency(double latency_s) { announce_latency(element(), latency_, latency_s); }

void Filter::end_stretch() {
  if (input_caps_ && !failed_) {
    drain();
  }
  invalid_samples_.finish();
  send_deferred_segment();
  reset();
  discontinuous_ = true;
}

void Filter::send_deferred_segment() {
  if (deferred_segment_) {
    gst_pad_push_event(source_, deferred_segment_.release());
  }
}

/// An element that passes its input through leaves the announcing of a stall to the next element that does not.
bool Filter::watches_input() {
  if (!watches_input_ && liveness_.is_live()) {
    const Owned<GstQuery> query(gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty(watcher_query_name)));
    watches_input_ = needs_watchdog() && (!passes_input_through() || gst_pad_peer_query(source_, query.get()) == FALSE);
  }
  return watches_input_.value_or(false);
}

void Filter::process_screened(Owned<GstBuffer> buffer) {
  if (!buffer || failed_) {
    return;
  }
  failed_ = !guarded(element(), false, [&] {
    const GstClockTime timestamp = GST_BUFFER_PTS(buffer.get());
    const GstClockTime duration = duration_of(buffer.get());
    process(std::move(buffer));
    if (is_valid(duration)) {
      health_.advance(is_valid(timestamp) ? time_to_seconds(stream_time_of(segment_, timestamp + duration)) : 0,
                      time_to_seconds(signed_time(duration)));
    }
    return true;
  });
}

GstFlowReturn Filter::chain(Owned<GstBuffer> buffer) {
  if (failed_ || !input_caps_) {
    return failed_ ? GST_FLOW_ERROR : GST_FLOW_NOT_NEGOTIATED;
  }
  flow_ = GST_FLOW_OK;
  const GstClockTime duration = duration_of(buffer.get());
  const double duration_s = is_valid(duration) ? time_to_seconds(signed_time(duration)) : 0;
  liveness_.update(duration_s);
  const InputWatchdog::Busy busy = watchdog_.feed(watches_input(), duration_s, liveness_.latency_s());
  for (Owned<GstBuffer>& passed : screen_.push(std::move(buffer), duration, segment_, liveness_.is_live())) {
    process_screened(std::move(passed));
  }
  return failed_ ? GST_FLOW_ERROR : flow_;
}

bool Filter::handle_caps(Owned<GstEvent> event) {
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event.get(), &caps);
  if (!failed_ && (!input_caps_ || gst_caps_is_equal(input_caps_.get(), caps) == FALSE)) {
    end_stretch();
    // GStreamer offers refused caps again with each buffer. If `configure` throws, the flag stays set, so its error is
    // posted only once.
    failed_ = true;
    configure(caps);
    failed_ = false;
    input_caps_.reset(gst_caps_ref(caps));
  }
  return !failed_ && (output_ != Output::same_as_input || Element::handle_event(sink_, std::move(event)));
}

/// Returns the event to send downstream, or null if that is deferred for a join.
Owned<GstEvent> Filter::handle_segment(Owned<GstEvent> event) {
  GstSegment given;
  gst_event_copy_segment(event.get(), &given);
  if (given.rate < 0) {
    throw UnsupportedError("Playing backwards is not supported. Seek with a positive rate.");
  }
  const GstSegment next = given.format == GST_FORMAT_TIME ? given : default_segment();
  const bool changes = gst_segment_is_equal(&segment_, &next) == FALSE;
  const bool joins = changes && given.format == GST_FORMAT_TIME && !deferred_segment_ && can_join_segments();
  if (changes && !joins) {
    end_stretch();
  }
  segment_ = next;
  screen_.reset();
  if (joins || deferred_segment_) {
    deferred_segment_ = std::move(event);
    expect_join();
    return nullptr;
  }
  if (given.format == GST_FORMAT_TIME || output_ == Output::same_as_input) {
    return event;
  }
  Owned<GstEvent> in_time(gst_event_new_segment(&segment_));
  gst_event_set_seqnum(in_time.get(), gst_event_get_seqnum(event.get()));
  return in_time;
}

/// Returns true if the element has made output for the gap or holds it, so that the event is not to be passed on.
bool Filter::handle_gap(GstEvent* event) {
  GstClockTime timestamp = 0;
  GstClockTime duration = 0;
  gst_event_parse_gap(event, &timestamp, &duration);
  const double duration_s = is_valid(duration) ? time_to_seconds(signed_time(duration)) : 0;
  const InputWatchdog::Busy busy = watchdog_.feed(watches_input(), duration_s, liveness_.latency_s());
  screen_.skip_to(is_valid(duration) ? timestamp + duration : GST_CLOCK_TIME_NONE);
  const bool filled = input_caps_ && !failed_ &&
                      (hold_gap(event, duration) || (fill_gap(timestamp, duration) && !passes_input_through()));
  if (!filled && deferred_segment_) {
    end_stretch();
  }
  return filled;
}

bool Filter::handle_event(GstPad* pad, Owned<GstEvent> event) {
  if (pad != sink_) {
    return Element::handle_event(pad, std::move(event));
  }
  if (GST_EVENT_IS_SERIALIZED(event.get())) {
    stream_is_ending_ = GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS;
    if (GST_EVENT_TYPE(event.get()) != GST_EVENT_FLUSH_STOP) {
      process_screened(screen_.release());
    }
  }
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_CAPS:
      return handle_caps(std::move(event));
    case GST_EVENT_SEGMENT:
      event = handle_segment(std::move(event));
      if (!event) {
        return true;
      }
      if (output_ == Output::other_media && gst_pad_has_current_caps(source_) == FALSE) {
        waiting_segment_ = std::move(event);
        return true;
      }
      break;
    case GST_EVENT_GAP:
      if (handle_gap(event.get())) {
        return true;
      }
      break;
    case GST_EVENT_EOS:
      watchdog_.end_of_input();
      end_stretch();
      if (input_caps_ && !failed_) {
        health_.refresh();
      }
      break;
    case GST_EVENT_SEGMENT_DONE:
      watchdog_.end_of_input();
      // The audio that an element holds for a join goes out with the next segment's first buffer, or at EOS.
      if (!can_join_segments()) {
        end_stretch();
      }
      break;
    case GST_EVENT_TAG:
      // While the segment waits for the output's caps, a tag event would overtake both. The pad keeps it, and
      // `set_output_caps` sends it on.
      if (waiting_segment_) {
        return true;
      }
      break;
    case GST_EVENT_FLUSH_STOP:
      watchdog_.end_of_input();
      screen_.reset();
      deferred_segment_.reset();
      reset();
      segment_ = default_segment();
      flow_ = GST_FLOW_OK;
      discontinuous_ = true;
      break;
    default:
      break;
  }
  return Element::handle_event(pad, std::move(event));
}

void Filter::answer_caps(GstPad* pad, GstQuery* query) {
  const Owned<GstCaps> own = pad == sink_ ? Owned<GstCaps>(gst_pad_get_pad_template_caps(sink_)) : possible_output();
  const Owned<GstCaps> beyond(gst_pad_peer_query_caps(pad == sink_ ? source_ : sink_, nullptr));
  Owned<GstCaps> result = at_rates_of(own.get(), beyond.get());
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  if (filter != nullptr) {
    result.reset(gst_caps_intersect_full(filter, result.get(), GST_CAPS_INTERSECT_FIRST));
  }
  gst_query_set_caps_result(query, result.get());
}

bool Filter::handle_query(GstPad* pad, GstQuery* query) {
  if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS && output_ == Output::made_here) {
    answer_caps(pad, query);
    return true;
  }
  if (const GstStructure* question = gst_query_get_structure(query);
      GST_QUERY_TYPE(query) == GST_QUERY_CUSTOM && question != nullptr) {
    const bool is_answered =
        pad == source_ ? watchdog_.answer(question) || answer_custom(question)
                       : !passes_input_through() && gst_structure_has_name(question, watcher_query_name) != FALSE;
    if (is_answered) {
      return true;
    }
  }
  const bool answered = Element::handle_query(pad, query);
  if (answered && pad == source_ && GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) {
    add_own_latency(query);
  }
  return answered;
}

}  // namespace oa::gst
