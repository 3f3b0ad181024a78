console_sources = []
if soup_dep.found()
  console_sources += files(
    'console/access.cpp',
    'console/console.cpp',
    'console/console_command.cpp',
    'console/mix_pipeline.cpp',
    'console/page_server.cpp',
    'console/requests.cpp',
    'console/rig_keeper.cpp',
  )
  console_sources += import('gnome').compile_resources('console-page', 'console/page/page.gresource.xml',
    source_dir: 'console/page',
    extra_args: '--internal',
  )
endif

command = executable('objectaudio',
  console_sources,
  files(
    'check.cpp',
    'commands.cpp',
    'conversion.cpp',
    'convert.cpp',
    'events.cpp',
    'extract.cpp',
    'highlights.cpp',
    'info.cpp',
    'interruption.cpp',
    'layout_info.cpp',
    'locating.cpp',
    'main.cpp',
    'outputs.cpp',
    'pipeline.cpp',
    'reading.cpp',
    'render.cpp',
    'render_target.cpp',
    'scene_info.cpp',
    'scene_input.cpp',
    'simulate.cpp',
    'survey.cpp',
    'survey_report.cpp',
    'terminal.cpp',
    'usage/archive_commands.cpp',
    'usage/completion.cpp',
    'usage/entries.cpp',
    'usage/help.cpp',
    'usage/locating_commands.cpp',
    'usage/manual.cpp',
    'usage/scene_commands.cpp',
    'usage/values.cpp',
    'usage/venue_commands.cpp',
    'venue.cpp',
    'wav_recorder.cpp',
  ),
  cpp_args: gst_args,
  # The page is one long string.
  c_args: '-Wno-overlength-strings',
  link_with: gst_elements,
  dependencies: [gst_base_dep, json_dep, soup_dep, dependency('CLI11', version: '>= 2.1', include_type: 'system')],
  install: true,
)

# The command writes these from its own options.
command_documents = []
if meson.can_run_host_binaries()
  # Debian's zsh looks for site-functions only under /usr/local.
  debian_system = get_option('prefix') == '/usr' and import('fs').exists('/etc/debian_version')
  foreach kind, place : {
    'man': ['objectaudio.1', get_option('mandir') / 'man1'],
    'bash': ['objectaudio.bash', get_option('datadir') / 'bash-completion' / 'completions'],
    'zsh': ['_objectaudio', get_option('datadir') / 'zsh' / (debian_system ? 'vendor-completions' : 'site-functions')],
  }
    command_documents += custom_target(
      command: [command, '--generate', kind],
      capture: true,
      output: place[0],
      install: true,
      install_dir: place[1],
    )
  endforeach
endif
