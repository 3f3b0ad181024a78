lib_sources += files(
  'analysis_audio.cpp',
  'detector.cpp',
  'noise_floor.cpp',
  'power_spectrum.cpp',
  'sustained_finder.cpp',
  'timbre.cpp',
  'transient_finder.cpp',
)
