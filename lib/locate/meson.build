lib_sources += files(
  'candidate_queue.cpp',
  'hum_meter.cpp',
  'known_sounds.cpp',
  'locator.cpp',
  'microphone_monitor.cpp',
)
