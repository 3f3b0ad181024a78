early_sources += files(
  'array_model.cpp',
  'evidence.cpp',
  'rig_geometry.cpp',
)
