early_sources += files(
  'bodies.cpp',
  'channel_strip.cpp',
  'clutter.cpp',
  'commentator.cpp',
  'crowd_field.cpp',
  'flaws.cpp',
  'goals.cpp',
  'match.cpp',
  'simulator.cpp',
  'sounds.cpp',
  'waveforms.cpp',
  'weather.cpp',
)

lib_sources += files(
  'picture/choreography.cpp',
  'picture/match_painter.cpp',
  'picture/panorama_brush.cpp',
  'picture/stadium.cpp',
  'picture/turf.cpp',
  'room.cpp',
)
