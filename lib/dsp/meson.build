lib_sources += files(
  'audio_fifo.cpp',
  'fft.cpp',
  'mixing.cpp',
  'pcm.cpp',
  'resampler.cpp',
)

install_headers(
  'audio_fifo.hpp',
  'audio_view.hpp',
  'fft.hpp',
  'mixing.hpp',
  'pcm.hpp',
  'recycling_vector.hpp',
  'resampler.hpp',
  'units.hpp',
  subdir: 'objectaudio/dsp',
)
