lib_sources += files(
  'crowd_field.cpp',
  'goals.cpp',
  'match.cpp',
  'simulator.cpp',
  'sounds.cpp',
)

install_headers(
  'crowd_field.hpp',
  'goals.hpp',
  'match.hpp',
  'random.hpp',
  'simulator.hpp',
  'sounds.hpp',
  subdir: 'objectaudio/simulate',
)
