lib_sources += files(
  'loudness_meter.cpp',
)

install_headers(
  'loudness_meter.hpp',
  subdir: 'objectaudio/guard',
)
