lib_sources += files(
  'match.cpp',
  'simulator.cpp',
  'sounds.cpp',
)

install_headers(
  'match.hpp',
  'random.hpp',
  'simulator.hpp',
  'sounds.hpp',
  subdir: 'objectaudio/simulate',
)
