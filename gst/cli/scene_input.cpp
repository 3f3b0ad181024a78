#include "cli/scene_input.hpp"

#include <filesystem>

#include <fmt/format.h>

#include <objectaudio/archive/scene_source.hpp>

#include "base/channel_positions.hpp"

namespace oa::cli {

bool is_file(const std::string& path) {
  std::error_code unknown;
  return path != "-" && std::filesystem::is_regular_file(path, unknown);
}

SceneInput::SceneInput(InputOptions options) : options_(std::move(options)) {
  if (is_file(options_.input) && is_wav_file(options_.input)) {
    const AdmChunks chunks = AdmChunks::of_file(options_.input);
    format_ = chunks.wav().format;
    start_time_s_ = chunks.start_time_s() > 0 ? chunks.start_time_s() : std::nullopt;
    const int root = static_cast<int>(std::lround(std::sqrt(format_.channels)));
    const bool square = root > 1 && root <= max_ambisonic_order + 1 && root * root == format_.channels;
    if (options_.input_layout) {
      kind_ = Kind::loudspeakers;
    } else if (!options_.convention && chunks.has_adm()) {
      kind_ = Kind::adm;
    } else if (options_.convention || format_.b_format || square) {
      kind_ = Kind::ambisonics;
    } else {
      kind_ = format_.channels == 1 || !gst::bed_of(format_).empty() ? Kind::loudspeakers : Kind::unnamed_channels;
    }
  }
  if (!options_.programme.empty() && kind_ != Kind::adm) {
    throw SettingsError(fmt::format("{} has no ADM, so it has no programme \"{}\". Leave out --programme.",
                                    options_.input, options_.programme));
  }
  try {
    if (const bool fuma = options_.convention ? options_.convention == "fuma" : format_.b_format;
        kind_ == Kind::ambisonics) {
      order_ = AmbixConverter(fuma ? AmbisonicConvention::fuma : AmbisonicConvention::ambix, format_.channels)
                   .format()
                   .order;
    }
  } catch (const SettingsError& error) {
    throw SettingsError(fmt::format("{}: {}", options_.input, error.what()));
  }
}

GstElement* SceneInput::add_to(Pipeline& pipeline, bool unnamed_as_objects) const {
  if (kind_ == Kind::scene) {
    pipeline.add("objectdemux");
    return nullptr;
  }
  if (kind_ == Kind::unnamed_channels && !unnamed_as_objects) {
    throw SettingsError(
        fmt::format("{} has {} channels, and does not say what they are. If these are microphones, run extract first. "
                    "For loudspeakers, give --input-layout.",
                    options_.input, format_.channels));
  }
  if (kind_ != Kind::ambisonics && !options_.input_layout) {
    set_property(pipeline.add("admdemux"), "programme", options_.programme);
    return nullptr;
  }
  pipeline.add("bw64parse");
  GstElement* mux = pipeline.add("objectmux");
  const gst::Owned<GstPad> pad(gst_element_get_static_pad(mux, "sink_0"));
  set_property(pad.get(), "kind", kind_ == Kind::ambisonics ? "field" : "bed");
  set_property(pad.get(), "label", std::filesystem::path(options_.input).stem().string());
  set_property(pad.get(), "layout", options_.input_layout.value_or(""));
  if (options_.convention) {
    set_property(pad.get(), "convention", *options_.convention);
  }
  return mux;
}

}  // namespace oa::cli
