// The list of subcommands. Each is one file in this folder, NAME.cpp, with three parts:
//
// 1. A struct of options, with their defaults.
// 2. A run function, which gets that struct and returns a `Report`.
// 3. `add_NAME_command`, at the end, which declares each option to CLI11 and binds it to a member of the struct.
//
// To add an option, add a member to the struct and a declaration to `add_NAME_command`; support/usage/values.hpp has
// the validators. The help, the manual page and the shell completions follow by themselves. Then build, and run
// tests/interface/update.py: a test fails until the option is in tests/interface/interface.txt.
//
// Options that several subcommands share are in support/: locating.hpp, scene_input.hpp, searching.hpp and
// time_range.hpp. The structs of `convert` and `console` are in convert.hpp and ../console/options.hpp. A subcommand's
// larger helpers are in the folder NAME/.
//
// To add a subcommand, write its file, and list it below and in meson.build.

#pragma once

#include "cli/support/command_line.hpp"

namespace oa::cli {

void add_produce_command(CommandLine& command_line);
void add_extract_command(CommandLine& command_line);
void add_survey_command(CommandLine& command_line);
void add_render_command(CommandLine& command_line);
void add_check_command(CommandLine& command_line);
void add_info_command(CommandLine& command_line);
void add_simulate_command(CommandLine& command_line);
void add_convert_command(CommandLine& command_line);
void add_events_command(CommandLine& command_line);
void add_highlights_command(CommandLine& command_line);
void add_venue_command(CommandLine& command_line);
void add_publish_command(CommandLine& command_line);
void add_serve_command(CommandLine& command_line);
void add_console_command(CommandLine& command_line);

/// Registers every subcommand, in the order in which the help lists them.
inline void add_all_commands(CommandLine& command_line) {
  add_produce_command(command_line);
  add_extract_command(command_line);
  add_survey_command(command_line);
  add_render_command(command_line);
  add_check_command(command_line);
  add_info_command(command_line);
  add_simulate_command(command_line);
  add_convert_command(command_line);
  add_events_command(command_line);
  add_highlights_command(command_line);
  add_venue_command(command_line);
  add_publish_command(command_line);
#ifdef OBJECTAUDIO_HAVE_SOUP
  add_serve_command(command_line);
  add_console_command(command_line);
#endif
}

}  // namespace oa::cli
