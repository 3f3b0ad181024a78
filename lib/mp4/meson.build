lib_sources += files(
  'audio_formats.cpp',
  'av1_headers.cpp',
  'file_writer.cpp',
  'fragment.cpp',
  'movie_header.cpp',
  'sample_table.cpp',
  'sample_timing.cpp',
  'video_formats.cpp',
)
