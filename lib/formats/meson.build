lib_sources += files(
  'event_log.cpp',
  'file.cpp',
  'json_object.cpp',
  'pitch_plot.cpp',
  'rig_file.cpp',
  'scene_file.cpp',
  'table.cpp',
  'text.cpp',
  'trajectory_file.cpp',
  'wav_header.cpp',
  'wav_writer.cpp',
)

install_headers(
  'event_log.hpp',
  'file.hpp',
  'pitch_plot.hpp',
  'rig_file.hpp',
  'scene_file.hpp',
  'table.hpp',
  'text.hpp',
  'trajectory_file.hpp',
  'wav_header.hpp',
  'wav_writer.hpp',
  subdir: 'objectaudio/formats',
)
