# Builds the GoogleTest programs and the benchmarks, and registers them and the pytest suite with `meson test`.

if get_option('fuzz')
  subdir('fuzz')
  subdir_done()
endif

tests_option = get_option('tests').disable_auto_if(meson.is_subproject())
gtest_dep = dependency('gtest', required: tests_option, include_type: 'system')
gmock_dep = dependency('gmock', required: tests_option, include_type: 'system')
gtest_main_dep = dependency('gtest_main', required: tests_option, include_type: 'system')
gst_check_dep = dependency('gstreamer-check-1.0', required: tests_option, include_type: 'system')
if not (gtest_dep.found() and gmock_dep.found() and gtest_main_dep.found() and gst_check_dep.found())
  subdir_done()
endif

support_dep = declare_dependency(
  link_with: static_library('test-support',
    files('support/files.cpp', 'support/random_scene.cpp', 'support/signals.cpp', 'support/tone_purity.cpp'),
    dependencies: lib_dep,
  ),
  include_directories: '.',
  dependencies: [lib_dep, gtest_dep, gmock_dep],
)
# The test code is only lightly optimised, because more optimisation would just slow the build.
test_options = ['optimization=1']

test('console',
  executable('console-tests',
    files(
      'console/alarms_test.cpp',
      '../gst/cli/console/production/loudness_watch.cpp',
      '../gst/cli/console/state/alarms.cpp',
    ),
    include_directories: gst_includes,
    dependencies: [lib_dep, fmt_dep, json_dep, gtest_main_dep],
    override_options: ['optimization=0'],
  ),
  protocol: 'gtest',
)

test('lib',
  executable('lib-tests',
    files(
      'lib/adm/adm_writer_test.cpp',
      'lib/aes67/concealment_test.cpp',
      'lib/aes67/receiver_clock_test.cpp',
      'lib/aes67/receiver_test.cpp',
      'lib/aes67/sdp_reader_test.cpp',
      'lib/aes67/send_format_test.cpp',
      'lib/aes67/send_timing_test.cpp',
      'lib/aes67/simulated_plant.cpp',
      'lib/control/desk_link_test.cpp',
      'lib/detect/analysis_audio_test.cpp',
      'lib/detect/detector_test.cpp',
      'lib/dsp/filters_test.cpp',
      'lib/dsp/kernels_test.cpp',
      'lib/embed/public_api_test.cpp',
      'lib/extract/ambience_test.cpp',
      'lib/extract/load_shedder_test.cpp',
      'lib/extract/mark_text_test.cpp',
      'lib/extract/sound_object_test.cpp',
      'lib/formats/camera_file_test.cpp',
      'lib/formats/channels_test.cpp',
      'lib/formats/foreign_files_test.cpp',
      'lib/formats/recording_plan_test.cpp',
      'lib/formats/rig_keys_test.cpp',
      'lib/formats/stored_files_test.cpp',
      'lib/formats/text_files_test.cpp',
      'lib/formats/wav_test.cpp',
      'lib/guard/clip_guard_test.cpp',
      'lib/iamf/bitstream_test.cpp',
      'lib/sadm/sadm_encoder_test.cpp',
      'lib/guard/modifiers_test.cpp',
      'lib/sadm/data_guard_test.cpp',
      'lib/guard/peak_limiter_test.cpp',
      'lib/io/queued_writer_test.cpp',
      'lib/level/ebu_meter_test.cpp',
      'lib/level/k_weighting_test.cpp',
      'lib/level/leveller_test.cpp',
      'lib/level/programme.cpp',
      'lib/locate/analysis_kernels_test.cpp',
      'lib/locate/calibration_test.cpp',
      'lib/locate/delay_estimator_test.cpp',
      'lib/locate/locator_test.cpp',
      'lib/locate/match_day_test.cpp',
      'lib/locate/solver_test.cpp',
      'lib/picture/picture_test.cpp',
      'lib/plot/pitch_plot_test.cpp',
      'lib/publish/mp4_writer_test.cpp',
      'lib/publish/scene_rendition_test.cpp',
      'lib/publish/site_writer_test.cpp',
      'lib/render/extent_test.cpp',
      'lib/render/panning_test.cpp',
      'lib/render/renderer_test.cpp',
      'lib/scene/codec_test.cpp',
      'lib/scene/mixes_test.cpp',
      'lib/search/edit_list_test.cpp',
      'lib/simulate/choreography_test.cpp',
      'lib/simulate/commentator_test.cpp',
      'lib/simulate/flaws_test.cpp',
      'lib/simulate/simulator_test.cpp',
      'lib/space/geometry_test.cpp',
      'lib/space/picture_test.cpp',
      'lib/text/text_test.cpp',
      'lib/timing/timing_test.cpp',
      'lib/transport/depacketiser_test.cpp',
      'lib/transport/interleave_clock_test.cpp',
      'lib/transport/packetiser_test.cpp',
      'lib/view/director_test.cpp',
      'lib/view/scene_view_test.cpp',
    ),
    cpp_args: '-DOBJECTAUDIO_FIXTURES="@0@"'.format(meson.current_source_dir() / 'fixtures'),
    dependencies: [support_dep, gtest_main_dep, highway_dep],
    override_options: test_options,
  ),
  protocol: 'gtest',
  timeout: 600,
)

test_env = environment({
  'GST_PLUGIN_PATH': meson.project_build_root() / 'gst',
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
})

under_tsan = get_option('b_sanitize') == 'thread'
glib_locks = static_library('glib-locks', 'sanitize/glib_locks.cpp', dependencies: gst_deps, build_by_default: false)
test('elements',
  executable('element-tests',
    files(
      'elements/analysis_test.cpp',
      'elements/guard_test.cpp',
      'elements/harness.cpp',
      'elements/iamf_encoder_test.cpp',
      'elements/life_cycle_test.cpp',
      'elements/live_change_test.cpp',
      'elements/live_input_test.cpp',
      'elements/log_capture.cpp',
      'elements/microphone_health_test.cpp',
      'elements/mix_change_test.cpp',
      'elements/mixes_test.cpp',
      'elements/mux_on_air_test.cpp',
      'elements/mux_test.cpp',
      'elements/overload_test.cpp',
      'elements/pool_test.cpp',
      'elements/recording_test.cpp',
      'elements/rtp_outage_test.cpp',
      'elements/refused_seeks.cpp',
      'elements/refused_seek_test.cpp',
      'elements/view_test.cpp',
      'elements/viewcrop_test.cpp',
    ),
    dependencies: [support_dep, gst_base_dep, gst_check_dep, gst_video_dep,
      dependency('gstreamer-controller-1.0', include_type: 'system')],
    link_whole: under_tsan ? glib_locks : [],
    export_dynamic: under_tsan,
    override_options: test_options,
  ),
  env: test_env,
  depends: plugin,
  protocol: 'gtest',
  timeout: 900,
)

c_library_test = executable('c-library-test', 'library/c_library_test.c',
  dependencies: c_library_dep,
  override_options: ['c_std=c99'],
)

pytest = find_program('pytest-3', 'pytest', required: tests_option)
if pytest.found()
  test('pipelines', pytest,
    args: [
      meson.current_source_dir() / 'pipelines',
      '--junitxml', meson.project_build_root() / 'pipelines.xml',
      '--build', meson.project_build_root(),
      '--shared-material=' + get_option('shared-material'),
    ],
    env: {'PYTHONDONTWRITEBYTECODE': '1'},
    depends: [plugin, command, command_documents, libobjectaudio, c_library_test, typelib],
    priority: 1,
    timeout: 2400,
  )
endif

test('allocation',
  executable('allocation-tests',
    files(
      'lib/allocation/capture_test.cpp',
      'lib/allocation/counter.cpp',
      'lib/allocation/scene_test.cpp',
      'lib/allocation/transport_test.cpp',
    ),
    link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc',
    dependencies: [support_dep, gtest_main_dep],
    override_options: test_options,
  ),
  protocol: 'gtest',
  timeout: 600,
)

subdir('fuzz')

executable('guard-accuracy', 'bench/guard_accuracy.cpp', dependencies: [support_dep, fmt_dep])
executable('soak',
  files('bench/soak/listener.cpp', 'bench/soak/sender.cpp', 'bench/soak/soak.cpp', 'bench/soak/stepped_pipeline.cpp'),
  dependencies: [support_dep, gst_base_dep, gst_check_dep],
  override_options: test_options,
)
executable('frame-times', 'bench/frame_times.cpp', dependencies: gst_deps)

benchmark_dep = dependency('benchmark', required: false, include_type: 'system')
openblas_dep = dependency('openblas', required: false, include_type: 'system')
if benchmark_dep.found() and openblas_dep.found() and netcdf_dep.found()
  executable('library-speed', 'bench/library.cpp', dependencies: [support_dep, benchmark_dep, openblas_dep])
endif
