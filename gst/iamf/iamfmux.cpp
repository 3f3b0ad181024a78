/// iamfmux writes IAMF into an MP4 file, whole or in fragments, with H.264, VP9 or AV1 video beside it if there is any.
///
///     gst-launch-1.0 -e filesrc location=match.oas ! objectdemux ! iamfenc ! iamfmux ! filesink location=match.mp4
///
/// A whole file gets its index at the end of the stream, so stop a live one with an EOS, as `-e` does. A fragmented
/// file plays up to wherever it is cut.

#include <atomic>
#include <utility>

#include <fmt/format.h>

#include <objectaudio/mp4/file_writer.hpp>

#include "base/classes/aggregator.hpp"
#include "base/gobject/seeking.hpp"
#include "elements.hpp"
#include "iamf/coded_stream.hpp"
#include "iamf/iamf_caps.hpp"

namespace oa::gst {
namespace {

class IamfMux : public Aggregator, private ByteSink {
 public:
  static constexpr const char* type_name = "OaIamfMux";

  static ElementInfo info() {
    return {"iamfmux",
            "IAMF MP4 muxer",
            "Codec/Muxer",
            "Writes IAMF and video as an MP4 file, whole or in fragments",
            {{"sink_%u", GST_PAD_SINK, iamf_caps() + "; " + coded_video_caps, GST_PAD_REQUEST, GST_TYPE_AGGREGATOR_PAD},
             {"src", GST_PAD_SRC, mp4_caps, GST_PAD_ALWAYS, GST_TYPE_AGGREGATOR_PAD}}};
  }

  struct Settings {
    double fragment_s = 0;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table.number("fragment-duration",
                 "The length of a fragment in seconds, or 0 for a whole file. With video, a fragment lasts until the "
                 "next key frame",
                 &Settings::fragment_s, 0, 600, When::stopped);
  }

  static void init_class(GstAggregatorClass* aggregator_class) {
    Aggregator::init_class(aggregator_class);
    // The output's segment is in bytes, so GstAggregator can neither tell the time from it nor seek in it.
    aggregator_class->get_next_time = [](GstAggregator* self) noexcept -> GstClockTime {
      return static_cast<IamfMux&>(from(self)).deadline_;
    };
    static const auto handle_source_event = aggregator_class->src_event;
    aggregator_class->src_event = [](GstAggregator* self, GstEvent* event) noexcept -> gboolean {
      Owned<GstEvent> owned(event);
      return GST_EVENT_TYPE(event) != GST_EVENT_SEEK ? handle_source_event(self, owned.release()) : FALSE;
    };
  }

  using Aggregator::Aggregator;

 private:
  static constexpr const char* mp4_caps = "video/quicktime, variant=iso";
  static constexpr const char* reached_caps_key = "objectaudio-reached-caps";

  struct Input {
    Owned<GstAggregatorPad> pad;
    CodedStream stream;
    Owned<GstCaps> caps;  ///< The caps that `stream` has been given.
    bool ended = false;
  };

  void flush() override { stop(); }

  void stop() override {
    writer_.reset();
    inputs_.clear();
    unsent_.clear();
    end_bytes_ = 0;
    deadline_ = GST_CLOCK_TIME_NONE;
    finished_ = false;
  }

  /// A pad's current caps may be ahead of its queue, so the caps that the queue has reached are kept with the pad.
  void event_reached(GstAggregatorPad* pad, GstEvent* event) override {
    if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event, &caps);
      g_object_set_data_full(G_OBJECT(pad), reached_caps_key, gst_caps_ref(caps),
                             [](gpointer kept) { gst_caps_unref(static_cast<GstCaps*>(kept)); });
      deadline_ = is_valid(deadline_) ? deadline_.load() : 0;
    }
  }

  void begin() {
    gst_aggregator_set_src_caps(aggregator(), parse_caps(mp4_caps).get());
    go_to(0);
    const bool can_seek = peer_can_seek(aggregator()->srcpad, GST_FORMAT_BYTES).value_or(false);
    for (Owned<GstAggregatorPad>& pad : sink_pads()) {
      const std::string name = GST_PAD_NAME(pad.get());
      inputs_.push_back({std::move(pad), CodedStream(name)});
    }
    mp4::FileOptions options{inputs_.size(), settings.get().fragment_s, can_seek};
    if (options.fragment_s == 0 && !options.seekable) {
      constexpr double usual_fragment_s = 2;
      options.fragment_s = usual_fragment_s;
      post_warning(element(),
                   "Downstream cannot seek, so the MP4 is written in fragments. Set fragment-duration, or write a "
                   "whole file with filesink.");
    }
    OA_INFO(element(), "{} tracks, in fragments of {} s", options.track_count, options.fragment_s);
    writer_.emplace(options, static_cast<ByteSink&>(*this));
  }

  GstFlowReturn aggregate(bool timeout) override {
    if (finished_) {
      return GST_FLOW_EOS;
    }
    if (!writer_) {
      begin();
    }
    flow_ = GST_FLOW_OK;
    Warnings warnings;
    try {
      advance(timeout, warnings);
    } catch (const Error&) {
      // The file is finished before the error is posted, so that what has been written stays readable.
      finish(warnings);
      throw;
    }
    if (std::ranges::all_of(inputs_, &Input::ended) && !finish(warnings)) {
      throw FormatError("The stream has ended before its first frame, so there is no MP4 file.");
    }
    send_unsent();
    post_warnings(element(), warnings);
    return finished_ && flow_ == GST_FLOW_OK ? GST_FLOW_EOS : flow_;
  }

  /// Gives the writer the earliest buffer that any input has.
  void advance(bool timeout, Warnings& warnings) {
    Input* earliest = nullptr;
    GstClockTimeDiff earliest_time = G_MAXINT64;
    for (Input& input : inputs_) {
      const Owned<GstBuffer> next(input.ended ? nullptr : gst_aggregator_pad_peek_buffer(input.pad.get()));
      if (next && time_of(input, next.get()) < earliest_time) {
        earliest = &input;
        earliest_time = time_of(input, next.get());
      } else if (!next && !input.ended && has_ended(input)) {
        update_caps(input);
        end(input, warnings);
      }
    }
    discard_from_late_pads(warnings);
    if (earliest == nullptr) {
      constexpr GstClockTime idle_wait = 20 * GST_MSECOND;
      deadline_ += timeout && is_valid(deadline_) ? idle_wait : 0;
      return;
    }
    deadline_ = std::max<GstClockTimeDiff>({earliest_time, signed_time(deadline_), 0});
    update_caps(*earliest);
    const GstSegment segment = segment_of(*earliest);
    if (const Owned<GstBuffer> buffer{gst_aggregator_pad_pop_buffer(earliest->pad.get())}) {
      earliest->stream.read_tags(GST_PAD_CAST(earliest->pad.get()));
      earliest->stream.push(buffer.get(), segment, warnings);
      drain(*earliest, warnings);
    }
  }

  static GstSegment segment_of(const Input& input) {
    const ObjectLock lock(input.pad.get());
    return input.pad->segment;
  }

  /// A buffer that has no time, such as a header, comes before all others.
  static GstClockTimeDiff time_of(const Input& input, GstBuffer* buffer) {
    const GstClockTime time = GST_BUFFER_DTS_OR_PTS(buffer);
    const GstSegment segment = segment_of(input);
    return is_valid(time) && segment.format == GST_FORMAT_TIME ? running_time_of(segment, time) : G_MININT64;
  }

  /// True after the input's EOS, and if its pad has been released.
  static bool has_ended(const Input& input) {
    return gst_aggregator_pad_is_eos(input.pad.get()) != FALSE ||
           !Owned<GstObject>(gst_object_get_parent(GST_OBJECT_CAST(input.pad.get())));
  }

  static void update_caps(Input& input) {
    auto* reached = static_cast<GstCaps*>(g_object_get_data(G_OBJECT(input.pad.get()), reached_caps_key));
    if (reached != nullptr && reached != input.caps.get()) {
      input.caps.reset(gst_caps_ref(reached));
      input.stream.set_caps(reached);
    }
  }

  void discard_from_late_pads(Warnings& warnings) {
    for (const Owned<GstAggregatorPad>& pad : sink_pads()) {
      const bool known = std::ranges::any_of(inputs_, [&](const Input& input) { return input.pad == pad; });
      if (!known && gst_aggregator_pad_drop_buffer(pad.get()) != FALSE && !std::exchange(warned_of_late_pad_, true)) {
        warnings.push_back(
            fmt::format("{} was added after the file had started, so it is left out.", GST_PAD_NAME(pad.get())));
      }
    }
  }

  void drain(Input& input, Warnings& warnings) {
    while (std::optional<mp4::Sample> sample = input.stream.pop()) {
      writer_->push(&input - inputs_.data(), input.stream.track(), std::move(*sample), warnings);
    }
  }

  void end(Input& input, Warnings& warnings) {
    if (!std::exchange(input.ended, true)) {
      input.stream.finish();
      drain(input, warnings);
      writer_->end_track(&input - inputs_.data(), input.stream.track().format);
    }
  }

  bool finish(Warnings& warnings) {
    finished_ = true;
    for (Input& input : inputs_) {
      end(input, warnings);
    }
    const bool written = writer_->finish(warnings);
    OA_INFO(element(), "the file is finished, with {} bytes", end_bytes_);
    send_unsent();
    return written;
  }

  void go_to(uint64_t offset) {
    const GstSegment segment = byte_segment(offset);
    gst_aggregator_update_segment(aggregator(), &segment);
  }

  void send_unsent() {
    if (flow_ == GST_FLOW_OK && !unsent_.empty()) {
      flow_ = gst_aggregator_finish_buffer(aggregator(), gst_buffer_new_memdup(unsent_.data(), unsent_.size()));
    }
    unsent_.clear();
  }

  void append(Bytes bytes) override {
    constexpr size_t max_buffer_bytes = size_t{1} << 20;
    unsent_.insert(unsent_.end(), bytes.begin(), bytes.end());
    end_bytes_ += bytes.size();
    if (unsent_.size() >= max_buffer_bytes) {
      send_unsent();
    }
  }

  /// The writer rewrites only as its last step, so the output need not go back to its end.
  void rewrite(uint64_t offset, Bytes bytes) override {
    send_unsent();
    go_to(offset);
    unsent_.assign(bytes.begin(), bytes.end());
    send_unsent();
  }

  std::vector<Input> inputs_;
  std::optional<mp4::FileWriter> writer_;
  std::vector<std::byte> unsent_;  ///< Small pieces are gathered here, so that a fragment leaves as one buffer.
  uint64_t end_bytes_ = 0;
  /// The running time after which a live pipeline no longer waits for an input that has no data.
  std::atomic<GstClockTime> deadline_ = GST_CLOCK_TIME_NONE;
  GstFlowReturn flow_ = GST_FLOW_OK;
  bool finished_ = false;
  bool warned_of_late_pad_ = false;
};

}  // namespace

bool register_iamfmux(GstPlugin* plugin) { return register_element<IamfMux>(plugin); }

}  // namespace oa::gst
