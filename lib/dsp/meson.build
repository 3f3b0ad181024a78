early_sources += files(
  'audio_fifo.cpp',
  'audio_ring.cpp',
  'fft.cpp',
  'filters/band_filter.cpp',
  'filters/concealer.cpp',
  'filters/convolver.cpp',
  'filters/fir_design.cpp',
  'filters/fractional_delay.cpp',
  'filters/qmf.cpp',
  'filters/resampler.cpp',
  'filters/true_peak.cpp',
  'pcm/invalid_samples.cpp',
  'pcm/pcm.cpp',
)

early_kernels += files(
  'fft_kernels.cpp',
  'pcm/pcm_kernels.cpp',
  'simd/farrow_kernel.cpp',
  'simd/kernels.cpp',
  'simd/matrix_kernel.cpp',
  'simd/mixing.cpp',
  'simd/resonator_bank.cpp',
)
