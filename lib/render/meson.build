lib_sources += files(
  'loudspeaker_gains.cpp',
  'ring_panner.cpp',
  'scene_mixer.cpp',
)

install_headers(
  'gain_calculator.hpp',
  'loudspeaker_gains.hpp',
  'ring_panner.hpp',
  'scene_mixer.hpp',
  subdir: 'objectaudio/render',
)
