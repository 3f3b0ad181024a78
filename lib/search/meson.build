lib_sources += files(
  'crowd_meter.cpp',
  'edit_list.cpp',
  'event_export.cpp',
  'event_search.cpp',
  'highlights.cpp',
  'pitch_areas.cpp',
)

install_headers(
  'crowd_meter.hpp',
  'edit_list.hpp',
  'event_export.hpp',
  'event_search.hpp',
  'highlights.hpp',
  'pitch_areas.hpp',
  subdir: 'objectaudio/search',
)
