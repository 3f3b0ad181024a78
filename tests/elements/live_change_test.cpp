// Tests changing properties and pads from the application's thread while the streaming threads run. `tests/sanitize/run
// thread` runs these tests under ThreadSanitizer to find data races.

#include <atomic>
#include <map>
#include <thread>

#include <fmt/format.h>

#include <objectaudio/dsp/random.hpp>
#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/simulate/room.hpp>

#include "elements/harness.hpp"

namespace oa::test {
namespace {

constexpr int rounds = 60;

std::string endless(int channels) {
  return "audiotestsrc wave=white-noise volume=0.05 samplesperbuffer=320 ! " + raw_caps_text(channels, 16000);
}

class LiveChange : public ElementTest {
 protected:
  /// Reads every property that the plugin defines on `object`, and gives a random value to each that may change while
  /// playing. Returns the number of properties that were set.
  int randomise_properties(GObject* object) {
    guint count = 0;
    const std::unique_ptr<GParamSpec*, void (*)(gpointer)> all(
        g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count), g_free);
    int turned = 0;
    for (GParamSpec* property : std::span(all.get(), count)) {
      if (!std::string_view(g_type_name(property->owner_type)).starts_with("Oa")) {
        continue;
      }
      GValue value = G_VALUE_INIT;
      g_object_get_property(object, property->name, &value);
      g_value_unset(&value);
      if ((property->flags & GST_PARAM_MUTABLE_PLAYING) != 0) {
        gst_util_set_object_arg(object, property->name, some_value(property).c_str());
        ++turned;
      }
    }
    return turned;
  }

  /// Plays an endless pipeline and calls `action(round)` `rounds` times, waiting for a new output buffer after each
  /// call. The streaming threads are not paused during a call.
  template <class Action>
  static Output while_playing(Player& player, Action action) {
    std::atomic<int> buffers = 0;
    const GstPadProbeCallback count = [](GstPad*, GstPadProbeInfo*, gpointer total) {
      // The increment is relaxed, so that the counter adds no synchronisation that could hide a race.
      static_cast<std::atomic<int>*>(total)->fetch_add(1, std::memory_order_relaxed);
      return GST_PAD_PROBE_OK;
    };
    const Owned<GstPad> end(gst_element_get_static_pad(player.element("end").get(), "sink"));
    const gulong probe = gst_pad_add_probe(end.get(), GST_PAD_PROBE_TYPE_BUFFER, count, &buffers, nullptr);
    player.set_state(GST_STATE_PLAYING);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
    for (int round = 0; round < rounds; ++round) {
      action(round);
      for (const int before = buffers.load(std::memory_order_relaxed);
           buffers.load(std::memory_order_relaxed) == before && std::chrono::steady_clock::now() < deadline;) {
        std::this_thread::sleep_for(std::chrono::microseconds(100));
      }
    }
    gst_element_send_event(player.pipeline(), gst_event_new_eos());
    Output output = player.play();
    gst_pad_remove_probe(end.get(), probe);
    EXPECT_GE(buffers, rounds);
    EXPECT_TRUE(output.contiguous);
    EXPECT_TRUE(std::ranges::all_of(output.mix, [](float sample) { return std::isfinite(sample); }));
    return output;
  }

  /// Plays the line while changing the properties of the elements named a, b and so on, and of their sink_0 pads.
  void expect_to_survive_changes(const std::string& launch) {
    Player player(launch);
    while_playing(player, [&](int /*round*/) {
      for (std::string name = "a"; const Owned<GstElement> element = player.element(name.c_str()); ++name[0]) {
        EXPECT_GT(randomise_properties(G_OBJECT(element.get())), 0) << name;
        if (const Owned<GstPad> pad{gst_element_get_static_pad(element.get(), "sink_0")}) {
          EXPECT_GT(randomise_properties(G_OBJECT(pad.get())), 0) << name;
        }
      }
    });
  }

 private:
  std::string some_value(GParamSpec* property) {
    const bool other = random_.uniform(0, 1) < 0.5;
    if (G_IS_PARAM_SPEC_DOUBLE(property)) {
      const GParamSpecDouble* range = G_PARAM_SPEC_DOUBLE(property);
      // A long delay, cue or fade would keep an input from being heard within the test.
      const std::string_view name = property->name;
      const double limit = name == "delay" || name == "start" || name == "fade" ? 0.01 : 30;
      return fmt::format("{}", random_.uniform(std::max(range->minimum, -limit), std::min(range->maximum, limit)));
    }
    if (G_IS_PARAM_SPEC_INT(property)) {
      const GParamSpecInt* range = G_PARAM_SPEC_INT(property);
      return std::to_string(other ? range->minimum : range->default_value + 1);
    }
    if (!G_IS_PARAM_SPEC_STRING(property)) {
      return other ? "1" : "0";
    }
    Rig warm_rig = football_rig();
    warm_rig.temperature_c = random_.uniform(20, 30);
    const std::map<std::string_view, std::string> texts = {
        {"balance", "talk=-6"},
        {"camera", "goal"},
        {"cameras", scratch.write("cameras.csv", "name,x,y\ngoal,50,0\n")},
        {"gains", "talk=-6"},
        {"group", "talk"},
        {"label", "one"},
        {"language", "en"},
        {"preset", "main"},
        {"presets", "quiet:talk=-6"},
        {"microphones", "2=off"},
        {"rig", scratch.write("other.json", rig_to_json(warm_rig))},
        {"marks", "0:01=0,0"},
        {"more-points", "10,20"},
        {"trajectory", scratch.write("way.csv", "time,x,y,z\n0,0,1,0\n9,5,5,0\n")}};
    return other ? texts.at(property->name) : "";
  }

  Random random_{1};
};

TEST_F(LiveChange, PropertiesFromMicrophonesToLoudspeakers) {
  expect_to_survive_changes(
      fmt::format("{} ! opaedetect name=a ! queue max-size-buffers=2 ! tdoalocate name=b rig={} ! objectmux name=c ! "
                  "sceneview name=d "
                  "! vbapdecode",
                  endless(12), scratch.write("rig.json", rig_to_json(football_rig()))));
}

TEST_F(LiveChange, PropertiesOfAnObjectOnItsWay) {
  expect_to_survive_changes(
      endless(1) +
      " ! objectmux name=a ! sceneview name=b ! clipguard name=c mode=limit worst-case=none layouts=5.1 ! "
      "vbapdecode layout=5.1");
}

TEST_F(LiveChange, PropertiesOfTheLeveller) {
  expect_to_survive_changes(endless(1) + " ! objectmux name=a ! scenelevel name=b ! vbapdecode");
}

TEST_F(LiveChange, PropertiesOfTheMixer) {
  expect_to_survive_changes(fmt::format("{} ! opaedetect ! poimix name=a rig={}", endless(12),
                                        scratch.write("rig.json", rig_to_json(football_rig()))));
}

TEST_F(LiveChange, PropertiesOfSoundFields) {
  Rig room = room_rig();
  room.microphones.resize(3);
  expect_to_survive_changes(endless(1) + " ! venueid name=a ! ambiencode name=b order=1 ! ambimeter name=c");
  expect_to_survive_changes(
      fmt::format("{} ! ambitrack name=a rig={}", endless(12), scratch.write("rig.json", rig_to_json(room))));
}

/// Connects a test source to a new pad of the muxer. The destructor removes the source and the pad.
class ExtraInput {
 public:
  ExtraInput(GstElement* pipeline, GstElement* mux)
      : pipeline_(pipeline),
        mux_(mux),
        source_(GST_ELEMENT_CAST(gst_object_ref_sink(gst_element_factory_make("audiotestsrc", nullptr)))),
        output_(gst_element_get_static_pad(source_.get(), "src")),
        pad_(gst_element_request_pad_simple(mux, "sink_%u")) {
    gint64 made_until = 0;
    gst_element_query_position(mux, GST_FORMAT_TIME, &made_until);
    gst_pad_set_offset(output_.get(), made_until);
    gst_bin_add(GST_BIN(pipeline), source_.get());
    gst_pad_link(output_.get(), pad_.get());
    gst_element_sync_state_with_parent(source_.get());
  }
  ExtraInput(const ExtraInput&) = delete;
  ExtraInput& operator=(const ExtraInput&) = delete;
  ~ExtraInput() {
    const GstPadProbeCallback hold = [](GstPad*, GstPadProbeInfo*, gpointer) { return GST_PAD_PROBE_OK; };
    gst_pad_add_probe(output_.get(), GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM, hold, nullptr, nullptr);
    gst_element_release_request_pad(mux_, pad_.get());
    gst_element_set_state(source_.get(), GST_STATE_NULL);
    gst_bin_remove(GST_BIN(pipeline_), source_.get());
  }

  GObject* pad() const { return G_OBJECT(pad_.get()); }

 private:
  GstElement* pipeline_;
  GstElement* mux_;
  Owned<GstElement> source_;
  Owned<GstPad> output_;
  Owned<GstPad> pad_;
};

TEST_F(LiveChange, InputsComeAndGo) {
  Player player(endless(1) + " ! objectmux name=mux");
  const Owned<GstElement> mux = player.element("mux");
  std::unique_ptr<ExtraInput> extra_input;
  const Output output = while_playing(player, [&](int round) {
    if (round % 10 == 0) {
      extra_input = std::make_unique<ExtraInput>(player.pipeline(), mux.get());
    } else if (round % 10 == 8) {
      extra_input.reset();
    } else if (extra_input) {
      randomise_properties(extra_input->pad());
    }
  });
  EXPECT_TRUE(std::ranges::any_of(output.frames, [](const Frame& frame) { return frame.tracks.size() == 2; }));
  EXPECT_EQ(output.frames.back().tracks.size(), 1);
}

TEST_F(LiveChange, StemsComeAndGo) {
  Player player(endless(1) + " ! objectmux sink_0::group=talk ! objectdemux name=demux");
  const Owned<GstElement> demux = player.element("demux");
  Owned<GstPad> stem;
  while_playing(player, [&](int round) {
    if (round % 3 == 0) {
      stem.reset(gst_element_request_pad_simple(demux.get(), "stem_talk"));
      EXPECT_TRUE(stem);
    } else if (round % 3 == 2) {
      gst_element_release_request_pad(demux.get(), stem.get());
    }
  });
}

}  // namespace
}  // namespace oa::test
