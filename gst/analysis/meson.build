element_sources += files(
  'candidate_meta.cpp',
  'hint_input.cpp',
  'locating_filter.cpp',
  'opaedetect.cpp',
  'tdoalocate.cpp',
  'venueid.cpp',
)
