// The base class of elements with request sink pads, built on GstAggregator.

#pragma once

#include <optional>
#include <vector>

#include <gst/base/gstaggregator.h>

#include "base/classes/element.hpp"

namespace oa::gst {

/// The times of a seek. `stop` may be GST_CLOCK_TIME_NONE.
struct TimeRange {
  GstClockTime start = 0;
  GstClockTime stop = GST_CLOCK_TIME_NONE;

  bool operator==(const TimeRange&) const = default;
};

/// The C++ side of a GstAggregator that chooses its own output caps. Its request pads are its children, so a launch
/// line can set `sink_0::gain`, and its duration is that of its longest input.
class Aggregator {
 public:
  using Native = GstAggregator;
  using NativeClass = GstAggregatorClass;
  static GType native_type() { return GST_TYPE_AGGREGATOR; }
  static void init_class(GstAggregatorClass* aggregator_class);
  static void add_interfaces(GType type);

  static constexpr bool reports_health = true;

  explicit Aggregator(GstAggregator* aggregator);
  Aggregator(const Aggregator&) = delete;
  Aggregator& operator=(const Aggregator&) = delete;
  virtual ~Aggregator() = default;

 protected:
  /// Produces as much output as the inputs allow. `timeout` is true when a live pipeline needs output now, even if some
  /// inputs have no data.
  virtual GstFlowReturn aggregate(bool timeout) = 0;
  virtual void start() {}
  /// `flush` is called after a flush, and `stop` on the way to READY. No thread is in `aggregate` during either.
  virtual void flush() = 0;
  virtual void stop() = 0;

  /// A serialized event is about to be queued on a pad. This runs in the upstream thread.
  virtual void event_queued(GstAggregatorPad* /*pad*/) {}
  /// A serialized event has reached the front of its pad's queue, so all the buffers before it have been used.
  virtual void event_reached(GstAggregatorPad* /*pad*/, GstEvent* /*event*/) {}
  /// A flush of one pad is about to stop. This runs in the thread that flushes.
  virtual void pad_flushed(GstAggregatorPad* /*pad*/, guint32 /*seqnum*/) {}
  /// Returns the part of a pad's input to seek to, when the output seeks to `wanted`.
  virtual TimeRange seek_range_of(GstAggregatorPad* /*pad*/, TimeRange wanted, guint32 /*seqnum*/) { return wanted; }
  /// A pad that is linked is being released while the element plays. Returning true keeps it until it is unlinked, or
  /// is released again.
  virtual bool keeps_released_pad(GstAggregatorPad* /*pad*/) { return false; }
  /// Returning true has `aggregate` called once more after the last pad is released, to play what it holds of it.
  virtual bool drains_released_pads() const { return false; }

  /// How much later than its timestamps a pad's input is played, for the duration.
  virtual GstClockTimeDiff delay_of(GstAggregatorPad* /*pad*/) const { return 0; }

  Health& health() { return health_; }
  GstAggregator* aggregator() const { return aggregator_; }
  GstElement* element() const { return GST_ELEMENT_CAST(aggregator_); }
  /// Returns the sink pads in the order of the numbers in their names.
  std::vector<Owned<GstAggregatorPad>> sink_pads() const;
  GstSegment output_segment() const;
  void set_output_position(GstClockTime position);

  static Aggregator& from(gpointer aggregator);

 private:
  void keep_tags(GstAggregatorPad* pad, GstEvent* event);
  void release(GstPad* pad);
  Owned<GstPad> stand_in() const;
  void add_stand_in(GType pad_type) const;
  void remove_stand_in() const;
  std::optional<TimeRange> range_of(GstEvent* seek) const;
  bool handle_source_event(Owned<GstEvent> event);
  GstClockTime next_time() const;
  bool answer_duration(GstQuery* query) const;

  GstAggregator* aggregator_;
  Owned<GstTagList> unsent_tags_;  ///< Only the output's streaming thread uses it.
  Health health_{element()};
};

}  // namespace oa::gst
