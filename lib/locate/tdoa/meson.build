early_sources += files(
  'aic_picker.cpp',
  'analytic_filter.cpp',
  'band_envelopes.cpp',
  'capsule_pair.cpp',
  'channel_colouration.cpp',
  'cross_ambiguity_estimator.cpp',
  'delay_estimator.cpp',
  'envelope_estimator.cpp',
  'gcc_correlator.cpp',
  'noise_spectra.cpp',
  'reference_waveform.cpp',
  'sta_lta_detector.cpp',
  'transient_estimator.cpp',
)

early_kernels += files('simd/ambiguity_function.cpp', 'simd/delay_kernels.cpp')
