lib_sources += files(
  'crowd_meter.cpp',
  'edit_list.cpp',
  'event_export.cpp',
  'event_import.cpp',
  'event_search.cpp',
  'highlights.cpp',
  'pitch_areas.cpp',
  'scene_summary.cpp',
)
