lib_sources += files(
  'crowd_field.cpp',
  'match.cpp',
  'simulator.cpp',
  'sounds.cpp',
)

install_headers(
  'crowd_field.hpp',
  'match.hpp',
  'random.hpp',
  'simulator.hpp',
  'sounds.hpp',
  subdir: 'objectaudio/simulate',
)
