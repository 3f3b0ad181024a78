# The tree includes its own headers as users do, <objectaudio/...>, through a link in the build folder.
run_command('ln', '-sfn', meson.current_source_dir(), meson.current_build_dir() / 'objectaudio', check: true)
lib_includes = include_directories('.')

early_args = cpp.get_supported_arguments('-fno-semantic-interposition')
early_deps = [
  fmt_dep,
  highway_dep,
  dependency('qhull_r', include_type: 'system'),
  dependency('fftw3f'),
  cpp.find_library('fftw3f_threads'),
  dependency('eigen3', include_type: 'system'),
  dependency('soxr'),
  dependency('threads'),
]

lib_args = early_args + feature_args
if netcdf_dep.found()
  sofa_path = mysofa_dep.get_variable('prefix', default_value: '/usr') / 'share/libmysofa/default.sofa'
  lib_args += '-DOBJECTAUDIO_DEFAULT_SOFA="@0@"'.format(sofa_path)
endif
xxhash_dep = dependency('libxxhash', version: '>= 0.8', include_type: 'system')
# Some builds of it can choose the widest vectors at run time.
if cpp.has_function('XXH3_64bits_dispatch', prefix: '#include <xxh_x86dispatch.h>', dependencies: xxhash_dep)
  lib_args += '-DOBJECTAUDIO_HAVE_XXH_DISPATCH'
endif
lib_deps = early_deps + [
  json_dep,
  netcdf_dep,
  opus_dep,
  ogg_dep,
  flac_dep,
  faad_dep,
  liblo_dep,
  cairo_dep,
  sndfile_dep,
  dependency('yaml-0.1', include_type: 'system'),
  xxhash_dep,
  dependency('pugixml', include_type: 'system'),
  dependency('zlib'),
]
early_settings = {'include_directories': lib_includes, 'cpp_args': early_args, 'dependencies': early_deps, 'pic': true}
lib_settings = early_settings + {'cpp_args': lib_args, 'dependencies': lib_deps}

# Each folder's meson.build adds its files to these lists:
#
#   lib_sources    Ordinary files.
#   lib_kernels    Files that Highway includes again for every instruction set, so they stay out of a unity build.
#   early_sources  Those of each kind that examples/first_sound.cpp needs. They may call only one another and
#   early_kernels  `early_deps`. No option changes how they are compiled, so the demo builds them before it installs
#                  GStreamer and the optional libraries, and does not have to build them again.
#
# A unity build compiles each target as one piece. Small folders share a target, since much of the compiler's time goes
# on the standard headers.
early_parts = []
early_kernels = []
lib_parts = []
lib_kernels = []
sources_of_part = {}
foreach folders : [
  ['dsp'], ['space'], ['scene', 'timing'], ['formats', 'io', 'text', 'control', 'plot'], ['detect'], ['locate/model'],
  ['locate/tdoa'], ['locate/solve'], ['locate/calibrate'], ['locate'], ['extract'], ['mix'], ['capture'], ['acoustics'],
  ['render', 'view'], ['guard', 'level'], ['transport'], ['scope'], ['adm'], ['iamf'], ['search'], ['simulate'], ['embed'],
  ['mp4'], ['publish'], ['picture'], ['browser'], ['adm/profile'], ['sadm'], ['aes67'],
]
  early_sources = []
  lib_sources = []
  foreach folder : folders
    subdir(folder)
  endforeach
  sources_of_part += {folders[0]: early_sources + lib_sources}
  name = folders[0].underscorify()
  if early_sources.length() > 0
    early_parts += static_library('early_' + name, early_sources, kwargs: early_settings)
  endif
  if lib_sources.length() > 0
    lib_parts += static_library(name, lib_sources, kwargs: lib_settings)
  endif
endforeach
early_parts += static_library('early_kernels', early_kernels, override_options: ['unity=off'], kwargs: early_settings)
lib_parts += static_library('kernels', lib_kernels, override_options: ['unity=off'], kwargs: lib_settings)
lib_parts += early_parts

early_dep = declare_dependency(link_with: early_parts, include_directories: lib_includes, dependencies: fmt_dep)
# The plugin, the command and the tests use all of it, so they take it in whole. Only the public part is shared.
lib_dep = declare_dependency(link_with: lib_parts, include_directories: lib_includes, compile_args: feature_args)

lib_exports = meson.current_source_dir() / 'exports.map'
libobjectaudio = shared_library('objectaudio',
  # Of the binary interface, and not of the project. The first number rises when a public struct's layout changes.
  version: '2.0.0',
  link_whole: lib_parts,
  include_directories: lib_includes,
  dependencies: lib_deps,
  link_args: ['-Wl,--version-script=' + lib_exports, '-Wl,--gc-sections'],
  link_depends: lib_exports,
  install: true,
)
install_headers(
  'detect/sound_type.hpp',
  'dsp/aligned_vector.hpp',
  'dsp/audio_view.hpp',
  'dsp/recycling_vector.hpp',
  'dsp/shared.hpp',
  'embed/extraction.hpp',
  'embed/levelling.hpp',
  'embed/packets.hpp',
  'embed/rendering.hpp',
  'embed/scene_reader.hpp',
  'embed/scene_writer.hpp',
  'error.hpp',
  'extract/ambience.hpp',
  'formats/layout_file.hpp',
  'formats/rig_file.hpp',
  'objectaudio.hpp',
  'render/core/scene_renderer.hpp',
  'render/scene_renderer.hpp',
  'scene/archive.hpp',
  'scene/encoding.hpp',
  'scene/event.hpp',
  'scene/frame.hpp',
  'scene/mix_list.hpp',
  'scene/modifiers.hpp',
  'scene/track.hpp',
  'space/ambisonics.hpp',
  'space/coordinates.hpp',
  'space/layout.hpp',
  'space/midi_control.hpp',
  'space/rig.hpp',
  'space/screen.hpp',
  subdir: 'objectaudio',
  preserve_path: true,
)

objectaudio_dep = declare_dependency(link_with: libobjectaudio, include_directories: lib_includes)
meson.override_dependency('objectaudio', objectaudio_dep)

import('pkgconfig').generate(libobjectaudio,
  description: 'Object-based audio: scenes, detection, location and rendering',
  version: meson.project_version(),
)
