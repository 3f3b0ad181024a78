lib_sources += files(
  'crowd_field.cpp',
  'goals.cpp',
  'match.cpp',
  'room.cpp',
  'simulator.cpp',
  'sounds.cpp',
)

install_headers(
  'crowd_field.hpp',
  'goals.hpp',
  'match.hpp',
  'random.hpp',
  'room.hpp',
  'simulator.hpp',
  'sounds.hpp',
  subdir: 'objectaudio/simulate',
)
