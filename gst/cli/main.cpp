// The objectaudio command: its options, and how it reports.

#include <functional>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <objectaudio/detect/sound_type.hpp>
#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/formats/text.hpp>
#include <objectaudio/space/layout.hpp>

#include "cli/command.hpp"
#include "cli/console.hpp"

namespace oa::cli {
namespace {

/// Unlike CLI::Range, it lets no NaN through, and says what it wants in words.
CLI::Validator between(double lowest, double highest) {
  return {[=](const std::string& text) {
            const std::optional<double> value = parse_number(text);
            return value && *value >= lowest && *value <= highest
                       ? ""
                       : fmt::format("\"{}\" is not a number from {} to {}", text, lowest, highest);
          },
          fmt::format("{} to {}", lowest, highest)};
}

void add_convention(CLI::App& options, std::optional<std::string>& convention) {
  options
      .add_option("--convention", convention, "Of Ambisonics in a WAV file; unless set, fuma for .amb and else ambix")
      ->check(CLI::IsMember({"ambix", "n3d", "fuma"}));
}

class Application {
 public:
  Application() {
    app_.set_version_flag("--version", VERSION);
    app_.require_subcommand(0, 1);
    app_.option_defaults()->always_capture_default();
    app_.add_flag("--json", json_, "Print the report as JSON");
    add_extract();
    add_render();
    add_check();
    add_info();
    add_simulate();
  }

  int run(int argument_count, char** arguments) {
    try {
      app_.parse(argument_count, arguments);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) {
        return app_.exit(error);
      }
      fmt::print(stderr, "objectaudio: {}. See --help.\n", printable(error.what()));
      return 2;
    }
    if (!chosen_) {
      fmt::print(stderr, "{}", app_.help());
      return 2;
    }
    catch_interruptions();
    Report report = chosen_();
    report.json["warnings"] = warnings_so_far();
    fmt::print(report_stream(), "{}\n",
               json_ ? report.json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) : report.text);
    if (std::fflush(stdout) != 0) {
      throw WriteError("The report cannot be written to the standard output.");
    }
    return report.status;
  }

 private:
  CLI::App* add_command(const char* name, const char* description, const std::function<Report()>& command) {
    CLI::App* options = app_.add_subcommand(name, description)->callback([this, command] { chosen_ = command; });
    options->add_flag("--json", json_, "Print the report as JSON");
    return options;
  }

  void add_extract() {
    CLI::App& options = *add_command("extract", "Find and locate the events in a recording, and write them as a scene",
                                     [this] { return extract(extract_); });
    options
        .add_option("recording", extract_.input,
                    "A WAV, RF64 or BW64 file with one channel for each microphone, or - for the standard input")
        ->required();
    options.add_option("--rig", extract_.rig, "Where the microphones stand, as JSON or CSV")->required();
    options.add_option("-o,--output", extract_.output, "The scene to write (.oas)")->required();
    options.add_option("--events", extract_.events, "Write the events here too, as JSON Lines");
    options.add_option("--plot", extract_.plot, "Draw the events on the pitch, as SVG");
    options
        .add_option("--types", extract_.types, "What to look for, as in kick+whistle; unless set, what the sport has")
        ->delimiter('+')
        ->allow_extra_args(false)
        ->default_str("")
        ->check([](const std::string& name) {
          return sound_type_named(name)
                     ? ""
                     : fmt::format("\"{}\" is not kick, whistle, voice or impact. Join several with +", name);
        });
    options.add_option("--sport", extract_.sport, "Sets the types, and what the ball sounds like")
        ->check(CLI::IsMember({"football", "rugby", "tennis", "basketball"}));
    options.add_option("--sensitivity", extract_.sensitivity, "Higher finds more, and is wrong more often")
        ->check(between(0, 1));
    options.add_flag("--enhance", extract_.enhance, "Sharpen the attack of kicks and impacts");
    options.add_option("--encoding", extract_.encoding, "How the scene's audio is stored")
        ->check(CLI::IsMember({"f32", "s24", "s16", "opus"}));
  }

  void add_render() {
    CLI::App& options =
        *add_command("render", "Play a scene on loudspeakers, headphones or Ambisonics, into a WAV file",
                     [this] { return render(render_); });
    options
        .add_option("scene", render_.input,
                    "A .oas file, Ambisonics in a WAV file, or - for a scene on the standard input")
        ->required();
    options.add_option("-o,--output", render_.output, "The WAV file to write; RF64 beyond 4 GiB")->required();
    options.add_option("--layout", render_.layout,
                       fmt::format("binaural; ambix1 to ambix7, n3d1 to n3d7 or fuma1 to fuma3; a layout file; or {}",
                                   list_layout_names()));
    options.add_option("--format", render_.format, "The samples' format")->check(CLI::IsMember({"f32", "s24", "s16"}));
    options
        .add_option("--channel-order", render_.channel_order,
                    "Of a named layout: as in WAV and GStreamer, or as in ITU-R BS.2051")
        ->check(CLI::IsMember({"gstreamer", "bs2051"}));
    add_convention(options, render_.convention);
    options.add_option("--sofa", render_.sofa, "For binaural: the head's impulse responses; unless set, KEMAR");
    options.add_flag("--equalize", render_.equalise, "For binaural: take out the colour that all directions share");
    options.add_option("--order", render_.order, "For binaural: the Ambisonic order; unless set, 3")
        ->check(between(1, 7));
    options
        .add_option("--loudness", render_.loudness_lufs,
                    "Bring the integrated loudness to this, in LUFS; alone, to the -23 of EBU R 128")
        ->expected(0, 1)
        ->default_str("-23")
        ->check(between(-70, 0));
    add_view_options(options);
  }

  void add_view_options(CLI::App& options) {
    const auto add = [&](const std::string& name, const char* description) {
      return options.add_option("--" + name, render_.view[name], description)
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
    options.add_flag("--relative", render_.relative, "Step and turn from the scene's own viewpoint")
        ->group(last->get_group());
    options.add_option("--gains", render_.view["gains"], "Levels of groups in dB, as in commentary=6,crowd=-6");
  }

  void add_check() {
    CLI::App& options = *add_command("check", "Find where a scene would clip on loudspeakers; exits with 3 if it would",
                                     [this] { return check(check_); });
    options
        .add_option("scene", check_.input,
                    "A .oas file, Ambisonics in a WAV file, or - for a scene on the standard input")
        ->required();
    options
        .add_option("--layouts,--layout", check_.layouts,
                    "Names and layout files to check exactly, with commas between them")
        ->multi_option_policy(CLI::MultiOptionPolicy::Join)
        ->delimiter(',');
    options.add_option("--worst-case", check_.worst_case, "A regular layout that is turned whichever way is worst")
        ->check(CLI::IsMember({"dodecahedron", "icosahedron", "cube", "octahedron", "tetrahedron", "none"}));
    options.add_option("--ceiling", check_.ceiling_db, "The most that a loudspeaker may get, in dBFS")
        ->check(between(-120, 60));
    options.add_flag("--true-peak", check_.true_peak, "Count the peaks between samples too, as in ITU-R BS.1770");
    options.add_option("--plot", check_.plot, "Draw the peaks over time, as SVG");
    add_convention(options, check_.convention);
  }

  void add_info() {
    CLI::App& options = *add_command("info", "Describe a scene, a WAV file, a rig or a layout",
                                     [this] { return is_layout_ ? layout_info(path_) : info(path_); });
    options.add_option("file", path_, "The file")->required();
    options.add_flag("--layout", is_layout_, "It is a loudspeaker layout: a file, or a name");
  }

  void add_simulate() {
    CLI::App& options = *add_command("simulate", "Make a recording of a synthetic match, with its rig and the truth",
                                     [this] { return simulate(simulate_); });
    options
        .add_option("-o,--output", simulate_.output,
                    "The WAV file to write; NAME.rig.json and NAME.truth.jsonl go beside it")
        ->required();
    options.add_option("--rig", simulate_.rig, "Use this rig, not twelve microphones round a football pitch");
    options.add_option("--seconds", simulate_.seconds, "Its length")->check(between(0.01, 86400));
    options.add_option("--seed", simulate_.seed, "Each gives another match");
    options.add_option("--crowd", simulate_.crowd, "How full the stands are")
        ->check(CLI::IsMember({"empty", "match", "loud"}));
    options.add_option("--crowd-field", simulate_.crowd_field,
                       "Write the crowd here too, as first-order AmbiX from the centre spot");
    options.add_option("--rate", simulate_.rate_hz, "The sample rate, in Hz")->check(between(min_rate_hz, max_rate_hz));
  }

  CLI::App app_{"Object-based broadcast audio: finds kicks and whistles, locates them, and renders the scene.",
                "objectaudio"};
  bool json_ = false;
  std::function<Report()> chosen_;
  ExtractOptions extract_;
  RenderOptions render_;
  CheckOptions check_;
  SimulateOptions simulate_;
  std::string path_;
  bool is_layout_ = false;
};

int fail(const char* reason, int status) noexcept {
  static_cast<void>(std::fprintf(stderr, "objectaudio: %s\n", printable(reason).c_str()));
  return status;
}

}  // namespace
}  // namespace oa::cli

int main(int argument_count, char** arguments) {
  try {
    return oa::cli::Application().run(argument_count, arguments);
  } catch (const oa::cli::Interrupted& interruption) {
    return oa::cli::fail(interruption.what(), 128 + interruption.signal_number);
  } catch (const std::exception& error) {
    return oa::cli::fail(error.what(), 1);
  }
}
