lib_sources += files(
  'analysis_audio.cpp',
  'detector.cpp',
  'noise_floor.cpp',
  'power_spectrum.cpp',
  'sustained_finder.cpp',
  'timbre.cpp',
  'transient_finder.cpp',
)

install_headers(
  'analysis_audio.hpp',
  'candidate.hpp',
  'decay_watch.hpp',
  'detector.hpp',
  'finding.hpp',
  'noise_floor.hpp',
  'power_spectrum.hpp',
  'sound_type.hpp',
  'spectrogram.hpp',
  'sustained_finder.hpp',
  'timbre.hpp',
  'transient_finder.hpp',
  subdir: 'objectaudio/detect',
)
