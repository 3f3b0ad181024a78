/// tdoalocate turns microphones and `opaedetect`'s candidates into a scene: one object for each sound on the pitch, at
/// the place and the time where it was made. What came from the stands is dropped.
///
///     gst-launch-1.0 filesrc location=match.wav ! bw64parse ! opaedetect ! tdoalocate rig=rig.json ! vbapdecode
///         ! autoaudiosink
///
/// Messages named `tdoalocate` have `opaedetect`'s fields and `x`, `y`, `z`, `error`, `fix` and `microphones`. Those
/// named `tdoalocate-air` have `speed-of-sound`, `wind-x` and `wind-y`. A faulty microphone gets one warning, whose
/// details have `channel`, `microphone` and `fault`. So does a rig that fits few of the sounds; its details have `rig`.

#include <objectaudio/extract/extractor.hpp>

#include "analysis/hint_input.hpp"
#include "analysis/locating_filter.hpp"
#include "base/event_reporter.hpp"
#include "base/fields.hpp"
#include "base/scene_buffers.hpp"
#include "elements.hpp"

namespace oa::gst {
namespace {

class TdoaLocate : public LocatingFilter, private ExtractorObserver {
 public:
  static constexpr const char* type_name = "OaTdoaLocate";

  static ElementInfo info() {
    return {"tdoalocate",
            "Event locator",
            "Filter/Analyzer/Converter/Audio",
            "Locates detected events by their delays, and makes an object of each",
            {{"sink", GST_PAD_SINK, raw_caps()}, {"src", GST_PAD_SRC, scene_caps()}}};
  }

  struct Settings : HintSettings, OscSettings {
    std::string rig;
    std::string events_location;
    bool enhance = false;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .text("rig", "The file that says where the microphones stand (JSON or CSV); it must be set", &Settings::rig,
              When::stopped)
        .text("events-location", "Where to write the events, as JSON Lines", &Settings::events_location, When::stopped)
        .flag("enhance", "Sharpen the attack of kicks and impacts", &Settings::enhance, When::playing);
    declare_hint(table);
  }

  explicit TdoaLocate(GstElement* element) : LocatingFilter(element), reporter_(element, "tdoalocate") {}

 private:
  void start() override {
    load_rig(settings.get().rig);
    set_latency(Extractor::latency_s(rig()));
    post_warnings(element(), weaknesses_of(rig()));
    hint_input_.start(settings, rig().area());
  }

  void stop() override {
    RawFilter::stop();
    hint_input_.stop();
    extractor_.reset();
    reporter_.close_log();
  }

  void check_format(const RawFormat& format) override {
    rig().require_channels(format.channels);
    reporter_.open_log(settings.get().events_location);
    set_output_caps(scene_caps_for(format.rate_hz).get());
  }

  void begin(int64_t position) override { extractor_ = std::make_unique<Extractor>(rig(), format().rate_hz, position); }

  void add_candidate(const Candidate& candidate) override { extractor_->add_candidate(candidate); }

  ExtractorControls controls() {
    ExtractorControls controls;
    HintSettings hint;
    settings.access([&](const Settings& now) {
      controls.enhance = now.enhance;
      hint = static_cast<const HintSettings&>(now);
    });
    controls.locator.hint = hint_input_.hint_at(hint, to_seconds(timeline().position(), format().rate_hz));
    return controls;
  }

  void analyse(AudioView audio) override {
    extractor_->process(microphones_in(audio), controls(), *this);
    expect_candidates(audio.samples);
  }

  void finish() override {
    expect_candidates(0, true);
    extractor_->finish(controls(), *this);
  }

  void take(const Frame& frame) override {
    for (const Event& event : frame.events) {
      reporter_.report(event, frame.rate_hz, segment(), timeline().origin());
    }
    push_in_burst(packer_.pack(frame, timeline().origin()));
  }

  void on_air(const Air& air) override {
    post_structure(element(), Fields("tdoalocate-air")
                                  .set("speed-of-sound", air.speed_m_s)
                                  .set("wind-x", air.wind_m_s.x)
                                  .set("wind-y", air.wind_m_s.y)
                                  .take());
  }

  void on_fault(int channel, Fault fault) override {
    warn_of_fault("tdoalocate-fault", channel, fault, treatment_of(fault));
  }

  void on_unfit_rig() override { warn_of_unfit_rig("tdoalocate-unfit-rig"); }

  std::unique_ptr<Extractor> extractor_;
  HintInput hint_input_{element()};
  Packer packer_;
  EventReporter reporter_;
};

}  // namespace

bool register_tdoalocate(GstPlugin* plugin) { return register_element<TdoaLocate>(plugin); }

}  // namespace oa::gst
