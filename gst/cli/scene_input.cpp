#include "cli/scene_input.hpp"

#include <filesystem>

#include <fmt/format.h>

#include <objectaudio/formats/file.hpp>
#include <objectaudio/formats/wav_header.hpp>

namespace oa::cli {
namespace {

bool is_wav(const std::string& path) {
  std::array<std::byte, WavHeaderParser::wanted_bytes> start{};
  return is_file(path) && looks_like_wav(Bytes(start).first(File::open(path).read(start)));
}

void check_is_ambisonics(const std::string& path, const std::optional<std::string>& convention) {
  const WavFormat format = read_wav_header(path).format;
  const bool fuma = convention ? convention == "fuma" : format.b_format;
  try {
    static_cast<void>(AmbixConverter(fuma ? AmbisonicConvention::fuma : AmbisonicConvention::ambix, format.channels));
  } catch (const SettingsError& error) {
    throw SettingsError(fmt::format("{}: {} If these are microphones, run extract first.", path, error.what()));
  }
}

}  // namespace

bool is_file(const std::string& path) {
  std::error_code unknown;
  return path != "-" && std::filesystem::is_regular_file(path, unknown);
}

void add_scene_input(const std::string& path, const std::optional<std::string>& convention, Pipeline& pipeline) {
  if (!is_wav(path)) {
    pipeline.add("objectdemux");
    return;
  }
  check_is_ambisonics(path, convention);
  pipeline.add("bw64parse");
  const gst::Owned<GstPad> pad(gst_element_get_static_pad(pipeline.add("objectmux"), "sink_0"));
  set_property(pad.get(), "kind", "field");
  if (convention) {
    set_property(pad.get(), "convention", *convention);
  }
}

}  // namespace oa::cli
