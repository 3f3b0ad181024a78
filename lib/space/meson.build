lib_sources += files(
  'ambisonics.cpp',
  'convex_hull.cpp',
  'coordinates.cpp',
  'harmonics.cpp',
  'layout.cpp',
  'listener.cpp',
  'rig.cpp',
  'ring.cpp',
  'room_cube.cpp',
  'trajectory.cpp',
  'view_path.cpp',
)
