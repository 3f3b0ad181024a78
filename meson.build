project('gst-objectaudio', 'cpp',
  version: '0.1.0',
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
  # g++ 12 sees an overflow that is not there in fmt 9's headers.
  cpp.get_supported_arguments('-Wno-stringop-overflow'),
  '-D_FILE_OFFSET_BITS=64',
  language: 'cpp',
)

fmt_dep = dependency('fmt', version: '>= 9', include_type: 'system')
highway_dep = dependency('libhwy', include_type: 'system')
json_dep = dependency('nlohmann_json', version: '>= 3.11', include_type: 'system')

subdir('lib')
subdir('gst')
subdir('tests')
