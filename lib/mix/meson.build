lib_sources += files(
  'assisted_mixer.cpp',
  'cue_list.cpp',
  'desk_link.cpp',
  'fader_law.cpp',
  'faders.cpp',
  'gain_law.cpp',
  'mix_text.cpp',
  'power_mixer.cpp',
)

install_headers(
  'assisted_mixer.hpp',
  'cue_list.hpp',
  'desk_link.hpp',
  'fader_law.hpp',
  'faders.hpp',
  'gain_law.hpp',
  'mix_text.hpp',
  'power_mixer.hpp',
  subdir: 'objectaudio/mix',
)
