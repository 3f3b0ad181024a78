lib_sources += files(
  'air.cpp',
  'array_model.cpp',
)
