// The objectaudio command: how it is started, and how it reports.

#include <fmt/format.h>

#include <objectaudio/formats/text.hpp>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"

namespace oa::cli {
namespace {

int fail(const char* reason, int status) noexcept {
  static_cast<void>(std::fprintf(stderr, "objectaudio: %s\n", printable(reason).c_str()));
  return status;
}

}  // namespace

CLI::Validator between(double lowest, double highest) {
  return {[=](const std::string& text) {
            const std::optional<double> value = parse_number(text);
            return value && *value >= lowest && *value <= highest
                       ? ""
                       : fmt::format("\"{}\" is not a number from {} to {}", text, lowest, highest);
          },
          fmt::format("{} to {}", lowest, highest)};
}

void add_input_options(CLI::App& options, InputOptions& values) {
  options.add_option("--programme", values.programme,
                     "Of ADM: its id, its name, or its number from 1; unless set, the lowest id");
  CLI::Option* convention = options
                                .add_option("--convention", values.convention,
                                            "Of Ambisonics in a WAV file; unless set, fuma for .amb and else ambix")
                                ->check(CLI::IsMember({"ambix", "n3d", "fuma"}));
  options
      .add_option("--input-layout", values.input_layout,
                  "Of loudspeakers in a WAV file that does not name them, in the order of ITU-R BS.2051")
      ->excludes(convention);
}

Commands::Commands()
    : app_("Object-based broadcast audio: finds kicks and whistles, locates them, and renders the scene.",
           "objectaudio") {
  app_.set_version_flag("--version", VERSION);
  app_.require_subcommand(0, 1);
  app_.option_defaults()->always_capture_default();
  app_.add_flag("--json", json_, "Print the report as JSON");
  add_scene_commands(*this);
  add_archive_commands(*this);
#ifdef OBJECTAUDIO_HAVE_SOUP
  add_console_command(*this);
#endif
}

int Commands::run(int argument_count, char** arguments) {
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
  const std::string text =
      json_ ? report.json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) : report.text;
  fmt::print(report_stream(), "{}{}", text, text.empty() || text.ends_with('\n') ? "" : "\n");
  if (std::fflush(stdout) != 0) {
    throw WriteError("The report cannot be written to the standard output.");
  }
  return report.failure.empty() ? report.status : fail(report.failure.c_str(), 1);
}

}  // namespace oa::cli

int main(int argument_count, char** arguments) {
  try {
    return oa::cli::Commands().run(argument_count, arguments);
  } catch (const oa::cli::Interrupted& interruption) {
    return oa::cli::fail(interruption.what(), 128 + interruption.signal_number);
  } catch (const std::exception& error) {
    return oa::cli::fail(error.what(), 1);
  }
}
