#include "base/classes/parser.hpp"

#include "base/gobject/launch_workaround.hpp"
#include "base/gobject/queue_workaround.hpp"

namespace oa::gst {
namespace {

constexpr size_t block_bytes = size_t{256} << 10;

/// Interrupts a read during a flush. It is not an Error, because a reader would report an Error as a fault of the file.
struct Flushed : std::exception {};

}  // namespace

Owned<GstBuffer> Parser::Block::first(size_t size, size_t alignment) const {
  if (reinterpret_cast<uintptr_t>(bytes.data()) % alignment == 0 && gst_buffer_n_memory(buffer) == 1) {
    return Owned<GstBuffer>(gst_buffer_copy_region(buffer, GST_BUFFER_COPY_MEMORY, skip, size));
  }
  Owned<GstBuffer> copied = pool.acquire(size);
  gst_buffer_fill(copied.get(), 0, bytes.data(), size);
  return copied;
}

Parser::Parser(GstElement* element)
    : Element(element),
      sink_(add_pad("sink")),
      main_source_(std::make_shared<SourcePad>(add_pad("src"))),
      sources_{main_source_},
      adapter_(gst_adapter_new()) {
  const GstPadActivateFunction on_activate = [](GstPad*, GstObject* parent) -> gboolean {
    return from<Parser>(parent).activate();
  };
  const GstPadActivateModeFunction on_mode = [](GstPad* pad, GstObject* parent, GstPadMode mode,
                                                gboolean active) -> gboolean {
    if (mode != GST_PAD_MODE_PULL) {
      return TRUE;
    }
    return active != FALSE ? from<Parser>(parent).start_pulling() : gst_pad_stop_task(pad);
  };
  gst_pad_set_activate_function(sink_, on_activate);
  gst_pad_set_activatemode_function(sink_, on_mode);
  hold_back_reconfigure_events(sink_);
  gst_pad_use_fixed_caps(main_source_->pad());
}

void Parser::start() {
  for (const auto& source : sources()) {
    source->reset();
  }
  context_.group_id = gst_util_group_id_next();
  new_segment(default_segment(), gst_util_seqnum_next());
  restart_at(0);
  source_name_.clear();
  sought_ = must_locate_ = awaits_segment_ = false;
  upstream_timed_ = false;
  upstream_timestamp_ = GST_CLOCK_TIME_NONE;
  last_seek_ = GST_SEQNUM_INVALID;
  const std::lock_guard lock(mutex_);
  sought_segment_.reset();
}

void Parser::restart_at(uint64_t offset) {
  gst_adapter_clear(adapter_.get());
  offset_ = offset;
  to_skip_ = 0;
  wanted_ = 1;
  finished_ = false;
  flow_ = GST_FLOW_OK;
  jumped();
}

void Parser::new_segment(const GstSegment& segment, guint32 seqnum) {
  context_.segment = segment;
  context_.seqnum = seqnum;
  ++context_.segment_count;
  position_ = segment.start;
  const std::lock_guard lock(mutex_);
  shared_segment_ = segment;
}

void Parser::begin_segment_at(GstClockTime time) {
  if (!sought_ && !upstream_timed_ && time > 0) {
    GstSegment moved = segment();
    moved.start = moved.time = moved.position = time;
    new_segment(moved, context_.seqnum);
  }
}

std::vector<std::shared_ptr<SourcePad>> Parser::sources() const {
  const std::lock_guard lock(mutex_);
  return sources_;
}

void Parser::add_source(std::shared_ptr<SourcePad> source) {
  const std::lock_guard lock(mutex_);
  sources_.push_back(std::move(source));
}

void Parser::remove_source(GstPad* pad) {
  const std::lock_guard lock(mutex_);
  std::erase_if(sources_, [pad](const auto& source) { return source->pad() == pad; });
}

void Parser::send_to_all(GstEvent* event, guint32 seqnum) const {
  const Owned<GstEvent> owned(event);
  gst_event_set_seqnum(event, seqnum);
  for (const auto& source : sources()) {
    gst_pad_push_event(source->pad(), gst_event_ref(event));
  }
}

void Parser::push(SourcePad& source, Owned<GstBuffer> buffer) {
  if (flow_ != GST_FLOW_OK) {
    return;
  }
  if (GST_BUFFER_PTS_IS_VALID(buffer.get())) {
    position_ = GST_BUFFER_PTS(buffer.get()) + GST_BUFFER_DURATION(buffer.get());
  }
  const GstFlowReturn flow = source.push(std::move(buffer), context_);
  const std::lock_guard lock(mutex_);
  const bool released = std::ranges::none_of(sources_, [&](const auto& other) { return other.get() == &source; });
  const bool others_accept = std::ranges::any_of(sources_, [&](const auto& other) {
    return other.get() != &source && gst_pad_get_last_flow_return(other->pad()) == GST_FLOW_OK;
  });
  const bool harmless = released || (others_accept && (flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_EOS));
  if (!harmless) {
    flow_ = flow;
  }
}

std::optional<uint64_t> Parser::file_bytes() const {
  gint64 size = 0;
  return gst_pad_peer_query_duration(sink_, GST_FORMAT_BYTES, &size) != FALSE && size > 0
             ? std::optional<uint64_t>(size)
             : std::nullopt;
}

bool Parser::stopped_early(uint64_t offset) const { return offset < file_bytes().value_or(0); }

ReadAt Parser::file_reader() const {
  return [pad = sink_](uint64_t offset, std::span<std::byte> to) -> size_t {
    GstBuffer* pulled = nullptr;
    const GstFlowReturn flow = gst_pad_pull_range(pad, offset, to.size(), &pulled);
    if (flow == GST_FLOW_FLUSHING) {
      throw Flushed();
    }
    return flow == GST_FLOW_OK ? gst_buffer_extract(Owned<GstBuffer>(pulled).get(), 0, to.data(), to.size()) : 0;
  };
}

std::string Parser::ask_source_name() const {
  const Owned<GstQuery> query(gst_query_new_uri());
  gchar* given = nullptr;
  if (gst_pad_peer_query(sink_, query.get()) != FALSE) {
    gst_query_parse_uri(query.get(), &given);
  }
  const Owned<gchar> uri(given);
  if (!uri) {
    return "The input";
  }
  const Owned<gchar> path(g_filename_from_uri(uri.get(), nullptr, nullptr));
  if (path) {
    return path.get();
  }
  return std::string_view(uri.get()) == "fd://0" ? "The standard input" : uri.get();
}

bool Parser::activate() {
  const Owned<GstQuery> query(gst_query_new_scheduling());
  const bool can_pull =
      gst_pad_peer_query(sink_, query.get()) != FALSE &&
      gst_query_has_scheduling_mode_with_flags(query.get(), GST_PAD_MODE_PULL, GST_SCHEDULING_FLAG_SEEKABLE) != FALSE;
  OA_INFO(element(), "reading {} in {} mode", ask_source_name(), can_pull ? "pull" : "push");
  return gst_pad_activate_mode(sink_, can_pull ? GST_PAD_MODE_PULL : GST_PAD_MODE_PUSH, TRUE) != FALSE;
}

bool Parser::start_pulling() {
  const GstTaskFunction loop = [](gpointer data) {
    auto& parser = *static_cast<Parser*>(data);
    const bool pulled = guarded(parser.element(), false, [&] {
      try {
        parser.pull_block();
      } catch (const Flushed&) {
        gst_pad_pause_task(parser.sink_);
      }
      return true;
    });
    if (!pulled) {
      gst_pad_pause_task(parser.sink_);
      parser.send_to_all(gst_event_new_eos(), parser.context_.seqnum);
    }
  };
  return gst_pad_start_task(sink_, loop, this, nullptr) != FALSE;
}

uint64_t Parser::parse_buffer(GstBuffer* buffer, bool at_end) {
  if (source_name_.empty()) {
    source_name_ = ask_source_name();
  }
  const Mapped mapped(buffer);
  const Bytes bytes = mapped.bytes();
  uint64_t consumed = 0;
  while (!finished_ && flow_ == GST_FLOW_OK && (at_end || consumed + wanted_ <= bytes.size())) {
    const size_t skip = std::min<uint64_t>(consumed, bytes.size());
    const Step step = naming_the_source(source_name_, [&] {
      return parse({buffer, skip, bytes.subspan(skip), offset_ + consumed, at_end, pool_});
    });
    consumed += step.consumed;
    wanted_ = step.wanted;
    finished_ = step.finished;
    if (must_locate_) {
      break;
    }
  }
  offset_ += consumed;
  return consumed;
}

void Parser::pull_block() {
  const auto locate = [this] { return offset_for(segment().start); };
  if (const auto offset = must_locate_ ? naming_the_source(source_name_, locate) : std::nullopt) {
    must_locate_ = false;
    OA_DEBUG(element(), "the seek to {:.3f} s reads on from byte {}", time_to_seconds(signed_time(segment().start)),
             *offset);
    restart_at(*offset);
  }
  // The unconsumed end of a block is read again with the next block. To keep that small, a large unit such as a packet
  // is read alone, with just enough of the next unit to learn its size.
  constexpr size_t peek_bytes = 256;
  const size_t size = wanted_ > block_bytes / 4 ? wanted_ + peek_bytes : block_bytes;
  // The kernel copies fastest between equal places in a cache line. The block stays aligned for SIMD and for packets.
  constexpr size_t kept_alignment_bytes = 16;
  const size_t lead = offset_ % kept_alignment_bytes == 0 ? offset_ % BufferPool::alignment_bytes : 0;
  const Owned<GstBuffer> block = pool_.acquire(lead + size);
  gst_buffer_resize(block.get(), static_cast<gssize>(lead), static_cast<gssize>(size));
  GstBuffer* to_fill = block.get();
  const GstFlowReturn flow = gst_pad_pull_range(sink_, offset_, size, &to_fill);
  if (flow == GST_FLOW_OK) {
    // At the end of a file, GstBaseSrc fills less of the buffer but leaves it as large.
    const uint64_t end = GST_BUFFER_OFFSET_END_IS_VALID(block.get()) ? GST_BUFFER_OFFSET_END(block.get())
                                                                     : file_bytes().value_or(UINT64_MAX);
    if (end > offset_ && end - offset_ < gst_buffer_get_size(block.get())) {
      gst_buffer_set_size(block.get(), static_cast<gssize>(end - offset_));
    }
    parse_buffer(block.get(), gst_buffer_get_size(block.get()) < size);
  } else if (flow == GST_FLOW_EOS && !stopped_early(offset_)) {
    parse_buffer(Owned<GstBuffer>(gst_buffer_new()).get(), true);
  } else {
    flow_ = flow;
  }
  if (flow_ == GST_FLOW_OK && !finished_) {
    return;
  }
  gst_pad_pause_task(sink_);
  if (flow_ == GST_FLOW_NOT_LINKED || flow_ < GST_FLOW_EOS) {
    wait_for_launch_main_loop(element());
    GST_ELEMENT_FLOW_ERROR(element(), flow_);
  }
  if (flow_ != GST_FLOW_FLUSHING) {
    end_stream();
  }
}

void Parser::end_stream() {
  OA_INFO(element(), "parsing has ended at byte {}", offset_);
  ending();
  for (const auto& source : sources()) {
    source->announce(context_);
  }
  if ((segment().flags & GST_SEGMENT_FLAG_SEGMENT) != 0 && pulling() && flow_ == GST_FLOW_OK) {
    const gint64 stop = signed_time(is_valid(segment().stop) ? segment().stop : position_.load());
    GstMessage* done = gst_message_new_segment_done(GST_OBJECT_CAST(element()), GST_FORMAT_TIME, stop);
    gst_message_set_seqnum(done, context_.seqnum);
    gst_element_post_message(element(), done);
    send_to_all(gst_event_new_segment_done(GST_FORMAT_TIME, stop), context_.seqnum);
  } else {
    send_to_all(gst_event_new_eos(), context_.seqnum);
  }
}

void Parser::parse_pushed(bool at_end) {
  GstAdapter* adapter = adapter_.get();
  const auto drop = [&] {
    const size_t dropped = std::min<uint64_t>(to_skip_, gst_adapter_available(adapter));
    gst_adapter_flush(adapter, dropped);
    to_skip_ -= dropped;
  };
  drop();
  if (const size_t size = gst_adapter_available(adapter); size >= wanted_ || at_end) {
    const Owned<GstBuffer> held(size > 0 ? gst_adapter_get_buffer(adapter, size) : gst_buffer_new());
    to_skip_ += parse_buffer(held.get(), at_end);
    drop();
  }
}

GstFlowReturn Parser::chain(Owned<GstBuffer> buffer) {
  if (finished_) {
    return GST_FLOW_EOS;
  }
  flow_ = GST_FLOW_OK;
  // A source that flushes and then fails to seek sends no segment. Only the buffer tells how much the flush has
  // dropped.
  if (std::exchange(awaits_segment_, false) && !upstream_timed_ && GST_BUFFER_OFFSET_IS_VALID(buffer.get())) {
    restart_at(GST_BUFFER_OFFSET(buffer.get()));
  }
  if (upstream_timed_ && gst_adapter_available(adapter_.get()) == 0) {
    upstream_timestamp_ = GST_BUFFER_PTS(buffer.get());
  }
  gst_adapter_push(adapter_.get(), buffer.release());
  parse_pushed(false);
  return flow_;
}

}  // namespace oa::gst
