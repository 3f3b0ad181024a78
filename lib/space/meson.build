lib_sources += files(
  'ambisonics.cpp',
  'coordinates.cpp',
  'layout.cpp',
  'rig.cpp',
  'trajectory.cpp',
)

install_headers(
  'ambisonics.hpp',
  'coordinates.hpp',
  'layout.hpp',
  'rig.hpp',
  'trajectory.hpp',
  subdir: 'objectaudio/space',
)
