// The options of the commands that make, play and describe scenes.

#include <fmt/format.h>

#include <objectaudio/detect/sound_type.hpp>
#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/space/layout.hpp>

#include "cli/commands.hpp"

namespace oa::cli {
namespace {

void add_view_options(CLI::App& options, RenderOptions& values) {
  const auto add = [&](const std::string& name, const char* description) {
    return options.add_option("--" + name, values.view[name], description)
        ->group("Viewpoint, unless set the scene's own");
  };
  add("x", "Metres to the right")->type_name("METRES")->check(between(-1e5, 1e5));
  add("y", "Metres to the front")->type_name("METRES")->check(between(-1e5, 1e5));
  add("z", "Metres upwards")->type_name("METRES")->check(between(-1e5, 1e5));
  add("yaw", "Positive to the left")->type_name("DEGREES")->check(between(-360, 360));
  add("pitch", "Positive upwards")->type_name("DEGREES")->check(between(-360, 360));
  add("roll", "Positive to the right")->type_name("DEGREES")->check(between(-360, 360));
  add("zoom", "The picture's magnification")->type_name("FACTOR")->check(between(least_zoom, most_zoom));
  const CLI::Option* last = add("trajectory", "A CSV file of time and any of those")->type_name("FILE");
  options.add_flag("--relative", values.relative, "Step and turn from the scene's own viewpoint")
      ->group(last->get_group());
  options.add_flag("--doppler", values.doppler,
                   "Delay objects by their time of flight, which bends the pitch of what moves");
  options.add_option("--gains", values.view["gains"], "Levels of groups in dB, as in commentary=6,crowd=-6");
}

void add_extract(Commands& commands) {
  const auto [options, values] =
      commands.add("extract", "Find and locate the events in a recording, and write them as a scene", extract);
  options
      .add_option("recording", values.input,
                  "A WAV, RF64 or BW64 file with the rig's channels, or - for the standard input")
      ->required();
  options.add_option("--rig", values.rig, "Where the microphones stand, as JSON or CSV")->required();
  options.add_option("-o,--output", values.output, "The scene to write (.oas)")->required();
  options.add_option("--events", values.events, "Write the events here too, as JSON Lines");
  options.add_option("--trajectory", values.trajectory,
                     "With first-order microphones: write the sources' paths here, as CSV");
  options.add_option("--residual", values.residual, "And what becomes of the room's sound")
      ->check(CLI::IsMember({"loudspeakers", "fields", "none"}));
  options.add_option("--plot", values.plot, "Draw the events on the pitch, as SVG");
  options.add_option("--types", values.types, "What to look for, as in kick+whistle; unless set, what the sport has")
      ->delimiter('+')
      ->allow_extra_args(false)
      ->default_str("")
      ->check([](const std::string& name) {
        return sound_type_named(name)
                   ? ""
                   : fmt::format("\"{}\" is not kick, whistle, voice or impact. Join several with +", name);
      });
  options.add_option("--sport", values.sport, "Sets the types, and what the ball sounds like")
      ->check(CLI::IsMember({"football", "rugby", "tennis", "basketball"}));
  options.add_option("--sensitivity", values.sensitivity, "Higher finds more, and is wrong more often")
      ->check(between(0, 1));
  options.add_flag("--enhance", values.enhance, "Sharpen the attack of kicks and impacts");
  options.add_option("--encoding", values.encoding, "How the scene's audio is stored")
      ->check(CLI::IsMember({"f32", "s24", "s16", "opus"}));
}

void add_render(Commands& commands) {
  const auto [options, values] =
      commands.add("render", "Play a scene on loudspeakers, headphones or Ambisonics, into a WAV file", render);
  options
      .add_option("scene", values.input,
                  "A .oas file; a WAV file of ADM, Ambisonics or loudspeakers; or - for a scene on the standard input")
      ->required();
  options.add_option("-o,--output", values.output, "The WAV file to write; RF64 beyond 4 GiB")->required();
  options.add_option("--layout", values.layout,
                     fmt::format("binaural or transaural; ambix1 to ambix7, n3d1 to n3d7 or fuma1 to fuma3; a layout "
                                 "file; or {}. Unless set, stereo, or quad for oars",
                                 list_layout_names()));
  options
      .add_option("--renderer", values.renderer,
                  "For loudspeakers: panning, the parametric renderer, or wave field synthesis")
      ->check(CLI::IsMember({"vbap", "oars", "wfs"}));
  options.add_option("--scale", values.scale, "For wfs: the metres in the room for each in the scene; unless set, 1")
      ->check(between(0.001, 1000));
  options
      .add_option("--speaker-angle", values.speaker_angle_deg,
                  "For transaural: the degrees from the front to each loudspeaker; unless set, 30")
      ->check(between(3, 90));
  options.add_option("--format", values.format, "The samples' format")->check(CLI::IsMember({"f32", "s24", "s16"}));
  options
      .add_option("--channel-order", values.channel_order,
                  "Of a named layout: as in WAV and GStreamer, or as in ITU-R BS.2051")
      ->check(CLI::IsMember({"gstreamer", "bs2051"}));
  add_input_options(options, values);
  options.add_option("--sofa", values.sofa, "For binaural: the head's impulse responses; unless set, KEMAR");
  options.add_flag("--equalize", values.equalise, "For binaural: take out the colour that all directions share");
  options.add_option("--order", values.order, "For binaural: the Ambisonic order; unless set, 3")->check(between(1, 7));
  options
      .add_option("--loudness", values.loudness_lufs,
                  "Bring the integrated loudness to this, in LUFS; alone, to the -23 of EBU R 128")
      ->expected(0, 1)
      ->default_str("-23")
      ->check(between(-70, 0));
  add_view_options(options, values);
}

void add_check(Commands& commands) {
  const auto [options, values] =
      commands.add("check", "Find where a scene would clip on loudspeakers; exits with 3 if it would", check);
  options
      .add_option("scene", values.input,
                  "A .oas file; a WAV file of ADM, Ambisonics or loudspeakers; or - for a scene on the standard input")
      ->required();
  options
      .add_option("--layouts,--layout", values.layouts,
                  "Names and layout files to check exactly, with commas between them")
      ->multi_option_policy(CLI::MultiOptionPolicy::Join)
      ->delimiter(',');
  options.add_option("--worst-case", values.worst_case, "A regular layout that is turned whichever way is worst")
      ->check(CLI::IsMember({"dodecahedron", "icosahedron", "cube", "octahedron", "tetrahedron", "none"}));
  options.add_option("--ceiling", values.ceiling_db, "The most that a loudspeaker may get, in dBFS")
      ->check(between(-120, 60));
  options.add_flag("--true-peak", values.true_peak, "Count the peaks between samples too, as in ITU-R BS.1770");
  options.add_option("--plot", values.plot, "Draw the peaks over time, as SVG");
  add_input_options(options, values);
}

void add_info(Commands& commands) {
  const auto [options, values] = commands.add("info", "Describe a scene, a WAV or ADM file, a rig or a layout", info);
  options.add_option("file", values.input, "The file")->required();
  options.add_option("--programme", values.programme, "Of ADM: its id, its name, or its number from 1");
  options.add_flag("--layout", values.is_layout, "It is a loudspeaker layout: a file, or a name");
}

void add_simulate(Commands& commands) {
  const auto [options, values] =
      commands.add("simulate", "Make a recording of a synthetic match or room, with its rig and the truth", simulate);
  options
      .add_option("-o,--output", values.output,
                  "The WAV file to write; NAME.rig.json and NAME.truth.jsonl go beside it")
      ->required();
  options.add_option("--rig", values.rig, "Use this rig, not twelve microphones round a football pitch");
  options.add_flag("--room", values.room, "Players among tetrahedral microphones, as a rig with a format gets too");
  options.add_option("--seconds", values.seconds, "Its length")->check(between(0.01, 86400));
  options.add_option("--seed", values.seed, "Each gives another match");
  options.add_option("--crowd", values.crowd, "How full the stands are")
      ->check(CLI::IsMember({"empty", "match", "loud"}));
  options.add_option("--goals", values.goals, "With as many near misses; each needs a minute")->check(between(0, 1000));
  options.add_option("--crowd-field", values.crowd_field,
                     "Write the crowd here too, as first-order AmbiX from the centre spot");
  options.add_option("--rate", values.rate_hz, "The sample rate, in Hz")->check(between(min_rate_hz, max_rate_hz));
}

}  // namespace

void add_scene_commands(Commands& commands) {
  add_extract(commands);
  add_render(commands);
  add_check(commands);
  add_info(commands);
  add_simulate(commands);
}

}  // namespace oa::cli
