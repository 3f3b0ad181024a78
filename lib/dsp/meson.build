lib_sources += files(
  'audio_fifo.cpp',
  'convolver.cpp',
  'fft.cpp',
  'kernels.cpp',
  'mixing.cpp',
  'pcm.cpp',
  'resampler.cpp',
)

install_headers(
  'audio_fifo.hpp',
  'audio_view.hpp',
  'biquad.hpp',
  'convolver.hpp',
  'delay.hpp',
  'fft.hpp',
  'kernels.hpp',
  'mixing.hpp',
  'pcm.hpp',
  'recycling_vector.hpp',
  'resampler.hpp',
  'statistics.hpp',
  'units.hpp',
  subdir: 'objectaudio/dsp',
)
