lib_sources += files(
  'hum_meter.cpp',
  'microphone_monitor.cpp',
)
