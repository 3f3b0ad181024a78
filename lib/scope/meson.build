lib_sources += files(
  'scope_state.cpp',
)

install_headers(
  'scope_painter.hpp',
  'scope_state.hpp',
  subdir: 'objectaudio/scope',
)

if cairo_dep.found()
  lib_sources += files('canvas.cpp', 'backdrop.cpp', 'scope_painter.cpp')
endif
