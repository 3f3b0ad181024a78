project('gst-objectaudio', 'c', 'cpp',
  version: '1.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'buildtype=release', 'warning_level=3'],
)

cpp = meson.get_compiler('cpp')
add_project_arguments(
  # Designated initialisers leave members at their defaults on purpose.
  cpp.get_supported_arguments('-Wno-missing-field-initializers'),
  cpp.get_supported_arguments('-Wshadow', '-Wnon-virtual-dtor', '-Woverloaded-virtual', '-Wimplicit-fallthrough'),
  # Neither changes a result. They let loops with square roots and comparisons be vectorised.
  cpp.get_supported_arguments('-fno-math-errno', '-fno-trapping-math'),
  # g++ 12 sees an overflow and an overlap that are not there, in fmt 9's headers and in std::string.
  cpp.get_supported_arguments('-Wno-stringop-overflow', '-Wno-restrict'),
  # It takes the sources of a unity build for headers.
  cpp.get_supported_arguments('-Wno-subobject-linkage'),
  # Errors and the debug log name source files from the project's root.
  cpp.get_supported_arguments('-fmacro-prefix-map=@0@/='.format(meson.project_source_root())),
  '-D_FILE_OFFSET_BITS=64',
  language: 'cpp',
)

fmt_dep = dependency('fmt', version: '>= 9', include_type: 'system')
highway_dep = dependency('libhwy', include_type: 'system')
json_dep = dependency('nlohmann_json', version: '>= 3.11', include_type: 'system')

# libnetcdf reads SOFA files. libmysofa is not linked: it supplies the default one.
mysofa_dep = dependency('libmysofa', required: get_option('binaural'))
netcdf_dep = dependency(mysofa_dep.found() ? 'netcdf' : '', required: get_option('binaural'), include_type: 'system')
opus_dep = dependency('opus', required: get_option('opus'), include_type: 'system')
ogg_dep = dependency('ogg', required: opus_dep.found(), include_type: 'system')
flac_dep = dependency('flac', version: '>= 1.4', required: get_option('flac'), include_type: 'system')
faad_dep = dependency('faad2', required: get_option('aac'), include_type: 'system')
liblo_dep = dependency('liblo', required: get_option('osc'), include_type: 'system')
cairo_dep = dependency('cairo', required: get_option('scope'), include_type: 'system')
rtmidi_dep = dependency('rtmidi', required: get_option('midi'), include_type: 'system')
sndfile_dep = dependency('sndfile', required: get_option('sndfile'), include_type: 'system')
soup_dep = dependency('libsoup-3.0', required: get_option('console'), include_type: 'system')
feature_args = []
foreach name, dep : {
  'CAIRO': cairo_dep,
  'FAAD': faad_dep,
  'FLAC': flac_dep,
  'LIBLO': liblo_dep,
  'NETCDF': netcdf_dep,
  'OPUS': opus_dep,
  'RTMIDI': rtmidi_dep,
  'SNDFILE': sndfile_dep,
  'SOUP': soup_dep,
}
  if dep.found()
    feature_args += '-DOBJECTAUDIO_HAVE_' + name
  endif
endforeach

subdir('lib')
if get_option('gstreamer')
  subdir('lib/browser/wasm')
  subdir('gst')
  subdir('tests')
endif
if not meson.is_subproject()
  subdir('examples')
endif

manual_folder = get_option('datadir') / 'doc' / meson.project_name()
install_data('README.md', install_dir: manual_folder)
install_subdir('docs', install_dir: manual_folder)
install_subdir('examples', install_dir: manual_folder,
  exclude_files: ['demo', 'first_sound.cpp', 'make-deb', 'meson.build', 'prepare.sh'],
)
