// Runs a launch line, and prints as JSON the CPU time that the element named "it" spends on a frame (the median, the
// 99th percentile and the worst) and the time that the pipeline takes to start. The second argument says what a frame's
// time is:
//
//     chain     One call to the chain function of the element's first sink pad.
//     thread    The streaming thread's time between two buffers at that pad. Name the sink "it", to time an element
//               that has a streaming thread of its own.
//     process   Likewise, but the time of all threads.

#include <algorithm>
#include <ctime>
#include <string_view>
#include <vector>

#include <gst/gst.h>

namespace {

struct Times {
  GstPadChainFunction chain = nullptr;
  clockid_t clock = CLOCK_THREAD_CPUTIME_ID;
  double last_ms = 0;
  std::vector<double> frames_ms;
};

Times& times() {
  static Times all;
  return all;
}

double cpu_time_ms() {
  timespec now{};
  clock_gettime(times().clock, &now);
  return 1e3 * static_cast<double>(now.tv_sec) + 1e-6 * static_cast<double>(now.tv_nsec);
}

GstFlowReturn timed_chain(GstPad* pad, GstObject* parent, GstBuffer* buffer) {
  const double start_ms = cpu_time_ms();
  const GstFlowReturn result = times().chain(pad, parent, buffer);
  // The first entry counts all the thread's work so far, such as designing filters, and is reported as start-up time.
  times().frames_ms.push_back(cpu_time_ms() - (times().frames_ms.empty() ? 0 : start_ms));
  return result;
}

GstPadProbeReturn note_buffer(GstPad* /*pad*/, GstPadProbeInfo* /*info*/, gpointer /*data*/) {
  const double now_ms = cpu_time_ms();
  times().frames_ms.push_back(now_ms - times().last_ms);
  times().last_ms = now_ms;
  return GST_PAD_PROBE_OK;
}

}  // namespace

int main(int count, char** words) {
  gst_init(&count, &words);
  const std::string_view mode = count > 2 ? words[2] : "";
  g_autoptr(GstElement) pipeline = count > 2 ? gst_parse_launch(words[1], nullptr) : nullptr;
  g_autoptr(GstElement) element = pipeline != nullptr ? gst_bin_get_by_name(GST_BIN(pipeline), "it") : nullptr;
  if (element == nullptr || element->sinkpads == nullptr) {
    g_printerr("Usage: frame-times 'LAUNCH LINE' chain|thread|process\n");
    return 2;
  }
  auto* pad = static_cast<GstPad*>(element->sinkpads->data);
  if (mode != "chain") {
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, note_buffer, nullptr, nullptr);
  } else {
    times().chain = GST_PAD_CHAINFUNC(pad);
    GST_PAD_CHAINFUNC(pad) = timed_chain;
  }
  if (mode == "process") {
    times().clock = CLOCK_PROCESS_CPUTIME_ID;
    times().last_ms = cpu_time_ms();
  }
  const double before_ms = cpu_time_ms();
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  const double opening_ms = mode == "process" ? 0 : cpu_time_ms() - before_ms;
  g_autoptr(GstMessage) end = gst_bus_poll(
      GST_ELEMENT_BUS(pipeline), static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR), GST_CLOCK_TIME_NONE);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  std::vector<double>& frames_ms = times().frames_ms;
  if (GST_MESSAGE_TYPE(end) != GST_MESSAGE_EOS || frames_ms.size() < 2) {
    g_printerr("The pipeline failed.\n");
    return 1;
  }
  const double start_ms = opening_ms + frames_ms.front();
  frames_ms.erase(frames_ms.begin());
  std::ranges::sort(frames_ms);
  g_print(R"({"median": %g, "rare": %g, "worst": %g, "start": %g})", frames_ms[frames_ms.size() / 2],
          frames_ms[frames_ms.size() * 99 / 100], frames_ms.back(), start_ms);
  return 0;
}
