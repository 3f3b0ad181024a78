early_sources += files(
  'file.cpp',
  'staged_file.cpp',
)

lib_sources += files(
  'child_process.cpp',
  'queued_writer.cpp',
  'record_sink.cpp',
)
