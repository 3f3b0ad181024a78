element_sources += files(
  'candidate_meta.cpp',
  'locating_filter.cpp',
  'opaedetect.cpp',
  'tdoalocate.cpp',
  'venueid.cpp',
)
