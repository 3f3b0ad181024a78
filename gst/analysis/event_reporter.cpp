#include "analysis/event_reporter.hpp"

#include <objectaudio/dsp/units.hpp>

#include "base/bus.hpp"
#include "base/clock_time.hpp"

namespace oa::gst {

void EventReporter::open_log(const std::string& path) {
  if (!log_ && !path.empty()) {
    log_.emplace(path);
  }
}

void EventReporter::report(const Event& event, int rate_hz, const GstSegment& segment, GstClockTimeDiff origin) {
  if (log_ && event.ended()) {
    log_->write(event, rate_hz);
  }
  const GstClockTime timestamp = std::max<GstClockTimeDiff>(origin + samples_to_time(event.start, rate_hz), 0);
  Owned<GstStructure> fields(gst_structure_new_empty(message_name_));
  const auto set = [&](const char* name, GType type, auto value) {
    gst_structure_set(fields.get(), name, type, value, nullptr);
  };
  set("id", G_TYPE_UINT64, guint64{event.id});
  set("phase", G_TYPE_STRING, event.ended() ? "end" : "begin");
  set("type", G_TYPE_STRING, event.type.c_str());
  set("time", G_TYPE_DOUBLE, to_seconds(event.start, rate_hz));
  if (event.duration_samples) {
    set("duration", G_TYPE_DOUBLE, to_seconds(*event.duration_samples, rate_hz));
  }
  set("confidence", G_TYPE_DOUBLE, event.confidence);
  set("channel", G_TYPE_INT, event.channel);
  if (const auto& at = event.location) {
    set("x", G_TYPE_DOUBLE, at->place_m.x);
    set("y", G_TYPE_DOUBLE, at->place_m.y);
    set("z", G_TYPE_DOUBLE, at->place_m.z);
    set("error", G_TYPE_DOUBLE, at->error_m);
    set("fix", G_TYPE_STRING, std::string(name_of(at->fix)).c_str());
    set("microphones", G_TYPE_INT, at->microphones);
  }
  set("timestamp", G_TYPE_UINT64, timestamp);
  set("running-time", G_TYPE_UINT64, gst_segment_to_running_time(&segment, GST_FORMAT_TIME, timestamp));
  post_structure(element_, std::move(fields));
}

}  // namespace oa::gst
