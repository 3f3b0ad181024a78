/// vbapdecode plays a scene, as heard from its viewpoint, or raw Ambisonics, on any loudspeakers.
///
///     gst-launch-1.0 filesrc location=match.oas ! objectdemux ! vbapdecode layout=5.1 ! autoaudiosink
///     gst-launch-1.0 filesrc location=field.amb ! bw64parse ! vbapdecode layout=studio.json ! autoaudiosink
///
/// Without `layout`, it gives stereo unless downstream asks for something else.

#include <fmt/format.h>

#include <objectaudio/formats/layout_file.hpp>
#include <objectaudio/render/loudspeaker_renderer.hpp>

#include "base/channel_positions.hpp"
#include "base/renderer.hpp"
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
            "Renders an object scene or Ambisonics to loudspeakers",
            {{"sink", GST_PAD_SINK, scene_or_raw_caps()}, {"src", GST_PAD_SRC, raw_caps()}},
            GST_RANK_SECONDARY};
  }

  struct Settings {
    std::string layout;
    ChannelOrder channel_order = ChannelOrder::gstreamer;
    std::optional<AmbisonicConvention> convention;
    bool compensate_distance = true;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .text("layout",
              "A name such as stereo, 5.1, 7.1.4, 22.2 or 4+5+0, or a JSON, YAML or CSV file; unless set, what "
              "downstream asks for",
              &Settings::layout, When::stopped)
        .choice("channel-order", "The order of a named layout's channels", &Settings::channel_order, "OaChannelOrder",
                {{ChannelOrder::gstreamer, "gstreamer", "GStreamer's, with positions"},
                 {ChannelOrder::bs2051, "bs2051", "That of ITU-R BS.2051, without positions"}},
                When::stopped)
        .choice("convention", "Of raw Ambisonics; once set, it overrides the caps", &Settings::convention,
                "OaAmbisonicConvention", convention_choices(), When::stopped)
        .flag("compensate-distance", "Delay and turn down the nearer loudspeakers of a layout file",
              &Settings::compensate_distance, When::stopped);
  }

  using Renderer::Renderer;

 private:
  void start() override {
    const Settings now = settings.get();
    Warnings warnings;
    std::vector<Layout> layouts{layout_from(now.layout.empty() ? "stereo" : now.layout, warnings)};
    post_warnings(element(), warnings);
    if (now.layout.empty()) {
      layouts.insert(layouts.end(), named_layouts().begin(), named_layouts().end());
    }
    const std::lock_guard lock(offers_mutex_);
    started_with_ = now;
    offers_.clear();
    for (const Layout& layout : layouts) {
      offers_.push_back(now.channel_order == ChannelOrder::gstreamer ? in_gstreamer_order(layout)
                                                                     : PositionedLayout{layout});
    }
  }

  void stop() override {
    Renderer::stop();
    const std::lock_guard lock(offers_mutex_);
    offers_.clear();
  }

  Owned<GstCaps> possible_output() override {
    const std::lock_guard lock(offers_mutex_);
    Owned<GstCaps> caps(gst_caps_new_empty());
    for (const auto& [layout, mask] : offers_) {
      caps.reset(gst_caps_merge(caps.release(), raw_caps_for(layout.size(), mask).release()));
    }
    if (offers_.empty() || started_with_.layout.empty()) {
      gst_caps_append(caps.get(), gst_caps_copy(Renderer::possible_output().get()));
    }
    return caps;
  }

  Layout layout_for(const RawFormat& format) const {
    const auto offer = std::ranges::find_if(offers_, [&](const PositionedLayout& offered) {
      return offered.layout.size() == format.channels &&
             (format.channels == 1 || offered.channel_mask == format.channel_mask);
    });
    if (offer != offers_.end()) {
      return offer->layout;
    }
    if (Layout asked{"downstream's", loudspeakers_of(format.channel_mask)}; asked.size() == format.channels) {
      return asked;
    }
    const auto usual = std::ranges::find(named_layouts(), format.channels, &Layout::size);
    if (usual == named_layouts().end()) {
      throw NegotiationError(
          fmt::format("Downstream asks for {} channels with no positions, and no named layout has that many. Set "
                      "layout to a file that has.",
                      format.channels));
    }
    return *usual;
  }

  std::unique_ptr<SceneRenderer> make_renderer(const RawFormat& output) override {
    return std::make_unique<LoudspeakerRenderer>(
        layout_for(output), output.rate_hz, LoudspeakerOptions{started_with_.compensate_distance, diffuse_timing()});
  }

  std::optional<AmbisonicConvention> convention_of(const RawFormat& input) override {
    return input.convention_unless(started_with_.convention);
  }

  std::mutex offers_mutex_;
  Settings started_with_;
  std::vector<PositionedLayout> offers_;
};

}  // namespace

bool register_vbapdecode(GstPlugin* plugin) { return register_element<VbapDecode>(plugin); }

}  // namespace oa::gst
