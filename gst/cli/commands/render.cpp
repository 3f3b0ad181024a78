// `objectaudio render`: renders a scene to loudspeakers, headphones or Ambisonics, and writes a WAV file. With
// `--loudness` it first renders to measure, as support/delivery.hpp describes.
// To add an option, extend `RenderOptions` and `add_render_command`.

#include <map>

#include <fmt/format.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/ambisonics.hpp>
#include <objectaudio/space/layout.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/audio_tap.hpp"
#include "cli/support/delivery.hpp"
#include "cli/support/offered_mixes.hpp"
#include "cli/support/outputs.hpp"
#include "cli/support/paths.hpp"
#include "cli/support/render_target.hpp"
#include "cli/support/scene_input.hpp"
#include "cli/support/wav_recorder.hpp"
#include "scene/view/view_properties.hpp"

namespace oa::cli {
namespace {

struct RenderOptions : InputOptions, RenderTargetOptions, DeliveryOptions {
  std::string output;
  std::string encoding = "f32";
  std::string container = "auto";
  std::map<std::string, std::optional<std::string>> view;  ///< Values for sceneview, by property name.
  std::optional<std::string> view_path;
  bool relative = false;
  bool doppler = false;
};

/// Runs the scene through sceneview and the renderer, and calls `action` with each block of rendered audio. `activity`
/// labels the progress bar. `time_of_day_s` is set to that of the first sample before the first call. The view is
/// recorded at `view_path`, unless that is empty.
void play(const RenderOptions& options, const RenderTarget& target, const std::string& view_path,
          const std::string& activity, std::optional<double>& time_of_day_s, const RenderedProgramme::Action& action) {
  Pipeline pipeline(options.input);
  SceneInput(options).add_to(pipeline);
  const SceneClock clock(pipeline.last());
  GstElement* view = pipeline.add("sceneview");
  options.apply_to(view);
  OfferedMixes::warn_of_stand_in(options, options);
  set_property(view, "relative", fmt::format("{}", options.relative));
  set_property(view, "doppler", fmt::format("{}", options.doppler));
  set_property(view, "trajectory-location", view_path);
  for (const auto& [name, value] : options.view) {
    if (value) {
      set_property(view, name.c_str(), *value);
    }
  }
  target.add_to(pipeline);
  const AudioTap tap(pipeline.add("fakesink"), [&](const gst::RawFormat& format, MutableAudioView audio) {
    time_of_day_s = clock.at_start_s();
    action(format, audio);
  });
  pipeline.run(activity);
}

Report describe(const RenderOptions& options, const RenderTarget& target, const WavRecorder& recorder) {
  const double peak_db = db_from_gain(recorder.peak_gain());
  if (recorder.clipped()) {
    warn(fmt::format("{} is clipped: its peak would be {:+.1f} dBFS. Use --encoding f32, or lower the scene's gain.",
                     options.output, peak_db));
  }
  const bool silent = recorder.peak_gain() == 0;
  return {fmt::format("Wrote {}: {}, {} Hz, {}, {}.", printable(options.output), printable(target.layout),
                      recorder.format().rate_hz, clock_text(recorder.duration_s()),
                      silent ? "silent" : fmt::format("peak {:.1f} dBFS", peak_db)),
          {{"output", options.output},
           {"layout", target.layout},
           {"channels", recorder.format().channels},
           {"loudspeakers", target.channel_names},
           {"rate", recorder.format().rate_hz},
           {"duration", recorder.duration_s()},
           {"peak", silent ? Json() : Json(peak_db)}}};
}

Report run_render(const RenderOptions& options) {
  const RenderTarget target(options);
  Outputs outputs({options.input, options.layout, options.sofa.value_or(""), options.view.at("trajectory").value_or(""),
                   options.view.at("cameras").value_or("")});
  const std::string view_path = outputs.add_if_given(options.view_path);
  WavRecorder recorder(outputs.add(options.output), sample_format_named(options.encoding));
  recorder.set_extras(options.container);
  std::optional<double> time_of_day_s;
  const RenderedProgramme programme{options.input,
                                    [&](const std::string& activity, const RenderedProgramme::Action& action) {
                                      play(options, target, view_path, activity, time_of_day_s, action);
                                    },
                                    target.roles, target.loudness_offset_lu};
  const auto write = [&](const gst::RawFormat& format, AudioView audio) {
    recorder.write(format, audio, time_of_day_s);
  };
  std::optional<Delivered> delivered;
  write_all(outputs, [&] {
    if (options.loudness_lufs) {
      delivered = deliver_at_loudness(programme, *options.loudness_lufs, write);
    } else {
      programme.play("Rendering", write);
    }
    recorder.close();
  });

  Report report = describe(options, target, recorder);
  if (delivered) {
    const auto [loudness_lufs, gain_db, true_peak_db, reduction_db] = *delivered;
    report.text += fmt::format(" It is at {:.1f} LUFS, after a gain of {:+.1f} dB.", loudness_lufs, gain_db);
    if (reduction_db > 0) {
      report.text +=
          fmt::format(" Its peaks are limited by up to {:.1f} dB, to {:.1f} dBTP.", reduction_db, true_peak_db);
    }
    report.json.update(
        {{"loudness", loudness_lufs}, {"gain", gain_db}, {"true-peak", true_peak_db}, {"reduction", reduction_db}});
  }
  return report;
}

/// Declares the options that set the listener's viewpoint. Each has the name of the sceneview property that it sets.
void add_view_options(CLI::App& command, RenderOptions& options) {
  constexpr double max_coordinate_m = gst::ViewProperties::max_coordinate_m;
  const std::string group = "The viewpoint, which is the scene's own unless set";
  const auto add = [&](const std::string& name, const char* description) {
    return command.add_option("--" + name, options.view[name], description)->group(group);
  };
  as_number(add("x", "To the right of the origin"), "METRES", -max_coordinate_m, max_coordinate_m);
  as_number(add("y", "To the front of it"), "METRES", -max_coordinate_m, max_coordinate_m);
  as_number(add("z", "Above it"), "METRES", -max_coordinate_m, max_coordinate_m);
  as_number(add("yaw", "Positive to the left"), "DEGREES", -360, 360);
  as_number(add("pitch", "Positive upwards"), "DEGREES", -360, 360);
  as_number(add("roll", "Positive to the right"), "DEGREES", -360, 360);
  as_number(add("zoom", "The picture's magnification"), "FACTOR", least_zoom, most_zoom);
  as_number(add("fov", "The picture's width at a zoom of 1: what is seen at a place on the screen is heard there"),
            "DEGREES", least_fov_deg, most_fov_deg);
  as_file(add("trajectory", "Follow this CSV file, whose columns are time, in seconds, and any of those"));
  as_choice(add("follow", "With events, pan, tilt and zoom to follow the located kicks"), {"manual", "events"});
  as_number(add("look-ahead", "How far ahead the kicks are known when following; unless set, 2"), "SECONDS", 0,
            gst::ViewProperties::max_look_ahead_s);
  CLI::Option* cameras = as_file(add("cameras", "A JSON or CSV file of named viewpoints"));
  add("camera", "The one of them to listen from")->type_name("NAME")->needs(cameras);
  as_output(command.add_option("--trajectory-location", options.view_path, "Record the view's path in this CSV file"),
            {".csv"})
      ->group(group);
  command.add_flag("--relative", options.relative, "Step and turn from the scene's own viewpoint")->group(group);
  command
      .add_flag("--doppler", options.doppler,
                "Delay objects by their time of flight, which bends the pitch of what moves")
      ->group(group);
}

void add_headphone_options(CLI::App& command, RenderOptions& options) {
  const std::string group = "For binaural and transaural";
  as_file(command.add_option("--sofa", options.sofa, "The head's impulse responses; unless set, KEMAR's"))
      ->group(group);
  command.add_flag("--equalize,--equalise", options.equalize, "Take out the colour that all directions share")
      ->group(group);
  as_number(command.add_option("--order", options.order, "The Ambisonic order that it is rendered by; unless set, 3"),
            "NUMBER", 1, max_ambisonic_order)
      ->group(group);
  as_number(command.add_option("--speaker-angle", options.speaker_angle_deg,
                               "For transaural: from the front to each loudspeaker; unless set, 30"),
            "DEGREES", 3, 90)
      ->group(group);
}

}  // namespace

void add_render_command(CommandLine& command_line) {
  const auto [command, options] =
      command_line.add("render", "Play a scene on loudspeakers, headphones or Ambisonics, into a WAV file", run_render);
  command.footer(R"(For an excerpt or another sample rate, use convert.
  objectaudio render match.oas --layout 5.1 --loudness -o out.wav
  objectaudio render mixes.oas --preset clear --language de -o out.wav
  objectaudio render match.oas --layout binaural --x 30 --yaw 90 -o out.wav)");
  add_scene_argument(command, options);
  as_binary_output(
      command.add_option("-o,--output", options.output,
                         "The WAV file to write, which is RF64 beyond 4 GiB, or - for the standard output"),
      ".wav")
      ->required();
  as_layout(command.add_option(
                "--layout", options.layout,
                fmt::format("binaural or transaural; ambix1 to ambix7, n3d1 to n3d7 or fuma1 to fuma3; a layout "
                            "file; or {}. Unless set, stereo, or quad for oars",
                            list_layout_names())),
            {"binaural", "transaural", "ambix1", "ambix3", "n3d3", "fuma1"});
  as_choice(command.add_option("--encoding,--format", options.encoding, "How the samples are stored"),
            {"f32", "s24", "s16"});
  add_container_option(command, options.container);
  add_delivery_options(command, options);
  const std::string group = "For loudspeakers";
  as_choice(
      command.add_option("--renderer", options.renderer, "Panning, the parametric renderer, or wave field synthesis"),
      {"vbap", "oars", "wfs"})
      ->group(group);
  as_choice(command.add_option("--channel-order", options.channel_order,
                               "Of a named layout: as in WAV and GStreamer, or as in ITU-R BS.2051, which comes "
                               "before the default if no WAV header can name the layout"),
            {"gstreamer", "bs2051"})
      ->default_str("gstreamer")
      ->group(group);
  as_number(command.add_option("--scale", options.scale,
                               "For wfs: the metres in the room for each in the scene; unless set, 1"),
            "FACTOR", 0.001, 1000)
      ->group(group);
  add_headphone_options(command, options);
  add_view_options(command, options);
  add_input_options(command, options);
}

}  // namespace oa::cli
