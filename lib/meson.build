# The tree includes its own headers as users do, <objectaudio/...>, through a link in the build folder.
run_command('ln', '-sfn', meson.current_source_dir(), meson.current_build_dir() / 'objectaudio', check: true)
lib_includes = include_directories('.')

lib_args = cpp.get_supported_arguments('-fno-semantic-interposition')
if mysofa_dep.found()
  sofa_path = mysofa_dep.get_variable('prefix', default_value: '/usr') / 'share/libmysofa/default.sofa'
  lib_args += '-DOBJECTAUDIO_DEFAULT_SOFA="@0@"'.format(sofa_path)
endif
xxhash_dep = dependency('libxxhash', version: '>= 0.8', include_type: 'system')
# Some builds of it can choose the widest vectors at run time.
if cpp.has_function('XXH3_64bits_dispatch', prefix: '#include <xxh_x86dispatch.h>', dependencies: xxhash_dep)
  lib_args += '-DOBJECTAUDIO_HAVE_XXH_DISPATCH'
endif
lib_deps = [
  fmt_dep,
  highway_dep,
  json_dep,
  ebur128_dep,
  mysofa_dep,
  opus_dep,
  liblo_dep,
  cairo_dep,
  dependency('qhull_r', include_type: 'system'),
  dependency('yaml-cpp', include_type: 'system'),
  dependency('fftw3f'),
  cpp.find_library('fftw3f_threads'),
  dependency('eigen3', include_type: 'system'),
  xxhash_dep,
  dependency('soxr'),
  dependency('pugixml', include_type: 'system'),
  dependency('zlib'),
  dependency('threads'),
]
lib_settings = {'include_directories': lib_includes, 'cpp_args': lib_args, 'dependencies': lib_deps, 'pic': true}

install_headers('error.hpp', subdir: 'objectaudio')
# A target for each folder, so that a unity build compiles each as one.
lib_parts = []
lib_kernels = []
foreach folder : [
  'dsp', 'space', 'scene', 'detect', 'locate', 'mix', 'capture', 'acoustics', 'render', 'guard', 'transport', 'scope',
  'formats', 'archive', 'search', 'simulate',
]
  lib_sources = []
  subdir(folder)
  if lib_sources.length() > 0
    lib_parts += static_library(folder, lib_sources, kwargs: lib_settings)
  endif
endforeach
# Highway includes each of these again for every instruction set.
lib_parts += static_library('kernels', lib_kernels, override_options: ['unity=off'], kwargs: lib_settings)

libobjectaudio = shared_library('objectaudio',
  version: meson.project_version(),
  link_whole: lib_parts,
  dependencies: lib_deps,
  install: true,
)

objectaudio_dep = declare_dependency(link_with: libobjectaudio, include_directories: lib_includes)
meson.override_dependency('objectaudio', objectaudio_dep)

import('pkgconfig').generate(
  name: 'objectaudio',
  description: 'Object-based audio: scenes, detection, location and rendering',
  # By name, so that users need not have our own dependencies' development files.
  libraries: ['-L${libdir}', '-lobjectaudio'],
  version: meson.project_version(),
)
