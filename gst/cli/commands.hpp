#pragma once

#include <functional>
#include <memory>

#include <CLI/CLI.hpp>

#include "cli/command.hpp"

namespace oa::cli {

/// The subcommands, and the one that the arguments choose.
class Commands {
 public:
  Commands();

  template <class Options>
  struct Added {
    CLI::App& options;
    Options& values;
  };

  /// Under `parent`, if it is one of several of a kind.
  template <class Options>
  Added<Options> add(const char* name, const char* description, Report (*command)(const Options&),
                     CLI::App* parent = nullptr) {
    const auto values = std::make_shared<Options>();
    CLI::App* options = (parent != nullptr ? *parent : app_).add_subcommand(name, description);
    options->callback([this, command, values] { chosen_ = [command, values] { return command(*values); }; });
    options->add_flag("--json", json_, "Print the report as JSON");
    return {*options, *values};
  }

  CLI::App& app() { return app_; }
  /// Gives the exit status.
  int run(int argument_count, char** arguments);

 private:
  CLI::App app_;
  bool json_ = false;
  std::function<Report()> chosen_;
};

/// Unlike CLI::Range, it lets no NaN through, and says what it wants in words.
CLI::Validator between(double lowest, double highest);
/// How to read the input; not its name.
void add_input_options(CLI::App& options, InputOptions& values);

void add_scene_commands(Commands& commands);
void add_archive_commands(Commands& commands);
void add_console_command(Commands& commands);

}  // namespace oa::cli
