gst_version = '>= 1.22'
gst_deps = [
  dependency('gstreamer-1.0', version: gst_version, include_type: 'system'),
  dependency('gstreamer-base-1.0', version: gst_version, include_type: 'system'),
  dependency('gstreamer-audio-1.0', version: gst_version, include_type: 'system'),
  dependency('gstreamer-rtp-1.0', version: gst_version, include_type: 'system'),
  dependency('gio-2.0', include_type: 'system'),
]
gst_includes = include_directories('.')
gst_args = ['-DVERSION="@0@"'.format(meson.project_version()), '-DPACKAGE="@0@"'.format(meson.project_name())]

gst_base = static_library('objectaudio-gst-base',
  files(
    'base/aggregator.cpp',
    'base/bus.cpp',
    'base/channel_positions.cpp',
    'base/element.cpp',
    'base/event_reporter.cpp',
    'base/fields.cpp',
    'base/filter.cpp',
    'base/osc_server.cpp',
    'base/outlet.cpp',
    'base/parser.cpp',
    'base/parser_events.cpp',
    'base/properties.cpp',
    'base/raw_audio.cpp',
    'base/raw_filter.cpp',
    'base/renderer.cpp',
    'base/scene_buffers.cpp',
    'base/timeline.cpp',
  ),
  dependencies: [gst_deps, objectaudio_dep, fmt_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
gst_base_dep = declare_dependency(
  link_with: gst_base,
  include_directories: gst_includes,
  dependencies: [gst_deps, objectaudio_dep, fmt_dep],
)

optional_elements = []
if mysofa_dep.found()
  optional_elements += files('render/binauraldecode.cpp')
endif
if cairo_dep.found()
  optional_elements += files('render/scenescope.cpp')
endif

gst_elements = static_library('objectaudio-elements',
  optional_elements,
  files(
    'analysis/candidate_meta.cpp',
    'analysis/locating_filter.cpp',
    'analysis/opaedetect.cpp',
    'analysis/tdoalocate.cpp',
    'analysis/venueid.cpp',
    'capture/ambiconvert.cpp',
    'capture/ambimeter.cpp',
    'capture/ambitrack.cpp',
    'mix/desk.cpp',
    'mix/midi_port.cpp',
    'mix/mix_settings.cpp',
    'mix/poimix.cpp',
    'mix/steering.cpp',
    'render/ambiencode.cpp',
    'render/layout_renderer.cpp',
    'render/oarsdecode.cpp',
    'render/vbapdecode.cpp',
    'render/wfsdecode.cpp',
    'scene/clipguard.cpp',
    'scene/load_messages.cpp',
    'scene/mux_osc.cpp',
    'scene/mux_pad.cpp',
    'scene/mux_pad_settings.cpp',
    'scene/mux_source.cpp',
    'scene/objectdemux.cpp',
    'scene/objectmux.cpp',
    'scene/sceneview.cpp',
    'scene/stem_outlet.cpp',
    'scene/view_osc.cpp',
    'transport/admdemux.cpp',
    'transport/admmux.cpp',
    'transport/bw64parse.cpp',
    'transport/klv.cpp',
    'transport/klvobjectdepay.cpp',
    'transport/klvobjectpay.cpp',
    'transport/reception.cpp',
    'transport/rtpobjectdepay.cpp',
    'transport/rtpobjectpay.cpp',
    'transport/type_finders.cpp',
  ),
  dependencies: [gst_base_dep, rtmidi_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

plugin = shared_module('gstobjectaudio', 'plugin.cpp',
  cpp_args: gst_args,
  link_with: gst_elements,
  dependencies: gst_base_dep,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
  install_rpath: '$ORIGIN/..',
)

meson.add_devenv({'GST_PLUGIN_PATH': meson.current_build_dir()}, method: 'prepend')

subdir('cli')
