#include "cli/console/mix_console.hpp"

#include <fmt/format.h>

#include <objectaudio/control/midi.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/wav/wav_header.hpp>
#include <objectaudio/mix/mix_text.hpp>

#include "base/gobject/fields.hpp"
#include "cli/console/console.hpp"
#include "cli/console/fader_memory.hpp"
#include "cli/console/mix_meters.hpp"
#include "cli/console/mix_pipeline.hpp"
#include "cli/support/message_text.hpp"
#include "cli/support/terminal.hpp"

namespace oa::cli {
namespace {

class MixConsole final : public Console {
 public:
  MixConsole(const ConsoleOptions& options, Recorder& recorder)
      : Console(options, options.rig, "mix"), options_(options), recorder_(recorder), given_channels_(rig().size()) {
    resume_rig();
    audio_ = std::make_unique<MixPipeline>(options, rig(), rig_store().copy_path(), recorder);
    std::set<std::string> given;
    for (const auto& [name, value] : options.mix) {
      if (value) {
        given.insert(name);
      }
    }
    restore_controls(given);
    restore_faders();
    audio_->play();
    handle_bus_messages();
    open();
  }
  MixConsole(const MixConsole&) = delete;
  MixConsole& operator=(const MixConsole&) = delete;
  ~MixConsole() override { store_state(); }

  /// Runs the main loop until the command is interrupted or the live source ends.
  void run() {
    constexpr guint tick_ms = 10;
    // This timer does nothing but wake the loop below, which then polls the bus and checks for Ctrl-C.
    g_timeout_add(
        tick_ms, [](gpointer) -> gboolean { return G_SOURCE_CONTINUE; }, nullptr);
    while (!ended_ && !is_interrupted()) {
      g_main_context_iteration(nullptr, TRUE);
      handle_bus_messages();
      report_recordings();
      if (meters_.stand_in()) {
        send_to_all(meters_.message(), true);
      }
      update();
    }
  }

 private:
  void restore_faders() {
    if (const std::optional<StoredState>& state = stored()) {
      const std::vector<MicrophoneSetting> settings = microphones(rig());
      memory_.restore(
          carried_over(state->kept_gains, match_microphones(state->rig.rig, rig()), KeptGains(rig().size())), settings,
          is_bypassed());
      set_microphones(settings);
    }
  }

  bool is_bypassed() const { return plain_controls()["bypass"].get<bool>(); }

  void set_microphones(const std::vector<MicrophoneSetting>& settings) {
    set_property(audio_->mixer(), "microphones", microphones_text(memory_.for_mixer(settings)));
    settling_.restart();
  }

  void check_fits(const Rig& edited) const override {
    if (options_.input) {
      edited.require_channels(read_wav_header(*options_.input).format.channels);
    } else if (options_.source) {
      edited.require_channels((audio_ ? channels_into(audio_->detector()) : std::nullopt).value_or(given_channels_));
    }
  }

  void use_rig(const Rig& before, const MicrophoneOrigins& match) override {
    bool reordered = before.size() != rig().size();
    for (int index = 0; index < rig().size(); ++index) {
      reordered = reordered || match[index] != index;
    }
    // A fader that was left where it stood needs its level spelt out only if it is to move to another channel.
    const std::vector<MicrophoneSetting> settings = reordered ? with_levels(before) : microphones(before);
    memory_.follow_rig(match);
    audio_->change_rig(rig(), microphones_text(memory_.for_mixer(carried_settings(before, settings, rig(), match))));
    if (reordered) {
      meters_.reorder(match);
      settling_.restart();
    }
  }

  Rig learnt_rig() const override { throw SettingsError("Only a production learns the rig."); }
  RequestContext request_context() const override { return {rig(), microphones(rig())}; }
  std::vector<PageJson> greeting() const override { return {}; }

  std::vector<MicrophoneSetting> microphones(const Rig& of) const {
    const auto& deferred = memory_.deferred();
    return deferred ? *deferred : parse_microphones(audio_->mixer_property("microphones"), of);
  }

  /// The microphones' settings, with the level at which each manual fader now stands. A desk may have moved it.
  std::vector<MicrophoneSetting> with_levels(const Rig& of) const {
    std::vector<MicrophoneSetting> settings = microphones(of);
    for (size_t index = 0; index < settings.size() && settings.size() == meters_.gains().size(); ++index) {
      MicrophoneSetting& setting = settings[index];
      if (setting.state == MicrophoneState::manual &&
          (!setting.gain || (meters_.is_reporting() && settling_.is_over()))) {
        setting.gain = meters_.gains()[index];
      }
    }
    return settings;
  }

  void apply(const Requests& requests) override {
    GstElement* mixer = audio_->mixer();
    const auto set = [mixer](const char* name, const auto& value) {
      if (value) {
        set_property(mixer, name, fmt::format("{}", *value));
      }
    };
    set("bypass", requests.bypass);
    set("exponent", requests.exponent);
    set("learn", requests.learn);
    if (requests.follow) {
      set_property(mixer, "follow", *requests.follow && !options_.no_audio ? "events" : "manual");
    }
    if (requests.microphones) {
      set_microphones(memory_.switched(with_levels(rig()), *requests.microphones, meters_.gains()));
    }
    if (const std::span points = requests.points; !points.empty()) {
      g_object_set(mixer, "x", points[0].place_m.x, "y", points[0].place_m.y, "more-points",
                   points_text(points.subspan(1)).c_str(), nullptr);
    }
    sensitivity_ = requests.sensitivity.value_or(sensitivity_);
    if (requests.sensitivity && audio_->detector() != nullptr) {
      g_object_set(audio_->detector(), "sensitivity", sensitivity_, nullptr);
    }
  }

  std::string source_name() const {
    return options_.input.value_or(options_.source ? "Live" : options_.no_audio ? "No audio" : "Simulated match");
  }

  PageJson describe_setup() const override {
    return {{"source", source_name()},
            {"audio", !options_.no_audio},
            {"fixed", options_.input || options_.source},
            {"midi", options_.mix.at("midi-port").has_value()}};
  }

  /// The controls that have the same form in a request and in the message `controls`.
  PageJson plain_controls() const {
    double x_m = 0;
    double y_m = 0;
    double exponent = 0;
    gboolean bypass = FALSE;
    g_object_get(audio_->mixer(), "x", &x_m, "y", &y_m, "exponent", &exponent, "bypass", &bypass, nullptr);
    PageJson controls = {{"points", {{x_m, y_m}}},
                         {"exponent", exponent},
                         {"sensitivity", sensitivity_},
                         {"follow", audio_->mixer_property("follow") == "events"},
                         {"bypass", bypass != FALSE}};
    for (const PointOfInterest& point : parse_points(audio_->mixer_property("more-points"))) {
      controls["points"].push_back({point.place_m.x, point.place_m.y});
    }
    return controls;
  }

  PageJson describe_controls() const override {
    PageJson controls = plain_controls();
    controls["learn"] = std::stoi(audio_->mixer_property("learn"));
    for (const MicrophoneSetting& setting : with_levels(rig())) {
      controls["states"].push_back(name_of(setting.state));
      controls["levels"].push_back(setting.gain ? PageJson(meter_reading(db_from_gain(*setting.gain))) : PageJson());
    }
    return controls;
  }

  void add_to_state(StoredState& state) const override {
    const std::vector<MicrophoneSetting> settings = with_levels(rig());
    state.controls = plain_controls();
    state.controls["microphone"] = microphones_text(settings);
    state.kept_gains = memory_.to_store(settings, meters_.gains(), is_bypassed());
  }

  Ports ports() const override {
    Ports ports;
    const auto unless = [](bool failed, Flow flow) { return failed ? Flow::failed : flow; };
    const Flow flow = audio_->output_flow();
    if (!options_.no_audio) {
      ports.inputs.push_back({"Microphones", options_.source.value_or(source_name()), audio_->input_flow()});
      ports.outputs.push_back(
          {"Mix", options_.sink.value_or("The usual sound device"), unless(has_alarm("no-sound-device", ""), flow)});
    }
    for (const auto& [name, path] : {std::pair("Recording", options_.output), {"Trajectory", options_.trajectory}}) {
      if (path) {
        ports.outputs.push_back({name, *path, unless(has_alarm("output-failed", *path), flow)});
      }
    }
    if (const auto& port = options_.mix.at("midi-port")) {
      const bool lost = std::ranges::any_of(panel().alarms().list(), [](const Alarm& alarm) {
        return alarm.cause.kind == "midi-port-lost" && !alarm.ended_s;
      });
      ports.outputs.push_back({"Desk (MIDI)", *port, unless(lost, Flow::ok)});
    }
    return ports;
  }

  void report_recordings() {
    for (const Recorder::News& news : recorder_.news()) {
      if (news.path.empty()) {
        panel().note({"warning", "", news.text});
      } else if (news.is_problem) {
        panel().begin({"output-failed", news.path, news.text});
      } else {
        panel().end("output-failed", news.path, news.text);
      }
    }
  }

  /// Saves the result of MIDI learn in the rig: `control` now belongs to `channel`, counted from 1, and to no other.
  void save_learnt_control(int channel, const std::string& control) try {
    if (channel > rig().size()) {
      return;
    }
    Rig edited = rig();
    for (Microphone& microphone : edited.microphones) {
      microphone.midi = microphone.midi == parse_midi_control(control) ? std::nullopt : microphone.midi;
    }
    edited.microphones.at(channel - 1).midi = parse_midi_control(control);
    save(std::move(edited), {}, fmt::format("Microphone {} is {}. ", channel, control));
  } catch (const Error& error) {
    panel().note({"warning", "", error.what()});
  }

  void handle_mix_report(const GstStructure* fields) {
    recorder_.add_point(gst::number_in(fields, "duration"),
                        {gst::number_in(fields, "x"), gst::number_in(fields, "y"), 0});
    if (!meters_.read(fields, rig().size())) {
      return;
    }
    if (const std::optional<FaderMemory::Settings> settings = memory_.deferred()) {
      memory_.end_deferring();
      set_microphones(*settings);
    }
    send_to_all(meters_.message(), true);
  }

  void handle_element_message(const GstStructure* fields) {
    if (gst_structure_has_name(fields, "poimix") != FALSE) {
      handle_mix_report(fields);
    } else if (gst_structure_has_name(fields, "poimix-event") != FALSE) {
      add_event(fields);
    } else if (gst_structure_has_name(fields, "poimix-learnt") != FALSE) {
      save_learnt_control(static_cast<int>(gst::number_in(fields, "channel")), gst::text_in(fields, "midi"));
    }
  }

  void handle_warning_or_info(GstMessage* message) {
    const bool is_warning = GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING;
    if (lacks_sound_device(message)) {
      panel().begin({"no-sound-device", "", "There is no sound device, so the mix is not heard. Give --sink or -o."});
      return;
    }
    if (fault_in(message) != nullptr) {
      announce_fault(text_of(message), is_warning);
    } else if (is_warning) {
      warn(text_of(message));
    }
    panel().read(message, text_of(message));
  }

  void handle_bus_messages() {
    while (const gst::Owned<GstMessage> message = audio_->pop_message()) {
      switch (GST_MESSAGE_TYPE(message.get())) {
        case GST_MESSAGE_ERROR:
          throw Error(text_of(message.get()));
        case GST_MESSAGE_WARNING:
        case GST_MESSAGE_INFO:
          handle_warning_or_info(message.get());
          break;
        case GST_MESSAGE_EOS:
          ended_ = !audio_->rewind();
          break;
        case GST_MESSAGE_ELEMENT:
          handle_element_message(gst_message_get_structure(message.get()));
          break;
        default:
          break;
      }
    }
  }

  const ConsoleOptions& options_;
  Recorder& recorder_;
  int given_channels_;  ///< What a live source is asked for.
  std::unique_ptr<MixPipeline> audio_;
  double sensitivity_ = 0.5;
  MixMeters meters_{!options_.no_audio, MixPipeline::report_interval_s};
  FaderMemory memory_;
  /// After a change of the microphones' settings, reports may show the old levels for this long.
  Interval settling_{0.25};
  bool ended_ = false;
};

}  // namespace

void serve_console(const ConsoleOptions& options, Recorder& recorder) { MixConsole(options, recorder).run(); }

}  // namespace oa::cli
