/// vbapdecode plays a scene on loudspeakers, as heard from its viewpoint.
///
///     gst-launch-1.0 filesrc location=match.oas ! objectdemux ! vbapdecode layout=5.1 ! wavenc ! filesink
///     location=match-5.1.wav
///
/// Without `layout`, it gives stereo unless downstream asks for another named layout.

#include <objectaudio/render/loudspeaker_gains.hpp>
#include <objectaudio/render/scene_mixer.hpp>

#include "base/channel_positions.hpp"
#include "base/renderer.hpp"
#include "base/scene_buffers.hpp"
#include "elements.hpp"

namespace oa::gst {
namespace {

enum class ChannelOrder : uint8_t { gstreamer, bs2051 };

class VbapDecode : public Renderer {
 public:
  static constexpr const char* type_name = "OaVbapDecode";

  static ElementInfo info() {
    return {"vbapdecode",
            "Loudspeaker renderer",
            "Codec/Decoder/Audio",
            "Renders an object scene to loudspeakers",
            {{"sink", GST_PAD_SINK, scene_caps()}, {"src", GST_PAD_SRC, raw_caps()}},
            GST_RANK_SECONDARY};
  }

  struct Settings {
    std::string layout;
    ChannelOrder channel_order = ChannelOrder::gstreamer;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .text("layout", "mono, stereo, quad, 5.1 or 7.1; unless set, what downstream asks for", &Settings::layout,
              When::stopped)
        .choice("channel-order", "The order of a named layout's channels", &Settings::channel_order, "OaChannelOrder",
                {{ChannelOrder::gstreamer, "gstreamer", "GStreamer's, with positions"},
                 {ChannelOrder::bs2051, "bs2051", "That of ITU-R BS.2051, without positions"}},
                When::stopped);
  }

  using Renderer::Renderer;

 private:
  void start() override {
    const Settings now = settings.get();
    std::vector<Layout> layouts{named_layout(now.layout.empty() ? "stereo" : now.layout)};
    if (now.layout.empty()) {
      layouts.insert(layouts.end(), named_layouts().begin(), named_layouts().end());
    }
    const std::lock_guard lock(offers_mutex_);
    offers_.clear();
    for (const Layout& layout : layouts) {
      const auto positioned = now.channel_order == ChannelOrder::gstreamer ? in_gstreamer_order(layout) : std::nullopt;
      offers_.push_back(positioned.value_or(PositionedLayout{layout, 0}));
    }
    warned_of_fields_ = false;
  }

  void stop() override {
    Renderer::stop();
    const std::lock_guard lock(offers_mutex_);
    offers_.clear();
  }

  Owned<GstCaps> possible_output() override {
    const std::lock_guard lock(offers_mutex_);
    Owned<GstCaps> caps = offers_.empty() ? Renderer::possible_output() : Owned<GstCaps>(gst_caps_new_empty());
    for (const auto& [layout, mask] : offers_) {
      caps.reset(gst_caps_merge(caps.release(), raw_caps_for(layout.size(), mask).release()));
    }
    return caps;
  }

  void prepare(const RawFormat& format) override {
    const auto offer = std::ranges::find_if(offers_, [&](const PositionedLayout& offered) {
      return offered.layout.size() == format.channels &&
             (format.channels == 1 || offered.channel_mask == format.channel_mask);
    });
    mixer_ = std::make_unique<SceneMixer>(std::make_unique<LoudspeakerGains>(offer->layout));
  }

  void render(const Frame& frame, MutableAudioView output) override {
    const auto is_field = [](const Track& track) { return track.info.kind == TrackKind::field; };
    if (!warned_of_fields_ && std::ranges::any_of(frame.tracks, is_field)) {
      warned_of_fields_ = true;
      warn(
          "A sound field is played from all loudspeakers alike, without its directions. For those, take it from "
          "objectdemux as a stem, and decode that.");
    }
    mixer_->render(frame, output);
  }

  std::mutex offers_mutex_;
  std::vector<PositionedLayout> offers_;
  std::unique_ptr<SceneMixer> mixer_;
  bool warned_of_fields_ = false;
};

}  // namespace

bool register_vbapdecode(GstPlugin* plugin) { return register_element<VbapDecode>(plugin); }

}  // namespace oa::gst
