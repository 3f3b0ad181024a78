lib_sources += files(
  'bodies.cpp',
  'channel_strip.cpp',
  'clutter.cpp',
  'crowd_field.cpp',
  'flaws.cpp',
  'goals.cpp',
  'match.cpp',
  'room.cpp',
  'simulator.cpp',
  'sounds.cpp',
  'waveforms.cpp',
  'weather.cpp',
)
