lib_sources += files(
  'clip_guard.cpp',
  'delivery/gain_search.cpp',
  'delivery/mix_loudness.cpp',
  'delivery/peak_limiter.cpp',
  'held_mixes.cpp',
  'sends.cpp',
  'layout_load.cpp',
  'limiter.cpp',
  'load_meter.cpp',
  'worst_case/extent_grid.cpp',
  'worst_case/gain_patterns.cpp',
  'worst_case/sources.cpp',
  'worst_case/rotation_scan.cpp',
  'worst_case/rotation_search.cpp',
  'worst_case/wide_sources.cpp',
  'worst_case/worst_case_load.cpp',
)

lib_kernels += files('worst_case/footprint_kernels.cpp', 'worst_case/rotation_kernels.cpp')
