element_sources += files(
  'decoded_file.cpp',
  'decoded_tags.cpp',
  'decoded_track.cpp',
  'decoding.cpp',
  'mxf_timecode.cpp',
  'recordingsrc.cpp',
)
