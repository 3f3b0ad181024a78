lib_sources += files(
  'ambisonics.cpp',
  'convex_hull.cpp',
  'coordinates.cpp',
  'harmonics.cpp',
  'layout.cpp',
  'listener.cpp',
  'rig.cpp',
  'room_cube.cpp',
  'trajectory.cpp',
  'view_path.cpp',
)

install_headers(
  'ambisonics.hpp',
  'convex_hull.hpp',
  'coordinates.hpp',
  'harmonics.hpp',
  'head_responses.hpp',
  'layout.hpp',
  'listener.hpp',
  'midi_control.hpp',
  'rig.hpp',
  'room_cube.hpp',
  'trajectory.hpp',
  'view_path.hpp',
  subdir: 'objectaudio/space',
)
