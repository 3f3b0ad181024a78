/// objectmux merges scenes and raw audio into one scene, which a `filesink` saves as a `.oas` file.
///
///     gst-launch-1.0 objectmux name=mux sink_0::azimuth=30 sink_0::label=commentary ! filesink location=show.oas
///         audiotestsrc num-buffers=100 ! mux.sink_0
///
/// Inputs may be live or not, may come and go, and may have any rate. The output's rate is the highest that the inputs
/// have when it starts, unless downstream asks for another. Each live input needs a `queue`.
///
/// `presets`, and the pads' `language`, give listeners a choice of mixes. The lowest pad's language is the default.
/// A pad's `start` and `fade` play its input on cue.

#include <utility>

#include <fmt/format.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/gain_list.hpp>
#include <objectaudio/text/time_text.hpp>

#include "base/audio/scene_announcer.hpp"
#include "base/audio/track_log.hpp"
#include "base/classes/aggregator.hpp"
#include "base/osc/osc_server.hpp"
#include "elements.hpp"
#include "scene/gain_names.hpp"
#include "scene/mux/mux_inputs.hpp"
#include "scene/mux/mux_osc.hpp"
#include "scene/mux/mux_output.hpp"

namespace oa::gst {
namespace {

/// An input that cannot be used is an error in the first second, while the pipeline is being set up. In a live
/// programme that has run for longer, it is only a warning.
constexpr double settling_s = 1;

class ObjectMux : public Aggregator {
 public:
  static constexpr const char* type_name = "OaObjectMux";

  static ElementInfo info() {
    return {"objectmux",
            "Object scene muxer",
            "Codec/Muxer/Audio",
            "Merges scenes, objects, sound fields and beds into one scene",
            {{"sink_%u", GST_PAD_SINK, raw_caps() + "; " + scene_caps(), GST_PAD_REQUEST, ObjectType<MuxPad>::get()},
             {"src", GST_PAD_SRC, scene_caps(any_encoding), GST_PAD_ALWAYS, GST_TYPE_AGGREGATOR_PAD}}};
  }

  struct Settings : OscSettings, MuxOutputSettings {
    std::optional<double> start_time_s;
    std::string presets;
    bool keep_ids = false;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .choice("encoding", "How the tracks' audio is stored", &Settings::encoding, "OaSceneEncoding",
                {{Encoding::f32, "f32", "32-bit floating point"},
                 {Encoding::s24, "s24", "24-bit integers"},
                 {Encoding::s16, "s16", "16-bit integers"},
                 {Encoding::opus, "opus", "Opus, each channel by itself"}},
                When::stopped)
        .whole_number("bitrate", "With encoding=opus, the bits per second for each channel of each track",
                      &Settings::bitrate, OpusSceneEncoder::min_bitrate, OpusSceneEncoder::max_bitrate, When::playing,
                      OpusSceneEncoder::default_bitrate)
        .number("frame-duration", "The length of each packet, in seconds", &Settings::frame_s, 0.001, 1, When::stopped)
        .number(
            "time-of-day",
            "At the start, in seconds since midnight, for timecode; unless set, that of the first input that has one",
            &Settings::start_time_s, 0, longest_timecode_day_s, When::stopped)
        .text("presets",
              "Balances that a listener can choose, with the levels of groups or labels in dB, as in "
              "clear:commentary=3,crowd=-6;stadium:commentary=off",
              &Settings::presets, When::playing)
        .flag("keep-ids",
              "Let the tracks and events of a single input keep their ids, as when a scene is only re-encoded",
              &Settings::keep_ids, When::stopped);
    declare_osc(table);
  }

  explicit ObjectMux(GstAggregator* aggregator) : Aggregator(aggregator) {
    set_latency(default_frame_s);
    health().count("timestamps-corrected", 0);
    health().set_describer([this](Fields& fields) { fields.set("inputs", inputs_.describe()); });
  }

 private:
  void start() override {
    const Settings now = settings.get();
    if (now.encoding == Encoding::opus) {
      OpusSceneEncoder::check_frame(now.frame_s);
    }
    presets_ = {};
    gain_names_ = {};
    read_presets();
    segment_ = output_segment();
    set_latency(now.frame_s * (now.encoding == Encoding::opus ? 2 : 1));
    osc_ = listen_for_osc(element(), settings, [this](const OscMessage& message, std::vector<OscMessage>& replies) {
      return control_objects(sink_pads(), message, replies);
    });
  }

  void flush() override {
    output_.flush();
    inputs_.flush();
    merger_.reset();
    announcer_.jumped();
    position_.reset();
    set_output_position(GST_CLOCK_TIME_NONE);
    segment_ = output_segment();
  }

  void event_queued(GstAggregatorPad* pad) override { ++mux_pad(pad).queued_events; }

  void event_reached(GstAggregatorPad* pad, GstEvent* event) override {
    MuxPad& input = mux_pad(pad);
    // A flush sets the count to 0, but leaves sticky events in the queue.
    if (--input.queued_events < 0) {
      ++input.queued_events;
    }
    if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event, &caps);
      input.caps.reset(gst_caps_ref(caps));
    }
  }

  void pad_flushed(GstAggregatorPad* pad, guint32 seqnum) override { forget_cue(pad, seqnum); }

  GstClockTimeDiff delay_of(GstAggregatorPad* pad) const override { return lateness_of(pad, output_segment()); }

  TimeRange seek_range_of(GstAggregatorPad* pad, TimeRange wanted, guint32 seqnum) override {
    return prepare_seek(pad, output_segment(), wanted, seqnum);
  }

  /// A live input cannot be read ahead, so it can fade out only if its pad stays.
  bool keeps_released_pad(GstAggregatorPad* pad) override {
    MuxPad& input = mux_pad(pad);
    return input.plays_live && input.settings.get().fade_s > 0 && !input.release_is_pending.exchange(true);
  }

  bool drains_released_pads() const override { return true; }

  void stop() override {
    osc_.reset();
    flush();
    output_.stop();
    announcer_.restart();
    for (const auto& pad : sink_pads()) {
      forget_cue(pad.get());
      mux_pad(pad.get()).plays_live = false;
    }
    ids_ = {};
    sent_s_ = 0;
  }

  void set_latency(double latency_s) {
    if (std::exchange(latency_s_, latency_s) != latency_s) {
      OA_INFO(element(), "latency {:.1f} ms", 1000 * latency_s);
      gst_aggregator_set_latency(aggregator(), seconds_to_time(latency_s), seconds_to_time(latency_s));
    }
  }

  int highest_input_rate_hz() const {
    int highest_hz = 0;
    for (const auto& pad : sink_pads()) {
      if (const Owned<GstCaps> caps{gst_pad_get_current_caps(GST_PAD_CAST(pad.get()))}) {
        highest_hz = std::max(highest_hz, rate_of(caps.get()));
      }
    }
    return highest_hz > 0 ? highest_hz : 48000;
  }

  bool is_on_air() const { return sent_s_ >= settling_s && inputs_.has_live_input(); }

  const std::vector<Preset>& read_presets() {
    return presets_.get(element(), settings.get().presets,
                        [](const std::string& text, Warnings& /*warnings*/) { return parse_presets(text); });
  }

  void list_mixes(std::span<const Preset> presets) {
    const bool on_air = is_on_air();
    inputs_.offer_mixes(frame_, on_air, merger_);
    if (merger_.list_mixes(presets, frame_)) {
      return;
    }
    const std::string problem = fmt::format(
        "The inputs have more than the {} presets or the {} languages that a scene can hold. Leave some out.",
        max_presets, max_languages);
    if (!on_air) {
      throw SettingsError(problem);
    }
    health().note_fault({"too-many-mixes", ""}, Severity::warning, problem + " Until then, the last ones are missing.",
                        "All presets and languages fit again.");
  }

  GstFlowReturn push_frame(int64_t position, int64_t end, bool last) {
    const int rate_hz = output_.rate_hz();
    frame_.reset(rate_hz, position, static_cast<int>(end - position));
    const Settings now = settings.get();
    frame_.start_time_s = now.start_time_s;
    ids_.keeps_ids = now.keep_ids;
    if (now.keep_ids && inputs_.size() > 1) {
      throw SettingsError("keep-ids is set, but there are several inputs, whose ids could clash. Leave it out.");
    }
    const std::vector<Preset>& presets = read_presets();
    list_mixes(presets);
    inputs_.add_to(frame_, ids_, merger_);
    merger_.finish(presets, frame_);
    const bool has_one_input = inputs_.size() == 1;
    frame_.archive.remixed = frame_.archive.remixed || !has_one_input;
    if (!has_one_input || !presets.empty() || settings.get().start_time_s || is_valid(segment_.stop)) {
      frame_.source.clear();
    }
    if (!presets.empty()) {
      gain_names_.note(frame_);
    }
    for (Track& track : frame_.tracks) {
      track.dies = track.dies || last;
    }
    log_tracks(element(), frame_);
    position_ = end;
    set_output_position(samples_to_time(end, rate_hz));
    inputs_.announce(end, segment_);
    announcer_.follow(frame_, segment_, 0);
    const GstFlowReturn flow = output_.push(frame_, settings.get().bitrate);
    sent_s_ += to_seconds(end - position, rate_hz);
    health().advance(to_seconds(end, rate_hz), to_seconds(end - position, rate_hz));
    return flow;
  }

  GstFlowReturn aggregate(bool timeout) override {
    if (output_.rate_hz() == 0) {
      output_.negotiate(settings.get(), highest_input_rate_hz());
    }
    GstFlowReturn flow = try_frame(timeout);
    while (flow == GST_FLOW_OK && !inputs_.has_restarting_input()) {
      flow = try_frame(false);
    }
    return flow;
  }

  /// The time of the first frame. GstAggregator may move it on, by its property `start-time-selection`.
  GstClockTime start_time() const {
    const GstSegment now = output_segment();
    const bool is_moved = is_valid(now.position) && now.start == segment_.start && now.rate == segment_.rate;
    return is_moved ? std::max(now.position, segment_.start) : segment_.start;
  }

  GstFlowReturn finish(int64_t position) {
    inputs_.announce(position, segment_);
    const GstFlowReturn flow = output_.finish(settings.get().bitrate);
    for (const Preset& preset : read_presets()) {
      post_warnings(element(), gain_names_.unmatched(preset.gains));
    }
    health().refresh();
    return flow == GST_FLOW_OK ? GST_FLOW_EOS : flow;
  }

  GstFlowReturn try_frame(bool timeout) {
    const int rate_hz = output_.rate_hz();
    inputs_.follow_pads(sink_pads(), rate_hz);
    const auto position_of = [&](GstClockTime time) { return time_to_samples(signed_time(time), rate_hz); };
    const int64_t stop = is_valid(segment_.stop) ? position_of(segment_.stop) : INT64_MAX;
    const int64_t position = position_.value_or(position_of(start_time()));
    const int64_t end = std::min(position + output_.frame_samples(), stop);

    const MuxInputs::Reading reading = inputs_.read(
        {.segment = segment_, .position = position, .end = end, .sent_until = position_, .on_air = is_on_air()},
        rate_hz, output_.frame_samples(), timeout);
    set_latency(output_.latency_s() + reading.latency_s);
    if (reading.ready && reading.has_more_steps) {
      return GST_FLOW_OK;  // The step has been completed meanwhile, so the next one can be read at once.
    }
    const int64_t last = std::min(inputs_.end().value_or(INT64_MAX), stop);
    if (position >= last) {
      return finish(position);
    }
    // An input's data may have come in time, but be queued behind an event. GstAggregator handles events between calls.
    if (timeout && reading.blocked_by_events && std::exchange(waited_for_events_at_, position) != position) {
      return GST_AGGREGATOR_FLOW_NEED_DATA;
    }
    return reading.ready || timeout ? push_frame(position, std::min(end, last), end >= last)
                                    : GST_AGGREGATOR_FLOW_NEED_DATA;
  }

  double latency_s_ = 0;
  /// The output's segment as of the last flush. GstAggregator changes its own as soon as a seek comes, while the inputs
  /// still have buffers of the old segment.
  GstSegment segment_ = default_segment();
  std::optional<int64_t> position_;
  int64_t waited_for_events_at_ = -1;
  double sent_s_ = 0;
  MuxInputs inputs_{element(), health()};
  IdSource ids_;
  LiveSetting<std::vector<Preset>> presets_;
  GainNames gain_names_;
  MixMerger merger_;
  Frame frame_;
  MuxOutput output_{aggregator(), health()};
  SceneAnnouncer announcer_{element()};
  std::unique_ptr<OscServer> osc_;
};

}  // namespace

bool register_objectmux(GstPlugin* plugin) { return register_element<ObjectMux>(plugin); }

}  // namespace oa::gst
