gst_version = '>= 1.22'
gst_deps = [
  dependency('gstreamer-1.0', version: gst_version, include_type: 'system'),
  dependency('gstreamer-base-1.0', version: gst_version, include_type: 'system'),
  dependency('gstreamer-audio-1.0', version: gst_version, include_type: 'system'),
  dependency('gstreamer-rtp-1.0', version: gst_version, include_type: 'system'),
  dependency('gio-2.0', include_type: 'system'),
]
gst_video_dep = dependency('gstreamer-video-1.0', version: gst_version, include_type: 'system')
gst_includes = include_directories('.')
gst_args = ['-DVERSION="@0@"'.format(meson.project_version()), '-DPACKAGE="@0@"'.format(meson.project_name())]

gst_base = static_library('objectaudio-gst-base',
  files(
    'base/audio/buffer_pool.cpp',
    'base/audio/candidate_meta.cpp',
    'base/audio/channel_positions.cpp',
    'base/audio/data_channel_guard.cpp',
    'base/audio/event_reporter.cpp',
    'base/audio/invalid_sample_watch.cpp',
    'base/audio/microphone_meter.cpp',
    'base/audio/part_join.cpp',
    'base/audio/raw_audio.cpp',
    'base/audio/raw_output.cpp',
    'base/audio/raw_roles.cpp',
    'base/audio/recording_tags.cpp',
    'base/audio/scene_announcer.cpp',
    'base/audio/scene_buffers.cpp',
    'base/audio/scene_tags.cpp',
    'base/audio/segment_join.cpp',
    'base/audio/timeline.cpp',
    'base/audio/track_log.cpp',
    'base/classes/aggregator.cpp',
    'base/classes/element.cpp',
    'base/classes/filter.cpp',
    'base/classes/gapless_encoder.cpp',
    'base/classes/parser.cpp',
    'base/classes/parser_events.cpp',
    'base/classes/look_ahead_filter.cpp',
    'base/classes/raw_filter.cpp',
    'base/classes/renderer.cpp',
    'base/classes/source.cpp',
    'base/classes/source_pad.cpp',
    'base/gobject/bus.cpp',
    'base/gobject/error_code.cpp',
    'base/gobject/fields.cpp',
    'base/gobject/launch_workaround.cpp',
    'base/gobject/log.cpp',
    'base/gobject/properties.cpp',
    'base/gobject/queue_workaround.cpp',
    'base/health/health.cpp',
    'base/health/input_watchdog.cpp',
    'base/health/side_output.cpp',
    'base/health/timestamp_screen.cpp',
    'base/osc/osc_server.cpp',
    'base/osc/udp_socket.cpp',
  ),
  dependencies: [gst_deps, lib_dep, fmt_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
gst_base_dep = declare_dependency(
  link_with: gst_base,
  include_directories: gst_includes,
  dependencies: [gst_deps, lib_dep, fmt_dep],
)

element_sources = []
foreach folder : ['analysis', 'capture', 'iamf', 'mix', 'picture', 'plant', 'recording', 'render', 'scene', 'transport']
  subdir(folder)
endforeach

# RtMidi's JACK ports are used only where it is found: see mix/jack_watch.hpp.
jack_dep = rtmidi_dep.found() ? dependency('jack', required: false, include_type: 'system') : rtmidi_dep

gst_elements = static_library('objectaudio-elements', element_sources,
  dependencies: [gst_base_dep, gst_video_dep, rtmidi_dep, jack_dep],
  cpp_args: jack_dep.found() ? ['-DOBJECTAUDIO_HAVE_JACK'] : [],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

plugin_exports = meson.current_source_dir() / 'exports.map'

# unwinder.cpp needs glibc's dladdr1 and a linker that has --wrap. With another C library, such as musl, the plugin is
# built without it: see docs/installing.md.
unwinder = []
unwinder_link_args = []
if (cpp.has_header_symbol('dlfcn.h', 'RTLD_DL_LINKMAP') and cpp.has_link_argument('-Wl,--wrap=unused_symbol'))
  # A sanitizer would add clean-up code to the wrapper, which would then call itself.
  unwinder = static_library('unwinder', 'unwinder.cpp', cpp_args: '-fno-sanitize=all', gnu_symbol_visibility: 'hidden')
  unwinder_link_args += '-Wl,--wrap=_Unwind_Resume'
else
  message('No dladdr1 or no --wrap: the plugin is built without its guard against a second unwinder in the host.')
endif
plugin = shared_module('gstobjectaudio', 'plugin.cpp',
  cpp_args: gst_args,
  link_with: gst_elements,
  link_whole: unwinder,
  dependencies: gst_base_dep,
  gnu_symbol_visibility: 'hidden',
  link_args: ['-Wl,--version-script=' + plugin_exports, unwinder_link_args],
  link_depends: plugin_exports,
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)

# Meson 1.0 hides what an install script prints, but shows its arguments. So they are the advice.
installed_libdir = get_option('prefix') / get_option('libdir')
if installed_libdir / 'gstreamer-1.0' != gst_deps[0].get_variable('pluginsdir', default_value: '')
  meson.add_install_script('true', '# For the plugin, set GST_PLUGIN_PATH=@0@/gstreamer-1.0'.format(installed_libdir))
endif
if get_option('prefix') == '/usr/local'
  meson.add_install_script('true', '# For the libraries, run ldconfig')
elif get_option('prefix') != '/usr'
  meson.add_install_script('true', '# For the command, add to PATH: ' + (get_option('prefix') / get_option('bindir')))
  meson.add_install_script('true',
    '# For the libraries, set PKG_CONFIG_PATH=@0@/pkgconfig LD_LIBRARY_PATH=@0@'.format(installed_libdir),
  )
endif
meson.add_devenv({'GST_PLUGIN_PATH': meson.current_build_dir()}, method: 'prepend')

subdir('library')
subdir('cli')
