lib_sources += files(
  'clip_guard.cpp',
  'feeds.cpp',
  'layout_load.cpp',
  'limiter.cpp',
  'load_meter.cpp',
  'loudness_meter.cpp',
  'solid_patterns.cpp',
  'sources.cpp',
  'turn_scan.cpp',
  'turn_search.cpp',
  'worst_case_load.cpp',
)

install_headers(
  'clip_guard.hpp',
  'feeds.hpp',
  'layout_load.hpp',
  'limiter.hpp',
  'load_meter.hpp',
  'load_model.hpp',
  'loudness_meter.hpp',
  'reports.hpp',
  'solid_patterns.hpp',
  'sources.hpp',
  'turn_kernels.hpp',
  'turn_scan.hpp',
  'turn_search.hpp',
  'worst_case_load.hpp',
  subdir: 'objectaudio/guard',
)

lib_kernels += files('turn_kernels.cpp')
