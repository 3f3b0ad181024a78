command = executable('objectaudio',
  files(
    'console.cpp',
    'extract.cpp',
    'info.cpp',
    'main.cpp',
    'outputs.cpp',
    'pipeline.cpp',
    'render.cpp',
    'simulate.cpp',
  ),
  cpp_args: gst_args,
  link_with: gst_elements,
  dependencies: [gst_base_dep, json_dep, dependency('CLI11', version: '>= 2.1', include_type: 'system')],
  install: true,
  # The first finds the library in a tree that has been moved, as with DESTDIR.
  install_rpath: ':'.join('$ORIGIN/..' / get_option('libdir'), get_option('prefix') / get_option('libdir')),
)
