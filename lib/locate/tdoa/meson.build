lib_sources += files(
  'analytic_filter.cpp',
  'capsule_pair.cpp',
  'cross_ambiguity_estimator.cpp',
  'delay_estimator.cpp',
  'first_arrival_picker.cpp',
  'gcc_estimator.cpp',
  'noise_spectra.cpp',
  'reference_waveform.cpp',
  'sta_lta_detector.cpp',
)
