// The options of the commands that convert and search archives.

#include <fmt/format.h>

#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/formats/time_text.hpp>
#include <objectaudio/scene/packet_header.hpp>
#include <objectaudio/search/edit_list.hpp>

#include "cli/commands.hpp"

namespace oa::cli {
namespace {

void add_time_range(CLI::App& options, TimeRange& range) {
  const auto add = [&](const std::string& name, std::optional<double> TimeRange::*time_s, const char* description) {
    const auto take = [&range, time_s](const std::string& text) {
      range.*time_s = parse_time(text);
      if (!(range.*time_s)) {
        throw CLI::ValidationError(fmt::format("\"{}\" is not a time such as 90, 10:00 or 1:02:03.5", text));
      }
      if (range.to_s && *range.to_s <= range.from_s.value_or(0)) {
        throw CLI::ValidationError(fmt::format("{} s is not after {} s. --to is a time in the recording, not a length",
                                               *range.to_s, range.from_s.value_or(0)));
      }
    };
    options.add_option(name)->description(description)->type_name("TIME")->each(take);
  };
  add("--from", &TimeRange::from_s, "Where to begin, as in 90, 10:00 or 1:02:03.5");
  add("--to", &TimeRange::to_s, "Where to end");
}

void add_convert(Commands& commands) {
  const auto [options, values] = commands.add(
      "convert", "Convert between scenes, ADM, Ambisonics and channel WAVs, a file or whole folders", convert);
  options.add_option("input", values.inputs, "Files or folders")->required()->default_str("");
  options.add_option("-o,--output", values.output, "A .oas, .wav or .amb file; for several inputs, a folder")
      ->required();
  options
      .add_option("--as", values.kind,
                  "What to make; unless set, what the name says, and oas in a folder. A .wav of a scene is adm")
      ->check(CLI::IsMember({"oas", "adm", "ambix", "amb", "channels"}));
  options.add_option("--layout", values.layout, "Render to this, as render does");
  options.add_option("--order", values.order, "Of Ambisonics; unless set, the input's, or else 3")
      ->check(between(1, 7));
  options.add_option("--encoding", values.encoding, "Of a scene, or of a WAV file's samples; ADM is always s24")
      ->check(CLI::IsMember({"f32", "s24", "s16", "opus"}));
  options.add_option("--bitrate", values.bitrate, "Of Opus, in bits per second for each channel")
      ->check(between(6000, 256000));
  options.add_option("--rate", values.rate_hz, "The sample rate, in Hz; unless set, the input's")
      ->check(between(min_rate_hz, max_rate_hz));
  add_time_range(options, values);
  options
      .add_option("--slots", values.slots,
                  "Of ADM: channels for the tracks that are born later; unless set, as many as they need")
      ->check(between(0, max_tracks));
  add_input_options(options, values);
  options.add_option("-j,--jobs", values.jobs, "How many files to convert at once")->check(between(1, 256));
  options.add_flag("--force", values.force, "In a folder, convert again what is done");
}

void add_search_options(CLI::App& options, SearchOptions& values) {
  options.add_option("scene", values.input, "A .oas file, one of our ADM files, or an event log")->required();
  add_time_range(options, values);
  options.add_option("--rig", values.rig, "For the pitch's size; unless set, 105 by 68 m");
}

void add_events(Commands& commands) {
  const auto [options, values] = commands.add("events", "List the kicks, whistles and other events of a scene", events);
  add_search_options(options, values);
  options.add_option("--type", values.types, "Only these, with commas between them")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->default_str("");
  options.add_option("--area", values.area,
                     "left, middle or right; near, centre or far; both, as in left-far; or X,Y,X,Y in metres");
  options.add_option("--confidence,--min-confidence", values.least_confidence, "At least this")->check(between(0, 1));
  CLI::Option* format =
      options
          .add_option("--format", values.format,
                      "Unless set, a table, or what the output's name says: .csv, .jsonl, .txt or .vtt")
          ->check(CLI::IsMember({"table", "json", "jsonl", "csv", "audacity", "webvtt"}));
  options
      .add_flag_callback(
          "--csv", [chosen = &values.format] { *chosen = "csv"; }, "The same as --format csv")
      ->excludes(format);
  options.add_option("-o,--output", values.output, "Write the list here");
  options.add_option("--plot", values.plot, "Draw the events on the pitch, as SVG");
}

void add_highlights(Commands& commands) {
  const auto [options, values] =
      commands.add("highlights", "Rank a match's passages by the crowd, the whistles and the run of play", highlights);
  add_search_options(options, values);
  options.add_option("--count,--top", values.count, "How many at most")->check(between(1, most_cuts));
  options.add_option("--before", values.before_s, "Seconds of play before each moment")->check(between(0, 600));
  options.add_option("--after", values.after_s, "And after it")->check(between(0.5, 600));
  options.add_option("--crowd", values.crowd, "The crowd's group or label, if it is not found");
  options.add_option("--crowd-audio", values.crowd_audio,
                     "Take the crowd from this WAV file, such as the microphones'");
  options.add_option("--edl,-o,--output", values.output, "Write the passages in order of time, as a CMX 3600 EDL");
  options.add_option("--fps", values.fps, "23.976, 24, 25, 29.97, 29.97df, 30, 48, 50, 59.94, 59.94df or 60");
  options.add_flag("--drop-frame", values.drop_frame, "The same as df after the rate");
  options.add_option("--start-timecode", values.start_timecode,
                     "Of the recording, as in 19:45:00:00; unless set, its own, or else 0");
}

void add_listening_options(CLI::App& options, VenueOptions& values) {
  options.add_flag("--impulse-response", values.impulse_response, "It is an impulse response, and not speech or music");
  options.add_option("--plot", values.plot, "Draw the decay curves, as SVG");
}

void add_venue(Commands& commands) {
  CLI::App* venue =
      commands.app().add_subcommand("venue", "Recognise the room that a recording was made in")->require_subcommand(1);
  const auto add = [&](const char* name, const char* description, Report (*command)(const VenueOptions&), bool named,
                       int most_files) {
    const auto added = commands.add(name, description, command, venue);
    if (named) {
      added.options.add_option("name", added.values.name, "The venue's")->required();
    }
    if (most_files != 0) {
      added.options.add_option("file", added.values.files, "Any audio that GStreamer decodes")
          ->required()
          ->expected(1, most_files)
          ->allow_extra_args(most_files != 1)
          ->default_str("");
      add_listening_options(added.options, added.values);
    }
    if (most_files == 1) {
      added.options.add_option("--method", added.values.method, "The network is the paper's, and goes by decay alone")
          ->check(CLI::IsMember({"distance", "network"}));
    }
    added.options.add_option("--database", added.values.database, "The file of venues")
        ->required(command != identify_venue);
  };
  add("enrol", "Add recordings of a venue to a database, which is made if need be", enrol_venue, true, -1);
  venue->get_subcommand("enrol")->alias("enroll");
  add("identify", "Measure a recording's room, and look for it in a database", identify_venue, false, 1);
  add("verify", "Say whether a recording is from that venue; exits with 3 if not", verify_venue, true, 1);
  add("list", "List a database's venues", list_venues, false, 0);
  add("remove", "Take a venue out of a database", remove_venue, true, 0);
}

}  // namespace

void add_archive_commands(Commands& commands) {
  add_convert(commands);
  add_events(commands);
  add_highlights(commands);
  add_venue(commands);
}

}  // namespace oa::cli
