lib_sources += files(
  'a_format.cpp',
  'activity_map.cpp',
  'bearings.cpp',
  'field_converter.cpp',
  'intensity_meter.cpp',
  'particle_filter.cpp',
  'peak_picker.cpp',
  'probes.cpp',
  'room_extractor.cpp',
  'source_separator.cpp',
  'source_tracker.cpp',
  'stage.cpp',
)

install_headers(
  'activity_map.hpp',
  'bearings.hpp',
  'capture_filters.hpp',
  'field_converter.hpp',
  'intensity_meter.hpp',
  'particle_filter.hpp',
  'peak_picker.hpp',
  'room_extractor.hpp',
  'source_separator.hpp',
  'source_tracker.hpp',
  'stage.hpp',
  subdir: 'objectaudio/capture',
)
