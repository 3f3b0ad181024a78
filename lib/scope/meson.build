lib_sources += files(
  'scope_state.cpp',
)

if cairo_dep.found()
  lib_sources += files('canvas.cpp', 'backdrop.cpp', 'scope_painter.cpp')
endif
