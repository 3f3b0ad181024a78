lib_sources += files(
  'scope_state.cpp',
)

install_headers(
  'scope_painter.hpp',
  'scope_state.hpp',
  subdir: 'objectaudio/scope',
)
