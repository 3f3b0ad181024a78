lib_sources += files(
)

install_headers(
  subdir: 'objectaudio/locate',
)
