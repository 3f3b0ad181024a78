# Builds the fuzz targets: into a libFuzzer program with -Dfuzz=true, and otherwise into a test that replays the corpus.

fuzz_sources = files(
  'aes67_targets.cpp',
  'archive_targets.cpp',
  'console_targets.cpp',
  'control_targets.cpp',
  'headphones_target.cpp',
  'iamf_targets.cpp',
  'metadata_targets.cpp',
  'profile_target.cpp',
  'recording_target.cpp',
  'scene_deliveries.cpp',
  'scene_excerpt.cpp',
  'scene_targets.cpp',
  'serial_targets.cpp',
  'settings_target.cpp',
  'text_targets.cpp',
  'video_target.cpp',
  '../../gst/cli/console/page_json.cpp',
  '../../gst/cli/console/requests.cpp',
  '../../gst/cli/console/state/alarms.cpp',
  '../../gst/cli/console/state/microphone_match.cpp',
  '../../gst/cli/console/state/stored_state.cpp',
)
if netcdf_dep.found()
  fuzz_sources += files('sofa_target.cpp')
endif
fuzz_dep = declare_dependency(
  include_directories: [gst_includes, include_directories('..')],
  dependencies: [lib_dep, fmt_dep, json_dep, ogg_dep, dependency('zlib')],
)

if get_option('fuzz')
  executable('fuzzer', fuzz_sources, 'fuzzer.cpp', dependencies: fuzz_dep, link_args: '-fsanitize=fuzzer')
else
  # This library is not built by default. It only gives clang-tidy a compile command for fuzzer.cpp.
  static_library('fuzzer-entry', 'fuzzer.cpp', dependencies: fuzz_dep, build_by_default: false)
  test('corpus',
    executable('corpus-tests', fuzz_sources, 'replay_test.cpp',
      cpp_args: '-DOBJECTAUDIO_CORPUS="@0@"'.format(meson.current_source_dir() / 'corpus'),
      dependencies: [fuzz_dep, support_dep, gtest_main_dep],
      override_options: ['optimization=0'],
    ),
    protocol: 'gtest',
    timeout: 600,
  )
endif
