#include "base/classes/aggregator.hpp"

#include <algorithm>
#include <list>

#include "base/audio/recording_tags.hpp"
#include "base/gobject/clock_time.hpp"
#include "base/gobject/seeking.hpp"
#include "base/health/liveness.hpp"

namespace oa::gst {
namespace {

constexpr const char* object_key = "objectaudio-aggregator";
/// GstAggregator does not run while it has no sink pad. So a pad of this name, which has ended, stands in for the last
/// one until what was read from that has been played.
constexpr std::string_view stand_in_name = "draining";

GstAggregatorClass* parent_class() { return static_cast<GstAggregatorClass*>(g_type_class_peek(GST_TYPE_AGGREGATOR)); }

bool is_queued(GstEvent* event) {
  return GST_EVENT_IS_SERIALIZED(event) && GST_EVENT_TYPE(event) != GST_EVENT_FLUSH_STOP;
}

/// GstAggregator sends the same seek to the peer of every pad. While this object lives, one peer gets other times.
class SeekRedirection {
 public:
  SeekRedirection(Owned<GstPad> peer, TimeRange range) : peer_(std::move(peer)), range_(range) {
    probe_ = gst_pad_add_probe(peer_.get(), GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, redirect, this, nullptr);
  }
  SeekRedirection(const SeekRedirection&) = delete;
  SeekRedirection& operator=(const SeekRedirection&) = delete;
  ~SeekRedirection() { gst_pad_remove_probe(peer_.get(), probe_); }

 private:
  static GstPadProbeReturn redirect(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    if (GST_EVENT_TYPE(gst_pad_probe_info_get_event(info)) == GST_EVENT_SEEK) {
      const Owned<GstEvent> given(gst_pad_probe_info_get_event(info));
      const TimeRange range = static_cast<SeekRedirection*>(data)->range_;
      SeekFields seek(given.get());
      seek.start_type = seek.stop_type = GST_SEEK_TYPE_SET;
      seek.start = signed_time(range.start);
      seek.stop = signed_time(range.stop);
      info->data = seek.to_event().release();
    }
    return GST_PAD_PROBE_OK;
  }

  Owned<GstPad> peer_;
  TimeRange range_;
  gulong probe_ = 0;
};

}  // namespace

Aggregator::Aggregator(GstAggregator* aggregator) : aggregator_(aggregator) {
  g_object_set_data(G_OBJECT(aggregator), object_key, this);
}

Aggregator& Aggregator::from(gpointer aggregator) {
  return *static_cast<Aggregator*>(g_object_get_data(static_cast<GObject*>(aggregator), object_key));
}

void Aggregator::init_class(GstAggregatorClass* aggregator_class) {
  aggregator_class->negotiate = nullptr;
  aggregator_class->aggregate = [](GstAggregator* self, gboolean timeout) {
    const Owned<GstPad> stand_in = from(self).stand_in();
    const GstFlowReturn flow =
        guarded(GST_ELEMENT_CAST(self), GST_FLOW_ERROR, [&] { return from(self).aggregate(timeout != FALSE); });
    if (stand_in) {
      from(self).remove_stand_in();
    }
    return flow;
  };
  aggregator_class->flush = [](GstAggregator* self) noexcept {
    from(self).flush();
    return GST_FLOW_OK;
  };
  aggregator_class->start = [](GstAggregator* self) -> gboolean {
    return guarded(GST_ELEMENT_CAST(self), false, [&] {
      from(self).start();
      return true;
    });
  };
  aggregator_class->stop = [](GstAggregator* self) noexcept -> gboolean {
    from(self).remove_stand_in();
    from(self).stop();
    from(self).unsent_tags_.reset();
    return TRUE;
  };
  aggregator_class->finish_buffer = [](GstAggregator* self, GstBuffer* buffer) noexcept {
    // Tags must follow the segment, which GstAggregator sends with the first buffer.
    const GstFlowReturn flow = parent_class()->finish_buffer(self, buffer);
    if (Owned<GstTagList>& tags = from(self).unsent_tags_; tags && flow == GST_FLOW_OK) {
      gst_pad_push_event(self->srcpad, gst_event_new_tag(tags.release()));
    }
    return flow;
  };
  aggregator_class->get_next_time = [](GstAggregator* self) noexcept { return from(self).next_time(); };
  aggregator_class->src_query = [](GstAggregator* self, GstQuery* query) noexcept -> gboolean {
    return GST_QUERY_TYPE(query) == GST_QUERY_DURATION ? from(self).answer_duration(query)
                                                       : parent_class()->src_query(self, query);
  };

  aggregator_class->src_event = [](GstAggregator* self, GstEvent* event) noexcept -> gboolean {
    log_event(self->srcpad, event);
    return from(self).handle_source_event(Owned<GstEvent>(event));
  };
  aggregator_class->sink_event_pre_queue = [](GstAggregator* self, GstAggregatorPad* pad, GstEvent* event) noexcept {
    if (is_queued(event)) {
      from(self).event_queued(pad);
    }
    return parent_class()->sink_event_pre_queue(self, pad, event);
  };
  aggregator_class->sink_event = [](GstAggregator* self, GstAggregatorPad* pad, GstEvent* event) noexcept {
    log_event(GST_PAD_CAST(pad), event);
    if (is_queued(event)) {
      from(self).event_reached(pad, event);
    }
    if (GST_EVENT_TYPE(event) == GST_EVENT_TAG) {
      from(self).keep_tags(pad, event);
    } else if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) {
      from(self).pad_flushed(pad, gst_event_get_seqnum(event));
    }
    return parent_class()->sink_event(self, pad, event);
  };

  GstElementClass& element_class = aggregator_class->parent_class;
  element_class.request_new_pad = [](GstElement* self, GstPadTemplate* pad_template, const gchar* name,
                                     const GstCaps* caps) {
    GstPad* pad = parent_class()->parent_class.request_new_pad(self, pad_template, name, caps);
    if (pad != nullptr) {
      gst_child_proxy_child_added(GST_CHILD_PROXY(self), G_OBJECT(pad), GST_OBJECT_NAME(pad));
    }
    return pad;
  };
  element_class.release_pad = [](GstElement* self, GstPad* pad) { from(self).release(pad); };
}

void Aggregator::release(GstPad* pad) {
  if (GST_PAD_NAME(pad) == stand_in_name) {
    remove_stand_in();
    return;
  }
  const bool was_kept = g_signal_handlers_disconnect_by_data(pad, this) > 0;
  if (!was_kept && running_time_now(element()) && gst_pad_is_linked(pad) != FALSE &&
      keeps_released_pad(GST_AGGREGATOR_PAD_CAST(pad))) {
    const auto on_unlinked = +[](GstPad* unlinked, GstPad*, Aggregator* self) { self->release(unlinked); };
    g_signal_connect(pad, "unlinked", G_CALLBACK(on_unlinked), this);
    return;
  }
  gst_child_proxy_child_removed(GST_CHILD_PROXY(aggregator_), G_OBJECT(pad), GST_OBJECT_NAME(pad));
  const GType pad_type = G_OBJECT_TYPE(pad);
  parent_class()->parent_class.release_pad(element(), pad);
  const bool is_streaming = gst_pad_has_current_caps(aggregator_->srcpad) != FALSE &&
                            !Owned<GstEvent>(gst_pad_get_sticky_event(aggregator_->srcpad, GST_EVENT_EOS, 0));
  if (drains_released_pads() && is_streaming && sink_pads().empty() && !stand_in()) {
    add_stand_in(pad_type);
  }
}

Owned<GstPad> Aggregator::stand_in() const {
  return Owned<GstPad>(gst_element_get_static_pad(element(), stand_in_name.data()));
}

void Aggregator::add_stand_in(GType pad_type) const {
  const Owned<GstPad> pad(GST_PAD_CAST(
      gst_object_ref_sink(g_object_new(pad_type, "name", stand_in_name.data(), "direction", GST_PAD_SINK, nullptr))));
  gst_element_add_pad(element(), pad.get());
  gst_pad_send_event(pad.get(), gst_event_new_eos());
}

void Aggregator::remove_stand_in() const {
  if (const Owned<GstPad> pad = stand_in()) {
    parent_class()->parent_class.release_pad(element(), pad.get());
  }
}

/// GstAggregator drops all tags. Those that describe the first input's whole recording are passed on, except for the
/// time of day, which may differ in the output.
void Aggregator::keep_tags(GstAggregatorPad* pad, GstEvent* event) {
  GstTagList* given = nullptr;
  gst_event_parse_tag(event, &given);
  if (const auto pads = sink_pads();
      !pads.empty() && pads.front().get() == pad && gst_tag_list_get_scope(given) == GST_TAG_SCOPE_GLOBAL) {
    unsent_tags_.reset(gst_tag_list_copy(given));
    gst_tag_list_remove_tag(unsent_tags_.get(), time_of_day_tag);
  }
}

/// GstAggregator flushes before it asks upstream, and never starts again if upstream refuses. So a seek is checked
/// first. Only forward, flushing seeks in time work: on any other, GstAggregator changes its segment while buffers of
/// the old segment are still queued. Returns nothing for a seek that cannot be followed.
std::optional<TimeRange> Aggregator::range_of(GstEvent* seek) const {
  const SeekFields asked(seek);
  if (!asked.is_forward_in_time() || !asked.flushing() || asked.has(GST_SEEK_FLAG_SEGMENT)) {
    return std::nullopt;
  }
  const Owned<GstQuery> query(gst_query_new_duration(GST_FORMAT_TIME));
  gint64 duration = -1;
  if (answer_duration(query.get())) {
    gst_query_parse_duration(query.get(), nullptr, &duration);
  }
  const auto resolved = [duration](GstSeekType type, gint64 given, GstClockTime present) {
    const gint64 absolute = type == GST_SEEK_TYPE_END ? duration + given : given;
    return type == GST_SEEK_TYPE_NONE ? signed_time(present) : absolute;
  };
  const GstSegment segment = output_segment();
  const gint64 last = resolved(asked.stop_type, asked.stop, segment.stop);
  const gint64 first = resolved(asked.start_type, asked.start, segment.start);
  if ((duration < 0 && asked.counts_from_end()) || (last != -1 && first > last) ||
      std::ranges::any_of(sink_pads(), [](const auto& pad) { return is_unseekable(GST_PAD_CAST(pad.get())); })) {
    return std::nullopt;
  }
  return TimeRange{static_cast<GstClockTime>(std::max<gint64>(first, 0)), static_cast<GstClockTime>(last)};
}

bool Aggregator::handle_source_event(Owned<GstEvent> event) {
  const bool is_seek = GST_EVENT_TYPE(event.get()) == GST_EVENT_SEEK;
  const std::optional<TimeRange> wanted = is_seek ? range_of(event.get()) : std::nullopt;
  if (is_seek && !wanted) {
    OA_INFO(element(),
            "the seek is refused: it must be forward, flushing and in time, and every input must be seekable");
    return false;
  }
  std::list<SeekRedirection> redirections;
  if (wanted) {
    for (const auto& pad : sink_pads()) {
      const TimeRange range = seek_range_of(pad.get(), *wanted, gst_event_get_seqnum(event.get()));
      if (Owned<GstPad> peer{gst_pad_get_peer(GST_PAD_CAST(pad.get()))}; peer && range != *wanted) {
        redirections.emplace_back(std::move(peer), range);
      }
    }
  }
  const GstSegment before = output_segment();
  const bool handled = parent_class()->src_event(aggregator_, event.release()) != FALSE;
  if (is_seek && !handled) {
    // GstAggregator applies a seek to its segment before it asks upstream, and does not undo that if upstream refuses.
    const ObjectLock lock(aggregator_);
    GST_AGGREGATOR_PAD_CAST(aggregator_->srcpad)->segment = before;
  }
  return handled;
}

void Aggregator::add_interfaces(GType type) {
  const GInterfaceInitFunc init = [](gpointer functions, gpointer) {
    auto* proxy = static_cast<GstChildProxyInterface*>(functions);
    proxy->get_children_count = [](GstChildProxy* self) noexcept {
      return static_cast<guint>(from(self).sink_pads().size());
    };
    proxy->get_child_by_index = [](GstChildProxy* self, guint index) noexcept {
      auto pads = from(self).sink_pads();
      return index < pads.size() ? G_OBJECT(pads[index].release()) : nullptr;
    };
  };
  const GInterfaceInfo info{init, nullptr, nullptr};
  g_type_add_interface_static(type, GST_TYPE_CHILD_PROXY, &info);
}

std::vector<Owned<GstAggregatorPad>> Aggregator::sink_pads() const {
  std::vector<Owned<GstAggregatorPad>> pads;
  {
    const ObjectLock lock(aggregator_);
    for (const GList* item = element()->sinkpads; item != nullptr; item = item->next) {
      if (GST_PAD_NAME(item->data) != stand_in_name) {
        pads.push_back(share_object(static_cast<GstAggregatorPad*>(item->data)));
      }
    }
  }
  std::ranges::sort(pads, {}, [](const auto& pad) {
    const std::string_view name = GST_PAD_NAME(pad.get());
    return std::pair(name.size(), name);
  });
  return pads;
}

GstSegment Aggregator::output_segment() const {
  const ObjectLock lock(aggregator_);
  return GST_AGGREGATOR_PAD_CAST(aggregator_->srcpad)->segment;
}

void Aggregator::set_output_position(GstClockTime position) {
  const ObjectLock lock(aggregator_);
  GST_AGGREGATOR_PAD_CAST(aggregator_->srcpad)->segment.position = position;
}

/// Returns the running time at which live output is due. There is no deadline until some input has caps, because the
/// output's rate is not known before that.
GstClockTime Aggregator::next_time() const {
  const auto has_caps = [](const auto& pad) { return gst_pad_has_current_caps(GST_PAD_CAST(pad.get())) != FALSE; };
  const bool known =
      gst_pad_has_current_caps(aggregator_->srcpad) != FALSE || std::ranges::any_of(sink_pads(), has_caps);
  return known ? gst_aggregator_simple_get_next_time(aggregator_) : GST_CLOCK_TIME_NONE;
}

bool Aggregator::answer_duration(GstQuery* query) const {
  GstFormat format = GST_FORMAT_UNDEFINED;
  gst_query_parse_duration(query, &format, nullptr);
  gint64 longest = -1;
  for (const auto& pad : sink_pads()) {
    gint64 duration = -1;
    if (format != GST_FORMAT_TIME || gst_pad_peer_query_duration(GST_PAD_CAST(pad.get()), format, &duration) == FALSE ||
        duration < 0) {
      return false;
    }
    longest = std::max({longest, duration + delay_of(pad.get()), gint64{0}});
  }
  gst_query_set_duration(query, format, longest);
  return true;
}

}  // namespace oa::gst
