lib_sources += files(
  'crowd_field.cpp',
  'goals.cpp',
  'match.cpp',
  'room.cpp',
  'simulator.cpp',
  'sounds.cpp',
)
