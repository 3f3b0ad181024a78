lib_sources += files(
  'combiner.cpp',
  'enhance.cpp',
  'extractor.cpp',
  'load_shedder.cpp',
  'mark_text.cpp',
  'sound_object.cpp',
  'survey_plot.cpp',
)
