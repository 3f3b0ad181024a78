lib_sources += files(
  'audio_fifo.cpp',
  'band_filter.cpp',
  'concealer.cpp',
  'convolver.cpp',
  'fft.cpp',
  'fir_design.cpp',
  'fractional_delay.cpp',
  'pcm.cpp',
  'qmf.cpp',
  'resampler.cpp',
  'true_peak.cpp',
)

lib_kernels += files(
  'farrow_kernel.cpp',
  'kernels.cpp',
  'matrix_kernel.cpp',
  'mixing.cpp',
  'pcm_kernels.cpp',
  'resonator_bank.cpp',
)
