lib_sources += files(
  'combiner.cpp',
  'enhance.cpp',
  'extractor.cpp',
  'sound_object.cpp',
)
