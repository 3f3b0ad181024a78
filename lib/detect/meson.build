early_sources += files(
  'analysis_audio.cpp',
  'cheer_meter.cpp',
  'chord_pattern.cpp',
  'decimated_audio.cpp',
  'detector.cpp',
  'spectrum/held_spectrum.cpp',
  'spectrum/noise_floor.cpp',
  'spectrum/power_spectrum.cpp',
  'sustained_detector.cpp',
  'timbre.cpp',
  'transient_detector.cpp',
  'trill_pattern.cpp',
  'whistle_tracker.cpp',
)

early_kernels += files('spectrum/spectrum_kernels.cpp')
