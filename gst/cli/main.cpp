// The objectaudio command: its options, and how it reports.

#include <functional>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <objectaudio/detect/sound_type.hpp>
#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/formats/text.hpp>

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

class Application {
 public:
  Application() {
    app_.set_version_flag("--version", VERSION);
    app_.require_subcommand(0, 1);
    app_.option_defaults()->always_capture_default();
    app_.add_flag("--json", json_, "Print the report as JSON");
    add_extract();
    add_render();
    add_command("info", "Describe a scene, a WAV file or a rig", [this] { return info(path_); })
        ->add_option("file", path_, "The file")
        ->required();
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
    return 0;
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
        ->check(CLI::IsMember({"f32", "s24", "s16"}));
  }

  void add_render() {
    CLI::App& options = *add_command("render", "Play a scene on a loudspeaker layout, into a WAV file",
                                     [this] { return render(render_); });
    options.add_option("scene", render_.input, "A .oas file, or - for the standard input")->required();
    options.add_option("-o,--output", render_.output, "The WAV file to write; RF64 beyond 4 GiB")->required();
    options.add_option("--layout", render_.layout, "mono, stereo, quad, 5.1 or 7.1");
    options.add_option("--format", render_.format, "The samples' format")->check(CLI::IsMember({"f32", "s24", "s16"}));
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
    options.add_option("--rate", simulate_.rate_hz, "The sample rate, in Hz")->check(between(min_rate_hz, max_rate_hz));
  }

  CLI::App app_{"Object-based broadcast audio: finds kicks and whistles, locates them, and renders the scene.",
                "objectaudio"};
  bool json_ = false;
  std::function<Report()> chosen_;
  ExtractOptions extract_;
  RenderOptions render_;
  SimulateOptions simulate_;
  std::string path_;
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
