// `objectaudio simulate`: writes a synthetic multichannel recording of a match or a room, with its rig and the ground
// truth of what sounded where.
// To add an option, extend `SimulateOptions` in simulate/simulation.hpp, and `add_simulate_command`.

#include <fmt/format.h>

#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/simulate/flaws.hpp>
#include <objectaudio/simulate/match.hpp>
#include <objectaudio/simulate/room.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/time_text.hpp>

#include "cli/commands/commands.hpp"
#include "cli/commands/simulate/panorama_video.hpp"
#include "cli/commands/simulate/simulation.hpp"
#include "cli/support/outputs.hpp"
#include "cli/support/paths.hpp"

namespace oa::cli {
namespace {

/// The geometry of `--panorama`. It throws if that cannot be drawn, before any time is spent on the sound.
std::optional<Panorama> planned_panorama(const Rig& rig, bool room, const SimulateOptions& options) {
  if (!options.panorama) {
    return std::nullopt;
  }
  if (room) {
    throw SettingsError("Only a match can be drawn, and not a room. Leave out --panorama.");
  }
  if (is_stream(*options.panorama) || extension_of(*options.panorama) != ".mp4") {
    throw SettingsError(fmt::format("The panorama is an MP4 file, and cannot be {}. Name it as in panorama.mp4.",
                                    printable(*options.panorama)));
  }
  require_panorama_encoder();
  return panorama_for(rig, options.panorama_width_px, options.span_deg);
}

/// The rig of `--rig`, or else the built-in one.
Rig given_rig(const SimulateOptions& options) {
  Warnings warnings;
  Rig rig = options.rig ? read_rig(*options.rig, warnings) : (options.room ? room_rig : football_rig)();
  warn(warnings);
  if (options.crowd_pair && (options.room || rig.format)) {
    throw SettingsError("A room has no crowd. Leave out --crowd-pair.");
  }
  return rig;
}

Report run_simulate(const SimulateOptions& options) {
  if (is_stream(options.output)) {
    throw SettingsError("The rig and the truth go beside the recording, so it must be a file. Name one with -o.");
  }
  const Rig given = given_rig(options);
  const bool gains_pair =
      options.crowd_pair && std::ranges::count(given.microphones, MicrophoneRole::crowd, &Microphone::role) == 0;
  const Rig rig = gains_pair ? with_crowd_pair(given) : given;
  const bool room = options.room || rig.format;
  if (!room) {
    // ArrayModel's constructor throws for a rig that is far too large, as one in the wrong units is. Simulating the
    // echoes of such a rig would exhaust the memory.
    static_cast<void>(ArrayModel(rig));
  }
  const std::optional<Panorama> panorama = planned_panorama(rig, room, options);
  const auto beside = [&](const char* extension) {
    return std::filesystem::path(options.output).replace_extension(extension).string();
  };
  const std::string truth_name = beside(room ? ".truth.csv" : ".truth.jsonl");
  const std::string rig_name = beside(".rig.json");
  std::error_code ignored;
  // A rig that gains a crowd pair must be written, so `Outputs` refuses if that would overwrite the given one.
  const bool rig_is_there = options.rig && std::filesystem::equivalent(*options.rig, rig_name, ignored) && !gains_pair;

  Outputs outputs({options.rig.value_or("")});
  const std::string audio_path = outputs.add(options.output);
  const std::string truth_path = outputs.add(truth_name);
  const std::string rig_path = rig_is_there ? "" : outputs.add(rig_name);
  const std::string field_path = options.crowd_field ? outputs.add(*options.crowd_field) : "";
  const std::string ground_name = beside(".ground.json");
  const std::string ground_path = options.flaws.empty() ? "" : outputs.add(ground_name);
  const std::string panorama_path = options.panorama ? outputs.add(*options.panorama) : "";
  std::vector<std::string> commentary_paths;
  std::ranges::transform(options.commentaries, std::back_inserter(commentary_paths),
                         [&](const SimulatedCommentary& commentary) { return outputs.add(commentary.path); });
  SimulationResult result;
  write_all(outputs, [&] {
    result = room ? make_room(rig, options, audio_path) : make_match(rig, options, audio_path, field_path);
    for (int voice = 0; const std::string& path : commentary_paths) {
      make_commentary(voice++, options, path);
    }
    if (panorama && result.choreography) {
      write_panorama(MatchPainter(rig, *panorama, *result.choreography, options.crowd != "empty"), options.seconds,
                     panorama_path);
    }
    write_file(truth_path, result.truth);
    if (!rig_is_there) {
      write_file(rig_path, rig_to_json(rig));
    }
    if (!ground_path.empty()) {
      write_file(ground_path, rig_to_json(result.ground));
    }
  });
  Report report{fmt::format("Wrote {}: {}, {}, {}.\nIts rig is {}, and the truth is {}.", printable(options.output),
                            count_text(rig.size(), "microphone"), clock_text(options.seconds), result.summary,
                            printable(rig_name), printable(truth_name)),
                {{"output", options.output},
                 {"rig", rig_name},
                 {"truth", truth_name},
                 {"rate", options.rate_hz},
                 {"duration", options.seconds}}};
  report.json.update(result.json);
  if (!ground_path.empty()) {
    report.text += fmt::format(" That rig is the plan; the microphones really were as in {}.", printable(ground_name));
    report.json["ground"] = ground_name;
  }
  if (options.panorama) {
    report.text +=
        fmt::format("\nThe panorama is {}, {:g} degrees wide.", printable(*options.panorama), options.span_deg);
    report.json["panorama"] = *options.panorama;
  }
  for (const auto& [language, path] : options.commentaries) {
    report.text += fmt::format("\nThe commentary {} is {}.", printable(language), printable(path));
    report.json["commentaries"].push_back({{"language", language}, {"file", path}});
  }
  return report;
}

void add_commentary_option(CLI::App& command, std::vector<SimulatedCommentary>& commentaries) {
  command.add_option("--commentary")
      ->description("Write a speech-like commentary to a WAV file too, as in en=en.wav. Repeat it for other voices")
      ->type_name("LANGUAGE=FILE")
      ->take_all()
      ->each([&commentaries](const std::string& text) {
        const size_t equals = text.find('=');
        if (equals == 0 || equals == std::string::npos || extension_of(text.substr(equals + 1)) != ".wav") {
          throw CLI::ValidationError(
              fmt::format("\"{}\" is not a language and a WAV file. Write it as in en=en.wav.", printable(text)));
        }
        commentaries.push_back({text.substr(0, equals), text.substr(equals + 1)});
      });
}

void add_flaws_option(CLI::App& command, std::vector<std::string>& chosen) {
  std::vector<std::string> flaws;
  std::ranges::transform(all_flaws, std::back_inserter(flaws), [](Flaw flaw) { return std::string(name_of(flaw)); });
  std::vector<std::string> known = flaws;
  known.insert(known.end(), {"all", "none"});
  add_list(command, "--flaws",
           "A real match day's: survey, delays, desk, radiation, weather, clutter or knock, with commas between them, "
           "or all; unless set, none",
           known, [flaws, known, &chosen](const std::string& given) {
             const std::string name = lower_case(given);
             if (std::ranges::count(known, name) == 0) {
               const std::vector<std::string_view> names(known.begin(), known.end());
               throw CLI::ValidationError(
                   fmt::format("\"{}\" is not a flaw. {}", printable(given), suggest_name(given, names)));
             }
             std::ranges::copy_if(flaws, std::back_inserter(chosen),
                                  [&](const std::string& flaw) { return name == "all" || name == flaw; });
           });
}

}  // namespace

void add_simulate_command(CommandLine& command_line) {
  const auto [command, options] = command_line.add(
      "simulate", "Make a recording of a synthetic match or room, with its rig and the truth", run_simulate);
  command.footer(
      R"(NAME.rig.json goes beside NAME.wav, and so does NAME.truth.jsonl, or NAME.truth.csv for a room. With --flaws, the rig stays the plan, and NAME.ground.json has the microphones' true places, delays and gains.
  objectaudio simulate -o match.wav --seconds 120 --goals 2
  objectaudio simulate -o day.wav --flaws survey,delays
  objectaudio simulate -o match.wav --crowd-pair --commentary en=en.wav
  objectaudio simulate -o match.wav --seconds 2 --panorama panorama.mp4)");
  as_binary_output(command.add_option("-o,--output", options.output, "The WAV file to write"), ".wav")->required();
  as_file(command.add_option("--rig", options.rig,
                             "Where the microphones stand; unless set, twelve round a football pitch"));
  command.add_flag("--room", options.room,
                   "Players in a room, in place of a match. A rig of first-order microphones implies it");
  as_number(command.add_option("--seconds", options.seconds, "Its length"), "SECONDS", 0.01, seconds_per_day);
  as_number(command.add_option("--rate", options.rate_hz, "The sample rate"), "HZ", min_rate_hz, max_rate_hz);
  as_number(command.add_option("--seed", options.seed, "Each gives another match"), "NUMBER", 0, UINT32_MAX);
  as_choice(command.add_option("--crowd", options.crowd, "How full the stands are"), {"empty", "match", "loud"});
  as_number(command.add_option("--goals", options.goals, "How many, with as many near misses; each needs a minute"),
            "NUMBER", 0, 1000);
  add_flaws_option(command, options.flaws);
  command.add_flag("--crowd-pair", options.crowd_pair,
                   "Add two crowd microphones to a rig that has none, as its last channels");
  add_commentary_option(command, options.commentaries);
  as_binary_output(
      command.add_option("--crowd-field", options.crowd_field,
                         "Write the crowd to this WAV file too, as first-order AmbiX from the centre spot"),
      ".wav");
  CLI::Option* panorama = command.add_option("--panorama", options.panorama,
                                             "Draw the match from the rig's viewpoint too, as H.264 in this MP4 file");
  as_binary_output(panorama, ".mp4");
  as_number(command.add_option("--span", options.span_deg, "How wide the panorama is"), "DEGREES", 30, 360)
      ->needs(panorama);
  as_number(
      command.add_option("--panorama-width", options.panorama_width_px, "Its width in pixels; it is half as high"),
      "PIXELS", 320, 4096)
      ->needs(panorama);
}

}  // namespace oa::cli
