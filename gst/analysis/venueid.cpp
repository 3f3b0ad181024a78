/// venueid listens for the room in speech or music: how long it rings, what kind it is, and which one.
///
///     gst-launch-1.0 -mt filesrc location=live.flac ! decodebin ! audioconvert ! venueid database=venues.json ! fakesink
///
/// Audio passes through. Messages named `venueid` have `time`, `final`, `confidence` and, as far as they are known,
/// `rt60`, `edt`, `rt60-confidence`, `room` and `venue`; or else a `reason`. At the end, the stream is tagged with the
/// same.

#include <objectaudio/acoustics/room_listener.hpp>
#include <objectaudio/acoustics/venue_matcher.hpp>

#include "base/fields.hpp"
#include "base/raw_filter.hpp"
#include "elements.hpp"

namespace oa::gst {
namespace {

constexpr const char* rt60_tag = "reverberation-time";
constexpr const char* room_tag = "room-kind";

class VenueId : public RawFilter {
 public:
  static constexpr const char* type_name = "OaVenueId";

  static ElementInfo info() {
    return {"venueid",
            "Venue identifier",
            "Filter/Analyzer/Audio",
            "Estimates a recording's reverberation time, and recognises its venue",
            {{"sink", GST_PAD_SINK, raw_caps()}, {"src", GST_PAD_SRC, raw_caps()}}};
  }

  struct Settings {
    std::string database;
    double interval_s = 5;
    MatchMethod method = MatchMethod::distance;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .text("database", "Of venues, from objectaudio venue enrol; without one, it only measures", &Settings::database,
              When::stopped)
        .number("interval", "Between estimates, in seconds; it grows to a tenth of the time so far, up to a minute",
                &Settings::interval_s, 0.1, 86400, When::playing)
        .choice("method", "How venues are told apart", &Settings::method, "OaMatchMethod",
                {{MatchMethod::distance, "distance", "By decay and ripple, with their uncertainties"},
                 {MatchMethod::network, "network", "By a small network, on decay alone"}},
                When::stopped);
  }

  explicit VenueId(GstElement* element) : RawFilter(element, Output::same_as_input) {}

 private:
  void start() override {
    const std::string path = settings.get().database;
    venues_ = path.empty() ? VenueDatabase() : read_venues(path);
  }

  void begin(int64_t /*position*/) override {
    listener_.emplace(format().rate_hz);
    heard_ = told_ = 0;
  }

  void analyse(AudioView audio) override {
    constexpr double longest_wait_s = 60;
    listener_->process(audio);
    heard_ += audio.samples;
    const int64_t end = timeline().position() + audio.samples;
    if (end % step_samples() != 0) {
      return;
    }
    const double wait_s =
        std::max(settings.get().interval_s, std::min(to_seconds(told_, format().rate_hz) / 10, longest_wait_s));
    if (heard_ - told_ >= to_samples(wait_s, format().rate_hz)) {
      told_ = heard_;
      tell(end, false);
    }
  }

  void finish() override { tell(timeline().position(), true); }

  void tell(int64_t position, bool final) {
    const RoomProfile profile = listener_->profile();
    const VenueMatch match = match_venue(profile, venues_, settings.get().method);
    Fields fields("venueid");
    fields.set("time", to_seconds(position, format().rate_hz))
        .set("final", final)
        .set("confidence", match.confidence());
    GstTagList* tags = gst_tag_list_new_empty();
    if (const auto rt60_s = profile.rt60_s()) {
      fields.set("rt60", *rt60_s).set("edt", profile.edt_s().value_or(0)).set("rt60-confidence", profile.confidence());
      gst_tag_list_add(tags, GST_TAG_MERGE_REPLACE, rt60_tag, *rt60_s, nullptr);
    } else {
      fields.set("reason", profile.reason());
    }
    if (const Enrolment* named = match.named()) {
      fields.set("venue", named->venue);
      gst_tag_list_add(tags, GST_TAG_MERGE_REPLACE, GST_TAG_GEO_LOCATION_NAME, named->venue.c_str(), nullptr);
    }
    if (!profile.room().empty()) {
      fields.set("room", profile.room());
      gst_tag_list_add(tags, GST_TAG_MERGE_REPLACE, room_tag, std::string(profile.room()).c_str(), nullptr);
    }
    Owned<GstEvent> tag_event(gst_event_new_tag(tags));
    post_structure(element(), fields.set_start(position, {format().rate_hz, timeline().origin(), segment()}).take());
    if (final && (!profile.room().empty() || match.named() != nullptr)) {
      gst_pad_push_event(source_pad(), tag_event.release());
    }
  }

  void pass_on(Owned<GstBuffer> buffer, int64_t /*position*/) override { push(std::move(buffer)); }

  VenueDatabase venues_;
  std::optional<RoomListener> listener_;
  int64_t heard_ = 0;
  int64_t told_ = 0;
};

}  // namespace

bool register_venueid(GstPlugin* plugin) {
  gst_tag_register_static(rt60_tag, GST_TAG_FLAG_META, G_TYPE_DOUBLE, "reverberation time",
                          "Of the recording's room, in seconds", nullptr);
  gst_tag_register_static(room_tag, GST_TAG_FLAG_META, G_TYPE_STRING, "kind of room", "That the recording was made in",
                          nullptr);
  return register_element<VenueId>(plugin);
}

}  // namespace oa::gst
