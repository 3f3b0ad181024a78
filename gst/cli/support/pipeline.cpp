#include "cli/support/pipeline.hpp"

#include <atomic>
#include <filesystem>
#include <utility>

#include <fmt/format.h>

#include <objectaudio/adm/read/scene_source.hpp>
#include <objectaudio/io/file.hpp>

#include "base/gobject/bus.hpp"
#include "base/gobject/clock_time.hpp"
#include "base/health/side_output.hpp"
#include "cli/support/message_text.hpp"
#include "cli/support/paths.hpp"
#include "cli/support/terminal.hpp"

namespace oa::cli {
namespace {

void handle_warning_or_info(GstMessage* message, bool on_air) {
  const bool is_warning = GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING;
  const GstStructure* fault = fault_in(message);
  if (fault != nullptr && is_warning && !on_air && gst::text_in(fault, "fault") == gst::output_fault_kind) {
    throw WriteError(gst::text_in(fault, "problem"));
  }
  // The locating elements' faults are printed with their ends, since a microphone may fail and recover several times in
  // one recording.
  if (fault != nullptr && (on_air || gst_structure_has_field(fault, "microphone") != FALSE)) {
    announce_fault(text_of(message), is_warning);
  } else if (is_warning) {
    warn(text_of(message));
  }
}

/// Tries to link each pad that `source` adds to the sink pad of `next`.
void link_new_pads(GstElement* source, GstElement* next) {
  const auto on_pad = +[](GstElement*, GstPad* pad, GstElement* element) {
    gst_pad_link(pad, gst::Owned<GstPad>(gst_element_get_static_pad(element, "sink")).get());
  };
  g_signal_connect(source, "pad-added", G_CALLBACK(on_pad), next);
}

}  // namespace

using gst::Owned;

bool is_pcm_wav_file(const std::string& path) try {
  return is_wav_file(path) && read_wav_header(path).format.channels > 0;
} catch (const UnsupportedError&) {
  return false;
}

Pipeline::Pipeline() {
  start_gstreamer();
  pipeline_.reset(GST_ELEMENT_CAST(gst_object_ref_sink(gst_pipeline_new(nullptr))));
}

Pipeline::Pipeline(const std::string& input_path) : Pipeline() { add_file_source(input_path); }

void Pipeline::add_file_source(const std::string& path) {
  // Read one byte first, because File's errors are clearer than filesrc's. A pipe or a device is not tested, since the
  // byte would be lost.
  if (std::error_code ignored; path != "-" && !std::filesystem::is_other(path, ignored)) {
    std::array<std::byte, 1> first{};
    File::open(path).read(first);
  }
  // A piped standard input needs fdsrc: filesrc cannot be stopped while it waits on a pipe, and cannot open a socket.
  const bool piped = path_to_read(path) == standard_input_path && !is_file(path);
  constexpr int block_bytes = 256 << 10;
  last_ = nullptr;
  GstElement* source = add(piped ? "fdsrc" : "filesrc");
  set_property(source, "blocksize", std::to_string(block_bytes));
  if (!piped) {
    set_property(source, "location", path);
  }
}

GstElement* Pipeline::add_source(const char* factory) {
  last_ = nullptr;
  GstElement* source = add(factory);
  parser_ = parser_ != nullptr ? parser_ : source;
  return source;
}

GstElement* Pipeline::replace_file_source(const char* factory) {
  gst_bin_remove(GST_BIN(pipeline_.get()), last_);
  return add_source(factory);
}

void Pipeline::add_described_source(const char* option, const std::string& line) {
  last_ = nullptr;
  GstElement* source = add(bin_from_option(option, line + " ! queue").get());
  parser_ = parser_ != nullptr ? parser_ : source;
}

Pipeline::~Pipeline() { gst_element_set_state(pipeline_.get(), GST_STATE_NULL); }

GstElement* Pipeline::add(GstElement* element) {
  gst_bin_add(GST_BIN(pipeline_.get()), element);
  if (last_ != nullptr && gst_element_link(last_, element) == FALSE) {
    throw Error(fmt::format("{} cannot follow {}.", GST_ELEMENT_NAME(element), GST_ELEMENT_NAME(last_)));
  }
  parser_ = parser_ == nullptr && last_ != nullptr ? element : parser_;
  return last_ = element;
}

Owned<GstPad> Pipeline::link_to(GstElement* muxer) {
  Owned<GstPad> pad(gst_element_request_pad_simple(muxer, "sink_%u"));
  if (!pad || gst_element_link_pads(last_, nullptr, muxer, GST_PAD_NAME(pad.get())) == FALSE) {
    throw Error(fmt::format("{} cannot follow {}.", GST_ELEMENT_NAME(muxer), GST_ELEMENT_NAME(last_)));
  }
  last_ = muxer;
  return pad;
}

GstElement* Pipeline::find(std::string_view factory) const {
  // A bin lists its children with the newest first.
  for (const GList* child = GST_BIN_CHILDREN(pipeline_.get()); child != nullptr; child = child->next) {
    auto* element = static_cast<GstElement*>(child->data);
    if (GstElementFactory* maker = gst_element_get_factory(element);
        maker != nullptr && GST_OBJECT_NAME(maker) == factory) {
      return element;
    }
  }
  throw Error(fmt::format("The pipeline has no {}.", factory));
}

void Pipeline::end_stream() { gst_element_send_event(pipeline_.get(), gst_event_new_eos()); }

GstElement* Pipeline::add_file_sink(const std::string& path) {
  // filesink would reopen the standard output, and so truncate a file that the shell is appending to with >>.
  if (path == standard_output_path) {
    GstElement* sink = add("fdsink");
    set_property(sink, "sync", "false");
    return sink;
  }
  GstElement* sink = add("filesink");
  set_property(sink, "location", path);
  return sink;
}

void Pipeline::add_decoder(const std::string& input_path) {
  if (is_pcm_wav_file(input_path)) {
    add("bw64parse");
    return;
  }
  GstElement* decoder = add("decodebin");
  set_property(decoder, "caps", "audio/x-raw");
  set_property(decoder, "expose-all-streams", "false");
  last_ = nullptr;
  // Only the first audio stream is decoded: linking any later pad fails, because the converter is linked already.
  link_new_pads(decoder, add("audioconvert"));
  set_property(add("capsfilter"), "caps", "audio/x-raw,format=F32LE,layout=interleaved");
}

void Pipeline::add_after_demuxer(const char* demuxer, const char* factory) {
  const bool is_first_parser = parser_ == nullptr;
  GstElement* source = add(demuxer);
  last_ = nullptr;
  GstElement* reader = add(factory);
  // Linking fails for the streams that the reader does not accept, and for any after the first that it does.
  link_new_pads(source, reader);
  parser_ = is_first_parser ? reader : parser_;
  parser_follows_demuxer_ = parser_follows_demuxer_ || is_first_parser;
}

/// A demuxer can seek only once it has read its header, which shows when the parser's output is blocked. Returns false
/// if the stream fails or ends first.
bool Pipeline::wait_for_parser(GstPad* output) const {
  std::atomic<bool> has_ended = false;
  const auto on_message = +[](GstBus*, GstMessage*, gpointer flag) { *static_cast<std::atomic<bool>*>(flag) = true; };
  const Owned<GstBus> bus(gst_element_get_bus(pipeline_.get()));
  gst_bus_enable_sync_message_emission(bus.get());
  g_signal_connect(bus.get(), "sync-message::error", G_CALLBACK(on_message), &has_ended);
  g_signal_connect(bus.get(), "sync-message::eos", G_CALLBACK(on_message), &has_ended);
  has_ended = gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE || has_ended;
  while (!has_ended && gst_pad_is_blocking(output) == FALSE) {
    g_usleep(G_TIME_SPAN_MILLISECOND);
  }
  gst_bus_disable_sync_message_emission(bus.get());
  g_signal_handlers_disconnect_by_data(bus.get(), &has_ended);
  return !has_ended;
}

bool Pipeline::start() {
  if (range_.parser == nullptr) {
    return gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE;
  }
  // Block the parser's output and send the seek to the parser alone. No buffer from outside the range gets downstream,
  // so the elements there see a stream that starts at running time 0.
  const Owned<GstPad> pad(gst_element_get_static_pad(range_.parser, "src"));
  const gulong blocking_probe = gst_pad_add_probe(
      pad.get(), static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER),
      [](GstPad*, GstPadProbeInfo*, gpointer) { return GST_PAD_PROBE_OK; }, nullptr, nullptr);
  const bool started =
      (!parser_follows_demuxer_ || wait_for_parser(pad.get())) &&
      gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE &&
      gst_pad_send_event(pad.get(),
                         gst_event_new_seek(1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET,
                                            gst::signed_time(gst::seconds_to_time(range_.from_s)),
                                            range_.to_s ? GST_SEEK_TYPE_SET : GST_SEEK_TYPE_NONE,
                                            gst::signed_time(gst::seconds_to_time(range_.to_s.value_or(0))))) != FALSE;
  if (started) {
    gst_pad_remove_probe(pad.get(), blocking_probe);
  }
  return started;
}

void Pipeline::report_progress(const OnProgress& on_progress) const {
  gint64 done = 0;
  gint64 total = 0;
  gst_element_query_position(parser_, GST_FORMAT_TIME, &done);
  gst_element_query_duration(parser_, GST_FORMAT_TIME, &total);
  const double total_s = gst::time_to_seconds(total);
  on_progress(std::max(gst::time_to_seconds(done) - range_.from_s, 0.0),
              std::min(range_.to_s.value_or(total_s), total_s) - range_.from_s);
}

void Pipeline::run(const std::string& activity, const OnMessage& on_message) {
  Progress progress(activity);
  run([&](double done_s, double total_s) { progress.update(done_s, total_s); }, on_message);
}

void Pipeline::run_on_air(const std::function<std::string()>& status, const OnMessage& on_message) {
  on_air_ = true;
  Progress progress("On air");
  bool ending = false;
  const auto on_progress = [&](double done_s, double /*total_s*/) {
    if (is_interrupted() && !std::exchange(ending, true)) {
      end_stream();
    }
    progress.show(std::nullopt, clock_text(done_s) + ", " + status());
  };
  run(on_progress, on_message);
}

void Pipeline::run(const OnProgress& on_progress, const OnMessage& on_message) {
  struct Stop {
    void operator()(GstElement* pipeline) const { gst_element_set_state(pipeline, GST_STATE_READY); }
  };
  const std::unique_ptr<GstElement, Stop> running(pipeline_.get());
  const Owned<GstBus> bus(gst_element_get_bus(pipeline_.get()));
  // The longest wait for a message, and so the longest time between progress reports and checks for Ctrl-C.
  const GstClockTime bus_timeout_ns = (observer_ != nullptr ? 10 : 100) * GST_MSECOND;
  const bool started = start();
  for (;;) {
    const Owned<GstMessage> message(gst_bus_timed_pop(bus.get(), bus_timeout_ns));
    switch (message ? GST_MESSAGE_TYPE(message.get()) : GST_MESSAGE_UNKNOWN) {
      case GST_MESSAGE_EOS:
        return;
      case GST_MESSAGE_ERROR:
        throw Error(text_of(message.get()));
      case GST_MESSAGE_WARNING:
      case GST_MESSAGE_INFO:
        handle_warning_or_info(message.get(), on_air_);
        break;
      case GST_MESSAGE_LATENCY:
        gst_bin_recalculate_latency(GST_BIN(pipeline_.get()));
        break;
      case GST_MESSAGE_ELEMENT:
        if (on_message) {
          on_message(gst_message_get_structure(message.get()));
        }
        break;
      default:
        if (!message && !started) {
          throw Error("The pipeline would not start. Run again with GST_DEBUG=2 to see why.");
        }
    }
    if (observer_ != nullptr) {
      if (message) {
        observer_->on_message(message.get());
      }
      observer_->on_tick();
    }
    report_progress(on_progress);
  }
}

}  // namespace oa::cli
