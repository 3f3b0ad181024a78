lib_sources += files(
  'audio_fifo.cpp',
  'band_filter.cpp',
  'concealer.cpp',
  'convolver.cpp',
  'fft.cpp',
  'fir_design.cpp',
  'fractional_delay.cpp',
  'pcm.cpp',
  'resampler.cpp',
  'true_peak.cpp',
)

install_headers(
  'aligned_vector.hpp',
  'audio_fifo.hpp',
  'audio_view.hpp',
  'band_filter.hpp',
  'biquad.hpp',
  'concealer.hpp',
  'convolver.hpp',
  'delay.hpp',
  'fft.hpp',
  'fir_design.hpp',
  'fractional_delay.hpp',
  'kernels.hpp',
  'mixing.hpp',
  'pcm.hpp',
  'recycling_vector.hpp',
  'resampler.hpp',
  'sample_range.hpp',
  'statistics.hpp',
  'true_peak.hpp',
  'units.hpp',
  subdir: 'objectaudio/dsp',
)

lib_kernels += files('kernels.cpp', 'mixing.cpp')
