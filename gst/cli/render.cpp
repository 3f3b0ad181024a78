#include <fmt/format.h>

#include <objectaudio/dsp/mixing.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/text.hpp>
#include <objectaudio/scene/encoding.hpp>

#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "cli/render_target.hpp"
#include "cli/wav_recorder.hpp"

namespace oa::cli {
namespace {

bool is_file(const std::string& path) {
  std::error_code unknown;
  return path != "-" && std::filesystem::is_regular_file(path, unknown);
}

bool is_wav(const std::string& path) {
  std::array<std::byte, WavHeaderParser::wanted_bytes> start{};
  return is_file(path) && looks_like_wav(Bytes(start).first(File::open(path).read(start)));
}

void check_is_ambisonics(const RenderOptions& options) {
  const WavFormat format = read_wav_header(options.input).format;
  const bool fuma = options.convention ? options.convention == "fuma" : format.b_format;
  try {
    static_cast<void>(AmbixConverter(fuma ? AmbisonicConvention::fuma : AmbisonicConvention::ambix, format.channels));
  } catch (const SettingsError& error) {
    throw SettingsError(
        fmt::format("{}: {} If these are microphones, run extract first.", options.input, error.what()));
  }
}

void add_scene(const RenderOptions& options, Pipeline& pipeline) {
  if (!is_wav(options.input)) {
    pipeline.add("objectdemux");
    return;
  }
  check_is_ambisonics(options);
  pipeline.add("bw64parse");
  const gst::Owned<GstPad> pad(gst_element_get_static_pad(pipeline.add("objectmux"), "sink_0"));
  set_property(pad.get(), "kind", "field");
  if (options.convention) {
    set_property(pad.get(), "convention", *options.convention);
  }
}

void play(const RenderOptions& options, const RenderTarget& target, const std::string& activity,
          const AudioTap::Action& action) {
  Pipeline pipeline(options.input);
  add_scene(options, pipeline);
  GstElement* view = pipeline.add("sceneview");
  set_property(view, "relative", fmt::format("{}", options.relative));
  for (const auto& [name, value] : options.view) {
    if (const auto number = value && name != "trajectory" ? parse_number(*value) : std::nullopt; value) {
      set_property(view, name.c_str(), number ? fmt::format("{}", *number) : *value);
    }
  }
  target.add_to(pipeline);
  const AudioTap tap(pipeline.add("fakesink"), action);
  pipeline.run(activity);
}

double measure_loudness_lufs(const RenderOptions& options, const RenderTarget& target) {
  if (std::error_code unknown;
      !is_file(options.input) && (options.input == "-" || std::filesystem::exists(options.input, unknown))) {
    throw SettingsError(fmt::format("--loudness reads the scene twice, and \"{}\" is not a file. Save it as one first.",
                                    options.input));
  }
  std::optional<LoudnessMeter> meter;
  play(options, target, "Measuring", [&](const gst::RawFormat& format, AudioView audio) {
    (meter ? *meter : meter.emplace(target.roles, format.rate_hz)).process(audio);
  });
  const auto loudness_lufs = meter ? meter->integrated_lufs() : std::nullopt;
  if (!loudness_lufs) {
    throw SettingsError(fmt::format(
        "{} has no loudness to set: it is under 0.4 s long, or below -70 LUFS throughout. Leave out --loudness.",
        options.input));
  }
  return *loudness_lufs + target.loudness_offset_lu;
}

Report describe(const RenderOptions& options, const RenderTarget& target, const WavRecorder& recorder) {
  const double peak_db = db_from_gain(recorder.peak_gain());
  if (peak_db > 0 && options.format != "f32") {
    warn(fmt::format("{} is clipped: its peak would be {:+.1f} dBFS. Use --format f32, or lower the {}.",
                     options.output, peak_db, options.loudness_lufs ? "loudness" : "scene's gain"));
  }
  const bool silent = recorder.peak_gain() == 0;
  return {fmt::format("Wrote {}: {}, {} Hz, {}, {}.", options.output, options.layout, recorder.format().rate_hz,
                      clock_text(recorder.duration_s()), silent ? "silent" : fmt::format("peak {:.1f} dBFS", peak_db)),
          {{"output", options.output},
           {"layout", options.layout},
           {"channels", recorder.format().channels},
           {"loudspeakers", target.channel_names},
           {"rate", recorder.format().rate_hz},
           {"duration", recorder.duration_s()},
           {"peak", silent ? nlohmann::ordered_json() : nlohmann::ordered_json(peak_db)}}};
}

}  // namespace

Report render(const RenderOptions& options) {
  const Encoding encoding =
      *std::ranges::find(all_encodings, options.format, [](Encoding known) { return name_of(known); });
  const RenderTarget target(options);
  Outputs outputs(
      {options.input, options.layout, options.sofa.value_or(""), options.view.at("trajectory").value_or("")});
  WavRecorder recorder(outputs.add(options.output), sample_format_of(encoding));
  double gain_db = 0;
  write_all(outputs, [&] {
    gain_db = options.loudness_lufs ? *options.loudness_lufs - measure_loudness_lufs(options, target) : 0;
    const auto gain = static_cast<float>(gain_from_db(gain_db));
    play(options, target, "Rendering", [&](const gst::RawFormat& format, MutableAudioView audio) {
      for (int channel = 0; gain != 1 && channel < audio.channels; ++channel) {
        apply_ramp(audio[channel], gain, gain);
      }
      recorder.write(format, audio);
    });
    recorder.close();
  });

  Report report = describe(options, target, recorder);
  if (options.loudness_lufs) {
    report.text += fmt::format(" It is at {:.1f} LUFS, after a gain of {:+.1f} dB.", *options.loudness_lufs, gain_db);
    report.json["loudness"] = *options.loudness_lufs;
    report.json["gain"] = gain_db;
  }
  return report;
}

}  // namespace oa::cli
