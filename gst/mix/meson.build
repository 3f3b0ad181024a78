element_sources += files(
  'desk.cpp',
  'midi_port.cpp',
  'mix_settings.cpp',
  'poimix.cpp',
  'steering.cpp',
)
